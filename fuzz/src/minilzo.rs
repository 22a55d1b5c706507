//! Checks for the MiniLZO reader and writer.

use arbitrary::Unstructured;
use wireproof::{Annotation, Profile, minilzo};

use super::agreement::{Reader, assert_agreement};
use super::memory;

const READER: Reader<'static> =
    Reader { check: &minilzo::check, decode: &minilzo::decode, explain: &minilzo::explain };

/// Any bytes, as they are and then closed with an end marker and the right length.
pub fn minilzo_reader(data: &[u8]) {
    assert_read_alike(data);
    let mut closed = [data, &[0x11, 0, 0, 0, 0, 0, 0]].concat();
    let trailer = closed.len() - 4;
    let length = replay(&closed).len() as u32;
    closed[trailer..].copy_from_slice(&length.to_le_bytes());
    assert_read_alike(&closed);
}

/// Generated containers are accepted, and what we write reads back.
pub fn minilzo_writer(data: &[u8]) {
    if let Ok(container) = minilzo::generate::stream(&mut Unstructured::new(data)) {
        // Its content has matches at every distance, which raw fuzzer bytes seldom do.
        assert!(assert_read_alike(&container), "generated input is refused");
    }
    assert_round_trip(data);
}

/// Returns whether `strict` accepts the input.
fn assert_read_alike(input: &[u8]) -> bool {
    let decoded = assert_agreement(&READER, input);
    if let Some((_, content)) = decoded.last() {
        assert!(*content == replay(input), "block copies and byte copies give different content");
        assert_round_trip(content);
    }
    decoded.first().is_some_and(|(profile, _)| *profile == Profile::Strict)
}

/// The content as far as the input is sound, rebuilt byte by byte from the annotations.
fn replay(input: &[u8]) -> Vec<u8> {
    let mut content = Vec::new();
    let mut apply = |note: Annotation| {
        let mut numbers = note.meaning.split([' ', ',', ':']).filter_map(|word| word.parse().ok());
        let mut number = || -> usize { numbers.next().expect("a length or distance") };
        if note.record.ends_with("Match") {
            let (length, distance) = (number(), number());
            (0..length).for_each(|_| content.push(content[content.len() - distance]));
        } else if !["EndMarker", "Length"].contains(&note.record) {
            content.extend(&input[note.span.end - number()..note.span.end]);
        }
    };
    let _ = minilzo::explain(input, memory::options(Profile::Dotnet), &mut apply);
    content
}

fn assert_round_trip(plain: &[u8]) {
    let container = minilzo::compress(plain).expect("the content is under 2 GiB");
    let options = Profile::Strict.into();
    let content = minilzo::decompress(&container, options).expect("we read what we write");
    assert!(content == plain, "we read other content than we wrote");
    assert!(plain.len() < 4 || !(18..=20).contains(&container[0]), "the original fails on L2");
    minilzo::explain(&container, options, &mut |note| {
        assert_ne!(note.record, "TripleMatch", "the original fails on L3");
    })
    .expect("we read what we write");
}
