//! An input as its records, each with the conditions that it meets.
//!
//! All of it is read off the annotations of `explain`, so there is no second reader.

mod compressed;
mod ops;
mod xml;

use std::cmp::Reverse;

use super::feature::{Condition, Feature, Measure, SMALLEST_BUFFER, powers};
use crate::conformance::Request;
use crate::conformance::compare::{Place, is_forbidden};
use crate::{Annotation, Error, Format, Profile, codec};

const MOST_BEFORE: usize = 7;
const MOST_AFTER: usize = 2;

/// One record.
pub(super) struct Part {
    /// The index of the message that holds it.
    pub message: usize,
    pub annotation: Annotation,
    /// Its type's name, without what only tells variants apart: letter, width and closing.
    pub family: &'static str,
    pub conditions: Vec<Condition>,
    /// The index of the part that it belongs to.
    parent: Option<usize>,
    /// Where it stands in XML.
    slot: xml::Slot,
}

impl Part {
    pub fn features(&self) -> impl Iterator<Item = Feature> {
        let record = Some(self.family);
        let both = move |&it| [Feature { record, condition: Some(it) }, Feature::of(it)];
        self.conditions.iter().flat_map(both).chain([Feature { record, condition: None }])
    }

    fn note_if(&mut self, is_met: bool, condition: Condition) {
        self.conditions.extend(is_met.then_some(condition));
    }

    fn note_text(&mut self, text: &str) {
        self.note_if(text.is_empty(), Condition::Empty);
        self.note_if(!text.is_ascii(), Condition::NonAscii);
        self.note_if(text.contains(|it| it > '\u{FFFF}'), Condition::Astral);
        for special in ['&', '<', '>', '"', '\'', '\t', '\n', '\r'] {
            self.note_if(text.contains(special), Condition::Holds(special));
        }
        self.note_if(text.contains(is_forbidden), Condition::HoldsForbidden);
        self.note_if(text.trim_ascii() != text, Condition::OuterSpace);
        self.note_if(text.parse::<f64>().is_ok(), Condition::Numeric);
    }

    /// For a number, a date or a duration, as it prints.
    fn note_quantity(&mut self, text: &str) {
        let unsigned = text.trim_start_matches('-');
        self.note_if(unsigned != text, Condition::Negative);
        self.note_if(["-0", "-0.0"].contains(&text), Condition::NegativeZero);
        self.note_if(["inf", "nan"].contains(&&*unsigned.to_lowercase()), Condition::NotFinite);
        self.note_if(text.contains('.'), Condition::Fraction);
        self.note_if(text.contains(':') && text.contains(['Z', '+']), Condition::Zoned);
        if let Ok(digits) = unsigned.replace('.', "").parse::<u128>() {
            self.conditions.extend(Measure::Bits.reached(128 - digits.leading_zeros() as usize));
        }
    }

    fn note_position(&mut self) {
        let (span, depth) = (self.annotation.span.clone(), self.annotation.depth);
        self.conditions.extend(Measure::Length.reached(span.len()));
        self.conditions.extend(Measure::Depth.reached(depth));
        let last = span.end.saturating_sub(1);
        for size in powers(SMALLEST_BUFFER, last) {
            self.note_if(span.start / size < last / size, Condition::Across(Reverse(size)));
        }
        let source = self.annotation.source.as_deref().and_then(|it| it.split_once(' '));
        if let Some((table, Ok(id))) = source.map(|(table, id)| (table, id.parse())) {
            let tables = ["static", "session", "dictionary", "token"];
            self.conditions.extend(tables.into_iter().find(|&it| it == table).map(Condition::From));
            self.conditions.extend(Measure::Id.reached(id));
            self.note_if(table == "static", Condition::Id(id));
        }
    }

    /// The number after `word` in the meaning.
    fn number_after(&self, word: &str) -> Option<usize> {
        let rest = self.annotation.meaning.split_once(word)?.1;
        rest.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
    }
}

/// How a record stands to the place where the outputs part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tie {
    Itself,
    Near,
    /// It can act at a distance, as a declaration or a table of strings does.
    Remote,
    None,
}

/// The records of a request's inputs, up to the first fault.
pub(super) struct Parts {
    pub request: Request,
    pub list: Vec<Part>,
    pub fault: Option<Error>,
}

