//! Captures: the same messages however the packets came, and a verdict for each direction.

use std::io::{self, Read};

use wireproof::codec::{Codec, Input, Pipeline, Product};
use wireproof::nmf::{Encoding, Mode, Outgoing};
use wireproof::{Format, Options};

use crate::packets::{ACK, Layout, SYN, Segment, connection};
use crate::{Decoded, decode, encode, unaided};

const SOAP: &str = "http://www.w3.org/2003/05/soap-envelope";

fn xml(name: &str, number: usize) -> String {
    format!(
        "<s:Envelope xmlns:s=\"{SOAP}\"><s:Body><{name}>{}</{name}></s:Body></s:Envelope>",
        "z".repeat(number * 50)
    )
}

/// Three calls and their replies, in order.
fn calls() -> Vec<String> {
    (1..4).flat_map(|number| [xml("ask", number), xml("answer", number)]).collect()
}

fn net_tcp(encoding: Encoding) -> Vec<(bool, Vec<u8>)> {
    let mut server = Outgoing::receiver(Mode::Duplex, encoding, Options::default());
    let mut client =
        Outgoing::initiator("net.tcp://h/", Mode::Duplex, encoding, Options::default());
    let mut turns = vec![(true, client.open().unwrap()), (false, server.open().unwrap())];
    for pair in calls().chunks(2) {
        turns.extend([
            (true, client.message(&pair[0]).unwrap()),
            (false, server.message(&pair[1]).unwrap()),
        ]);
    }
    turns.extend([(true, client.end().unwrap()), (false, server.end().unwrap())]);
    turns
}

fn http() -> Vec<(bool, Vec<u8>)> {
    let mut turns = vec![
        (true, b"HEAD / HTTP/1.1\r\n\r\n".to_vec()),
        (false, b"HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\n".to_vec()),
    ];
    for pair in calls().chunks(2) {
        let [request, response] = [&pair[0], &pair[1]].map(|xml| encode(Format::Nbfs, xml));
        let head = format!("POST /svc HTTP/1.1\r\nContent-Length: {}\r\n\r\n", request.len());
        turns.push((true, [head.as_bytes(), &request].concat()));
        let head = format!(
            "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{:x}\r\n",
            response.len()
        );
        turns.push((false, [head.as_bytes(), &response, b"\r\n0\r\n\r\n"].concat()));
    }
    turns
}

fn segments(
    port: u16,
    first: u32,
    turns: &[(bool, Vec<u8>)],
    size: &mut dyn FnMut() -> usize,
) -> Vec<Segment> {
    let turns: Vec<_> = turns.iter().map(|(side, bytes)| (*side, &bytes[..])).collect();
    connection(port, first, &turns, size)
}

fn read(segments: &[Segment]) -> Decoded {
    decode(unaided(), &Layout::default().file(segments))
}

#[test]
fn every_layout_and_order_of_segments_gives_the_same_messages() {
    let mut random = fastrand::Rng::with_seed(1);
    let protocols = [
        net_tcp(Encoding::NBFSE),
        net_tcp(Encoding::NBFSE.gzip()),
        net_tcp(Encoding::NBFS),
        http(),
        http(),
    ];
    for round in 0..480 {
        let turns = &protocols[round % protocols.len()];
        // An acknowledgement number of exactly zero counts as none.
        let first = if round % 3 == 0 { u32::MAX - 300 } else { random.u32(..) };
        let mut all = segments(4000, first, turns, &mut || random.usize(1..120));
        let repeats = segments(4000, first, turns, &mut || random.usize(1..120));
        all.extend(repeats.into_iter().filter(|_| random.bool()));
        let in_order = if round % 7 == 0 { 0 } else { 2 };
        random.shuffle(&mut all[2..]);
        all[..2 - in_order].reverse();
        let decoded = decode(unaided(), &Layout::numbered(round).file(&all)).valid();
        assert_eq!((decoded.messages(), decoded.verdicts.len()), (calls(), 3), "round {round}");
        assert_eq!(decoded.told(), "", "round {round}");
    }
}

