//! The inputs that coverage-guided fuzzing of our readers has kept.
//!
//! `corpus.jsonl.gz` has a request a line. `tests/replay.rs` makes it from the folder `corpus`.

use std::sync::LazyLock;

use crate::conformance::{Request, shrink::Input};
use crate::{Format, Options, gzip};

static REQUESTS: LazyLock<Vec<Request>> = LazyLock::new(|| {
    let mut lines = Vec::new();
    gzip::decode(include_bytes!("corpus.jsonl.gz"), Options::default(), &mut lines)
        .expect("the packed corpus is gzip");
    let requests = serde_json::Deserializer::from_slice(&lines).into_iter();
    requests.map(|request| request.expect("each line is a request")).collect()
});

pub(super) fn inputs(format: Format) -> Vec<Input> {
    let convert = |request: &Request| {
        let mut input = Input { format, ..Input::of(request.clone()) };
        match (request.format, format) {
            // A message of a session begins with a table of strings, here an empty one.
            (Format::Nbfs, Format::Nbfse) => input.messages[0].insert(0, 0),
            (Format::Nbfs, Format::Nbfx) => {}
            (kept, wanted) if kept != wanted => return None,
            _ => {}
        }
        Some(input)
    };
    REQUESTS.iter().filter_map(convert).collect()
}