impl Parts {
    pub fn of(request: Request, profile: Profile) -> Self {
        let (messages, fault) = request.annotate(profile);
        let mut list: Vec<Part> = Vec::new();
        for (message, annotations) in messages.into_iter().enumerate() {
            let mut open: Vec<usize> = Vec::new();
            for annotation in annotations {
                while open.pop_if(|it| list[*it].annotation.depth >= annotation.depth).is_some() {}
                let (family, parent) = (annotation.record, open.last().copied());
                open.push(list.len());
                let (conditions, slot) = Default::default();
                list.push(Part { message, annotation, family, conditions, parent, slot });
            }
        }
        list.iter_mut().for_each(Part::note_position);
        match request.format {
            Format::Fastser => list.iter_mut().for_each(ops::describe),
            Format::Gzip | Format::Minilzo => compressed::describe(&mut list, &request.inputs),
            _ => xml::describe(&mut list, &request.inputs),
        }
        Self { request, list, fault }
    }

    /// What is true of the input as a whole.
    pub fn overall(&self) -> Vec<Condition> {
        let inputs = &self.request.inputs;
        let mut all = vec![Condition::Always];
        all.extend(Measure::Input.reached(inputs.iter().map(Vec::len).max().unwrap_or(0)));
        all.extend(Measure::Messages.reached(inputs.len()));
        all.extend(Measure::Records.reached(self.list.len()));
        if matches!(self.request.format, Format::Gzip | Format::Minilzo) {
            let content = self.list.iter().map(compressed::content_length).sum();
            all.extend(Measure::Content.reached(content));
        }
        all
    }

    /// The index of the record that yields what is at `place`.
    pub fn locate(&self, place: &Place) -> Option<usize> {
        match place {
            Place::Op { index, scalar } => ops::locate(self, *index, scalar.as_deref()),
            Place::Byte(offset) => compressed::locate(&self.list, *offset),
            _ => xml::locate(&self.list, place),
        }
    }

    /// How closely each record is tied to what the one at `index` yields for `place`.
    pub fn ties(&self, index: usize, place: &Place) -> Vec<Tie> {
        // FastSerializer 2.1 has its tables at the end.
        let may_act = |at: usize| at < index || self.request.format == Format::Fastser;
        let tie = |(at, part): (usize, &Part)| match may_act(at) {
            true if !part.slot.shows_at_once(part.family) => Tie::Remote,
            _ => Tie::None,
        };
        let mut ties: Vec<_> = self.list.iter().enumerate().map(tie).collect();
        let near = match place {
            Place::Op { index, .. } => ops::records_of(self, *index).unwrap_or_default().collect(),
            Place::Byte(_) => Vec::from_iter(index.checked_sub(1)),
            _ => xml::around(&self.list, index, place),
        };
        near.into_iter().for_each(|at| ties[at] = Tie::Near);
        ties[index] = Tie::Itself;
        ties
    }

    /// The records around the one at `index`, as lines, with that one marked.
    pub fn excerpt(&self, index: usize) -> Vec<String> {
        let shown = index.saturating_sub(MOST_BEFORE)..self.list.len().min(index + 1 + MOST_AFTER);
        let mut lines = Vec::new();
        lines.extend((shown.start > 0).then(|| format!("... {} earlier records", shown.start)));
        for at in shown.clone() {
            let Part { message, annotation, .. } = &self.list[at];
            let is_first = at == shown.start || self.list[at - 1].message != *message;
            if is_first && self.request.inputs.len() > 1 {
                lines.push(format!("message {}", message + 1));
            }
            let mut line = Vec::new();
            codec::write_annotation(&mut line, &self.request.inputs[*message], annotation)
                .expect("memory can be written");
            let line = String::from_utf8_lossy(line.trim_ascii_end());
            let mark = if at == index { ">" } else { " " };
            lines.push(format!("{mark}{}", line.strip_prefix(' ').unwrap_or(&line)));
        }
        let later = self.list.len() - shown.end;
        lines.extend((later > 0).then(|| format!("... {later} later records")));
        lines
    }
}

/// The text that a meaning quotes, as far as it shows it, or else the meaning itself.
fn unquoted(meaning: &str) -> String {
    let Some((inner, _)) = meaning.split_once('"').and_then(|it| it.1.rsplit_once('"')) else {
        return meaning.to_owned();
    };
    let escapes = [("\\\"", "\""), ("\\t", "\t"), ("\\n", "\n"), ("\\r", "\r")];
    escapes.iter().fold(inner.to_owned(), |text, (escape, plain)| text.replace(escape, plain))
}