/// `hurt` is followed by a sound connection, whose messages and verdicts must not suffer.
fn beside_a_sound_one(hurt: Vec<Segment>) -> Decoded {
    let sound = segments(5000, 9, &net_tcp(Encoding::NBFSE), &mut || 100);
    let decoded = read(&[hurt, sound].concat());
    let text = decoded.text();
    let of_sound =
        text.lines().zip(text.lines().skip(1)).filter(|(comment, _)| comment.contains(":5000"));
    assert_eq!(of_sound.map(|(_, xml)| xml).collect::<Vec<_>>(), calls());
    let verdicts = decoded
        .verdicts
        .iter()
        .filter(|it| it.part.as_ref().is_some_and(|part| part.contains(":5000")));
    assert_eq!(verdicts.filter(|it| it.fault.is_none()).count(), 2);
    decoded
}

#[test]
fn any_lost_or_cut_packet_is_reported_for_its_direction_and_invents_nothing() {
    for turns in [net_tcp(Encoding::NBFSE), http()] {
        let whole = segments(4000, 1, &turns, &mut || 100);
        for index in (0..whole.len()).filter(|&index| !whole[index].payload.is_empty()) {
            let (mut lost, mut cut) = (whole.clone(), whole.clone());
            lost.remove(index);
            cut[index].cut = 1;
            for (hurt, cause) in [
                (lost, "there is a gap".into()),
                (cut, format!("packet {} is cut short", index + 1)),
            ] {
                let decoded = beside_a_sound_one(hurt);
                let refused: Vec<_> =
                    decoded.verdicts.iter().filter(|it| it.fault.is_some()).collect();
                let sender = if whole[index].is_from_client { "client" } else { "server" };
                let is_its = |it: &&&wireproof::codec::Verdict| {
                    it.part.as_ref().unwrap().starts_with(&format!("connection 0, {sender}"))
                };
                let fault = refused
                    .iter()
                    .find(is_its)
                    .unwrap_or_else(|| panic!("{index}: {refused:?}"))
                    .fault
                    .as_ref()
                    .unwrap();
                assert!(
                    fault.rule().id() == "input.capture.gap" && fault.cause().contains(&cause),
                    "{index}: {fault}"
                );
                let is_true = |xml: &String| calls().contains(xml) || xml.contains("unknown-id");
                assert!(decoded.messages().iter().all(is_true), "{index}: {}", decoded.text());
            }
        }
    }
}

#[test]
fn a_capture_that_starts_late_says_so_and_reads_from_the_next_message() {
    let whole = segments(4000, 1, &net_tcp(Encoding::NBFSE), &mut || 60);
    let start = whole.iter().position(|it| it.payload.starts_with(b"zzz")).unwrap();
    let decoded = beside_a_sound_one(whole[start..].to_vec()).valid();
    assert!(
        decoded.told().contains("the capture starts late")
            && decoded.told().contains("has no start")
    );
    assert_eq!(decoded.messages().len(), 5 + 6);
    assert!(decoded.messages()[1].contains("<unknown-id-1>zzz"), "{}", decoded.text());
    let exact = Pipeline::new(Codec::new(Format::Nbfx, Options::default()));
    assert!(
        decode(exact, &Layout::default().file(&whole[start..]))
            .rules()
            .contains(&"input.capture.late-start")
    );
}

#[test]
fn salvaging_goes_on_after_a_gap() {
    let mut hurt = segments(4000, 1, &net_tcp(Encoding::NBFSE), &mut || 60);
    hurt.remove(hurt.iter().position(|it| it.payload.starts_with(b"zzz")).unwrap());
    let salvaged = decode(unaided().salvage(true), &Layout::default().file(&hurt));
    assert_eq!((salvaged.rules(), salvaged.messages().len()), (vec!["input.capture.gap"], 6));
    assert_eq!(read(&hurt).messages().len(), 3);
}

#[test]
fn ports_that_are_used_again_are_another_connection() {
    let [first, second] =
        [1, 90_000].map(|start| segments(4000, start, &net_tcp(Encoding::NBFSE), &mut || 100));
    let late_repeats = first[2..].to_vec();
    let decoded = read(&[first, late_repeats, second].concat()).valid();
    assert_eq!(decoded.messages(), [calls(), calls()].concat());
}

