//! Each vector's annotated bytes, on one line, so that a change in how it is read shows in a diff.

use wireproof::conformance::{self, Case, Vector, vectors};
use wireproof::{Format, Profile};

const MOST_RECORDS: usize = 8;
const MOST_BYTES: usize = 6;

fn assert_snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../spec-vectors/snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}

/// `Record:hex` for each annotation, then `!rule@offset`. `+N` stands for N bytes or records.
fn outline(vector: &Vector) -> String {
    let mut parts = Vec::new();
    let outcome = Case::new(vector).request().codec(Profile::Strict).and_then(|mut codec| {
        vector.source_text.iter().try_for_each(|text| codec.encode(text.as_bytes()).map(drop))?;
        vector.inputs().iter().try_for_each(|input| {
            codec.explain(input, &mut |annotation| {
                let bytes = &input[annotation.span];
                let (shown, rest) = bytes.split_at(bytes.len().min(MOST_BYTES));
                let rest = if rest.is_empty() { String::new() } else { format!("+{}", rest.len()) };
                parts.push(format!("{}:{}{rest}", annotation.record, hex::encode(shown)));
            })
        })
    });
    if parts.len() > MOST_RECORDS {
        let middle = MOST_RECORDS / 2..parts.len() - MOST_RECORDS / 2;
        parts.splice(middle.clone(), [format!("+{}", middle.len())]);
    }
    parts.extend(outcome.err().map(|error| format!("!{}@{}", error.rule().id(), error.offset())));
    format!("{} {}\n", vector.id, parts.join(" "))
}

#[test]
fn annotated_bytes() {
    for &format in Format::ALL {
        let of_format = vectors().iter().filter(|vector| vector.format == format);
        assert_snapshot(format.name(), &of_format.map(outline).collect::<String>());
    }
}

#[test]
fn the_two_envelopes_in_full() {
    let mut text = Vec::new();
    for (format, bytes) in
        [(Format::Nbfx, &b"\x40\x08Envelope\x01"[..]), (Format::Nbfs, b"\x42\x02\x01")]
    {
        let is_envelope =
            |it: &&Vector| it.format == format && it.inputs() == [bytes] && it.dictionary.is_none();
        let vector = vectors().iter().find(is_envelope).expect("a vector holds these bytes");
        conformance::describe(&mut text, vector).unwrap();
        text.push(b'\n');
    }
    assert_snapshot("envelope", &String::from_utf8(text).unwrap());
}
