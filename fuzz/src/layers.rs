//! Checks for the pipeline, and the layers that only it takes off.

use std::io::{self, Read};

use arbitrary::Unstructured;
use wireproof::codec::{ByteText, Codec, Input, Pipeline, Verdict};
use wireproof::{Format, Profile, RuleKind};

use super::memory;
use super::packets::{Layout, Segment, connection};

/// Any bytes as a capture's packets, and as choices for shuffling a connection.
pub fn capture(data: &[u8]) {
    let Some((&choice, packets)) = data.split_first() else { return };
    match choice {
        0x00..0x80 => assert_laws(&[&Layout::numbered(choice.into()).header(), packets].concat()),
        0x80..0xC0 => assert_order_of_segments_changes_nothing(&mut Unstructured::new(packets)),
        _ => assert_laws(data),
    }
}

/// Any bytes as a saved exchange or a HAR file, and as what a server sends in a capture.
pub fn http(data: &[u8]) {
    assert_laws(data);
    let [whole, cut] = [usize::from(u16::MAX / 2), 1 + data.len() % 7].map(|size| {
        let turns = [(true, &b"GET / HTTP/1.1\r\n\r\n"[..]), (false, data)];
        let file = Layout::default().file(&connection(1024, 0, &turns, &mut || size));
        let (printed, verdicts) = decode(pipeline(), file[..].into());
        (messages(&printed), verdicts)
    });
    // After a fault, the next message is looked for only where a segment starts.
    let is_sound = |verdicts: &[Verdict]| verdicts.len() > 1 && faults(verdicts).is_empty();
    if is_sound(&whole.1) && is_sound(&cut.1) {
        assert_eq!(whole.0, cut.0, "the messages depend on how the bytes are cut");
    }
}

/// Any bytes as pasted text, and as what such text stands for.
pub fn pasted(data: &[u8]) {
    assert_laws(data);
    for &form in ByteText::ALL {
        if let Err(error) = memory::bounded(data.len(), || form.parse(data)) {
            // Offsets in text count its UTF-8, which takes at most three bytes for one.
            super::agreement::assert_clear(&error, &data.repeat(3));
        }
        assert_eq!(form.parse(form.print(data).as_bytes()).expect("our own text"), data);
    }
}

/// What holds of any input at all.
pub fn assert_laws(input: &[u8]) {
    let mut checked = Vec::new();
    memory::bounded(input.len(), || pipeline().check(input.into(), &mut |it| checked.push(it)))
        .expect("no I/O");
    let (printed, decoded) = memory::bounded(input.len(), || decode(pipeline(), input.into()));
    let (remains, salvaged) =
        memory::bounded(input.len(), || decode(pipeline().salvage(true), input.into()));
    let is_valid = faults(&decoded).is_empty();
    assert!(faults(&checked).is_empty() || !is_valid, "decode passes what check refuses");
    assert_eq!(faults(&salvaged).is_empty(), is_valid, "salvaging changes the verdict");
    assert!(!is_valid || remains == printed, "salvaging changes a valid result");
    assert!(remains.len().max(printed.len()) as u64 <= memory::MAX_OUTPUT);
    checked.iter().chain(&salvaged).for_each(assert_printable);
    if is_valid {
        let (from_pipe, verdicts) =
            decode(pipeline(), Input::new(Trickle { rest: input, most: 7 }, None));
        assert!(faults(&verdicts).is_empty() && from_pipe == printed, "a pipe reads differently");
        let (objects, verdicts) = decode(pipeline().json(true), input.into());
        assert!(faults(&verdicts).iter().all(|it| it.rule().kind() == RuleKind::Limit));
        for line in objects.split_inclusive(|&byte| byte == b'\n') {
            serde_json::from_slice::<&serde_json::value::RawValue>(line).expect("a line of JSON");
        }
    }
}

fn assert_printable(verdict: &Verdict) {
    let fault = verdict.fault.as_ref().map(|it| format!("{it} {}", it.hint().unwrap_or_default()));
    let remarks = [&verdict.part, &verdict.loss, &verdict.second_opinion, &fault];
    for text in remarks.into_iter().flatten().chain(&verdict.notices) {
        assert!(!text.contains(char::is_control), "{text:?} is not escaped");
    }
}

