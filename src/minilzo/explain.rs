use std::ops::Range;

use super::instruction::{Form, Match};
use super::reader::{self, Part, Sink};
use crate::base::quoted;
use crate::{Annotation, Options, Result};

/// Describes every instruction, up to the first fault.
///
/// # Errors
/// As [`check`](super::check).
pub fn explain(input: &[u8], options: Options, note: &mut dyn FnMut(Annotation)) -> Result<()> {
    reader::read(input, options, &mut Explainer { input, note })
}

/// The parts of a container, as `explain` names them.
pub(crate) fn records() -> Vec<&'static str> {
    let matches = [Form::Pair, Form::Triple, Form::Near, Form::Middle, Form::Far].map(match_name);
    [["OpeningRun", "LiteralRun", "Literals", "EndMarker", "Length"], matches].concat()
}

fn match_name(form: Form) -> &'static str {
    match form {
        Form::Pair => "PairMatch",
        Form::Triple => "TripleMatch",
        Form::Near => "NearMatch",
        Form::Middle => "MiddleMatch",
        Form::Far => "FarMatch",
    }
}

struct Explainer<'a> {
    input: &'a [u8],
    note: &'a mut dyn FnMut(Annotation),
}

impl Sink for Explainer<'_> {
    fn note(&mut self, span: Range<usize>, part: Part) {
        let literals = |count: usize| {
            let text = String::from_utf8_lossy(&self.input[span.end - count..span.end]);
            format!("length {count}: {}", quoted(&text))
        };
        let (depth, record, meaning) = match part {
            Part::OpeningRun(count) => (0, "OpeningRun", literals(count)),
            Part::Run(count) => (0, "LiteralRun", literals(count)),
            Part::Match(Match { form, length, distance }) => {
                (0, match_name(form), format!("length {length}, distance {distance}"))
            }
            Part::RidingLiterals(0) => return,
            Part::RidingLiterals(count) => (1, "Literals", literals(count)),
            Part::EndMarker => (0, "EndMarker", "no more instructions".into()),
            Part::Length(length) => (0, "Length", format!("{length}, correct")),
        };
        (self.note)(Annotation::new(span, depth, record, meaning));
    }
}