#[test]
fn no_direction_of_a_connection_that_is_read_goes_without_a_verdict() {
    let mut turns = net_tcp(Encoding::NBFSE);
    turns.insert(0, (false, b"220 ready\r\n".into()));
    assert_eq!(read(&segments(4000, 1, &turns, &mut || 100)).rules(), ["input.unrecognized"]);
}

#[test]
fn a_capture_with_nothing_to_read_or_with_its_end_cut_off_does_not_pass() {
    let other = segments(4000, 1, &[(true, b"SSH-2.0-x\r\n".into())], &mut || 100);
    assert_eq!(read(&other).rules(), ["input.no-message"]);
    let whole = segments(4000, 1, &http(), &mut || 100);
    for layout in [Layout::numbered(0), Layout::numbered(2)] {
        let file = layout.file(&whole);
        let decoded = decode(unaided(), &file[..file.len() - 1]);
        assert_eq!((decoded.rules(), decoded.messages()), (vec!["input.capture.file"], calls()));
    }
}

#[test]
fn objects_say_where_each_message_came_from() {
    let file =
        Layout::numbered(1).file(&segments(4000, 1, &net_tcp(Encoding::NBFSE), &mut || 1000));
    let first = decode(unaided().json(true), &file).messages().remove(0);
    let expected = serde_json::json!({
        "connection": 0, "sender": "client", "from": "[2001:db8::1]:4000", "to": "[2001:db8::2]:808",
        "message": 1, "packet": 5, "time": "1970-01-01T00:00:00Z", "format": "nbfse", "xml": calls()[0],
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&first).unwrap(), expected);
}

/// A capture that is made as it is read.
struct Endless<F> {
    pending: io::Cursor<Vec<u8>>,
    next: F,
}

impl<F: FnMut() -> Option<Segment>> Read for Endless<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            self.pending = io::Cursor::new(
                (self.next)().map(|it| Layout::default().record(&it)).unwrap_or_default(),
            );
        }
        self.pending.read(buffer)
    }
}

#[test]
fn other_traffic_takes_bounded_memory_and_hides_nothing() {
    let segment = |client_port, sequence, flags, payload: &[u8]| Segment {
        client_port,
        is_from_client: true,
        sequence,
        acknowledged: 0,
        flags,
        payload: payload.into(),
        cut: 0,
    };
    let unanswered = (1024..u16::MAX).map(|port| segment(port, 0, SYN, &[]));
    // Each of these waits for a first segment that never comes.
    let with_gaps = (0..4000).map(|index| {
        segment(1024 + index as u16 % 50, 9 + 50_000 * (index / 50), ACK, &[7; 50_000])
    });
    let head = b"HTTP/1.1 200 OK\r\nContent-Length: 999999999\r\n\r\n";
    let download = (0..3000)
        .map(|index| segment(900, head.len() as u32 + 50_000 * index, ACK, &[0xFF; 50_000]));
    let ours = segments(901, 1, &net_tcp(Encoding::NBFSE), &mut || 100);
    let (before, after) = ours.split_at(ours.len() / 2);
    let others = unanswered.chain(with_gaps).chain([segment(900, 0, ACK, head)]).chain(download);
    let mut all = before.iter().cloned().chain(others).chain(after.iter().cloned());
    let source =
        Endless { pending: io::Cursor::new(Layout::default().header()), next: || all.next() };
    let (mut printed, mut verdicts) = (Vec::new(), Vec::new());
    let work = || {
        unaided()
            .decode(Input::new(source, None), &mut printed, &mut |it| verdicts.push(it))
            .unwrap()
    };
    let peak = allocation_counter::measure(work).bytes_max;
    assert_eq!(Decoded { printed, verdicts }.valid().messages(), calls());
    assert!(peak < 96 << 20, "{peak}");
}

#[test]
fn a_connection_has_no_payload_to_unwrap_and_says_so() {
    let file = Layout::default().file(&segments(4000, 1, &net_tcp(Encoding::NBFSE), &mut || 100));
    assert_eq!(
        decode(unaided().product(Product::Payload), &file).rules(),
        ["nbfx.body.not-wrapped"; 2]
    );
}