fn assert_order_of_segments_changes_nothing(u: &mut Unstructured<'_>) {
    let client = b"\0\x01\0\x01\x02\x02\x0cnet.tcp://h/\x03\x08\x0c\x06\x07\x03\x02Hi\x42\x01\x01";
    let turns: [(bool, &[u8]); 3] = [
        (true, client),
        (false, b"\x0b\x06\x04\x00\x42\x02\x01\x07"),
        (true, b"\x06\x05\x00\x42\x01\x89\x05\x07"),
    ];
    let mut number = |most: usize| u.int_in_range(0..=most).unwrap_or(0);
    let (layout, first) = (Layout::numbered(number(47)), (number(255) as u32).wrapping_sub(200));
    // Two cuttings of the same bytes overlap each other in every way.
    let mut segments: Vec<Segment> = connection(1024, first, &turns, &mut || 1 + number(20));
    segments.extend(connection(1024, first, &turns, &mut || 1 + number(20)));
    for index in 2..segments.len() {
        segments.swap(index, index - number(index - 2));
    }
    let (printed, verdicts) = decode(pipeline(), layout.file(&segments)[..].into());
    assert!(faults(&verdicts).is_empty() && verdicts.len() == 3, "{verdicts:?}");
    let mut found = messages(&printed);
    // An acknowledgement number of zero counts as none, and then orders nothing.
    if segments.iter().any(|segment| segment.acknowledged == 0) {
        found.sort_by_key(|xml| {
            ["<Hi></Hi>", "<Envelope></Envelope>"].iter().position(|it| it == xml).unwrap_or(2)
        });
    }
    assert_eq!(found, ["<Hi></Hi>", "<Envelope></Envelope>", "<Hi>5</Hi>"]);
}

fn pipeline() -> Pipeline {
    Pipeline::new(Codec::new(Format::Nbfx, memory::options(Profile::Strict)))
}

pub fn decode(mut pipeline: Pipeline, input: Input<'_>) -> (Vec<u8>, Vec<Verdict>) {
    let (mut printed, mut verdicts) = (Vec::new(), Vec::new());
    pipeline.decode(input, &mut printed, &mut |verdict| verdicts.push(verdict)).expect("no I/O");
    (printed, verdicts)
}

fn faults(verdicts: &[Verdict]) -> Vec<&wireproof::Error> {
    verdicts.iter().filter_map(|verdict| verdict.fault.as_ref()).collect()
}

/// The lines, but for the comments that say where each came from.
fn messages(printed: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(printed);
    text.lines().filter(|line| !line.starts_with("<!-- connection")).map(String::from).collect()
}

/// Gives at most so many bytes at a time.
pub struct Trickle<'a> {
    pub rest: &'a [u8],
    pub most: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = self.most.min(buffer.len());
        self.rest.read(&mut buffer[..most])
    }
}

/// First inputs for the three targets.
pub fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    const BODY: &[u8] =
        b"@\x06string\x083http://schemas.microsoft.com/2003/10/Serialization/\x98\x02{}\x01";
    let typed = "Content-Type: application/soap+msbin1\r\n";
    let sized =
        [format!("HTTP/1.1 200 OK\r\n{typed}Content-Length: 3\r\n\r\n").as_bytes(), b"B\x02\x01"]
            .concat();
    let chunked = b"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nB\x02\r\n1\r\n\x01\r\n0\r\n\r\n";
    let zipped = wireproof::codec::Compression::Gzip.compress(BODY).expect("a short body");
    let zipped = [b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n", &zipped[..]].concat();
    let har = r#"{"log":{"entries":[{"request":{"postData":{"text":"B\u0002\u0001"}},"response":{"content":{"encoding":"base64","text":"QgIB"}}}]}}"#;
    let mut seeds = vec![("capture", vec![0x80])];
    seeds.extend(
        [&sized[..], chunked, &[&chunked[..], &sized, &zipped].concat(), har.as_bytes()]
            .map(|it| ("http", it.to_vec())),
    );
    let framed: [(bool, &[u8]); 2] = [
        (true, b"\0\x01\0\x01\x02\x02\x0cnet.tcp://h/\x03\x08\x0c\x06\x04\0B\x02\x01\x07"),
        (false, b"\x0b\x06\x04\0B\x02\x01\x07"),
    ];
    for number in 0..48 {
        let turns = if number % 3 == 0 { [(true, &chunked[..]), (false, &sized)] } else { framed };
        let layout = Layout::numbered(number);
        let file = layout.file(&connection(1024, 0, &turns, &mut || 60));
        seeds.push(("capture", [&[number as u8], &file[layout.header().len()..]].concat()));
    }
    let texts = [
        "00000000: 4202 01  B..\n",
        "0000000 001102 000001\n0000003\n",
        "0000000   B 002 001\n0000003\n",
        "00000000  0b 06 04 00 42 02 01\n    00000000  0b\n00000007  07\n",
        "new byte[] { 0x42, (byte) 2, 1 } // three",
        "<Buffer 42 02 01>",
        "04036275734201990134\n00420199023139\n",
        "\"B\\u0002\\u0001\"",
    ];
    seeds.extend(texts.map(|text| ("pasted", text.into())));
    seeds.extend(ByteText::ALL.iter().map(|form| ("pasted", form.print(BODY).into_bytes())));
    seeds.push(("pasted", String::from_utf8_lossy(BODY).as_bytes().to_vec()));
    seeds
}
