//! `Incoming` and `Outgoing`: a connection with no I/O of its own.

use wireproof::nbfx::{self, Value};
use wireproof::nmf::{self, Decoder, Encoding, Event, Incoming, Mode, Outgoing, Record};
use wireproof::{Limits, Options, Profile};

use crate::support::{for_seeded_inputs, unhex};
use crate::{nmf_vectors, vector};

/// Everything that `incoming` makes of the pieces, in words.
fn transcript<'a>(
    mut incoming: Incoming,
    mut pieces: impl Iterator<Item = &'a [u8]>,
) -> Vec<String> {
    let (mut lines, mut upgraded) = (Vec::new(), Vec::new());
    let ending = loop {
        let mut xml = Vec::new();
        match incoming.next_event() {
            Ok(Event::NeedMore) => match pieces.next() {
                Some(piece) => incoming.push(piece),
                None => incoming.close(),
            },
            Ok(Event::Record(_, Record::UpgradeData(bytes))) => upgraded.extend_from_slice(bytes),
            Ok(Event::Record(span, record)) => lines.push(format!("{span:?} {record:?}")),
            Ok(Event::Message(message)) => match message.decode(&mut xml) {
                Ok(()) => lines.push(String::from_utf8(xml).unwrap()),
                Err(error) => break error.to_string(),
            },
            Ok(_) => break "closed".into(),
            Err(error) => break error.to_string(),
        }
    };
    [lines, vec![hex::encode(upgraded), incoming.take_notices().join("; "), ending]].concat()
}

fn messages(incoming: Incoming, stream: &[u8]) -> Vec<String> {
    let mut lines = transcript(incoming, [stream].into_iter());
    assert_eq!(lines.pop().unwrap(), "closed");
    lines.retain(|line| line.starts_with('<'));
    lines
}

#[test]
fn any_cutting_of_a_vector_gives_the_same_result() {
    let mut random = fastrand::Rng::with_seed(1);
    for vector in nmf_vectors().filter(|vector| vector.hex.is_some()) {
        for (profile, tolerant) in
            [(Profile::Strict, false), (Profile::Strict, true), (Profile::Dotnet, false)]
        {
            let options = Options::new(profile, vector.limits.unwrap_or_default());
            let incoming = || Decoder::new(options).tolerant(tolerant).incoming().unwrap();
            let input = &vector.inputs()[0];
            let whole = transcript(incoming(), [&input[..]].into_iter());
            for size in [1, 2, random.usize(3..200)] {
                assert_eq!(
                    transcript(incoming(), input.chunks(size)),
                    whole,
                    "{} by {size}",
                    vector.id
                );
            }
        }
    }
}

#[test]
fn any_cutting_of_a_generated_or_damaged_stream_gives_the_same_result() {
    for_seeded_inputs(1500, |u| {
        let mut random = fastrand::Rng::with_seed(u.arbitrary()?);
        let mut stream = nmf::generate::stream(u)?;
        let at = random.usize(..stream.len());
        match random.u8(..3) {
            0 => stream[at] = random.u8(..),
            1 => stream.truncate(at),
            _ => {}
        }
        let mut rest = &stream[..];
        let pieces = std::iter::from_fn(|| {
            rest.first()?;
            rest.split_off(..random.usize(..=rest.len().min(40)))
        });
        let incoming = || Decoder::new(Options::default()).incoming().unwrap();
        assert_eq!(
            transcript(incoming(), pieces),
            transcript(incoming(), [&stream[..]].into_iter())
        );
        Ok(())
    });
}

#[test]
fn an_envelope_over_the_limit_is_refused_at_its_size_before_its_bytes_come() {
    let options = Options::new(Profile::Strict, Limits::wcf());
    let first_chunk = [unhex("0b 05 808004"), vec![0; 65_536]].concat();
    for (start, offset) in [(unhex("0b 06 818004"), 2), ([first_chunk, vec![1]].concat(), 65_541)] {
        let mut incoming = Incoming::from_receiver(Encoding::NBFS, options);
        incoming.push(&start);
        let error = loop {
            match incoming.next_event() {
                Ok(event) => assert!(matches!(event, Event::Record(..)), "{event:?}"),
                Err(error) => break error,
            }
        };
        assert_eq!((error.rule().id(), error.offset()), ("limit.input", offset));
        assert_eq!(incoming.next_event().unwrap_err().to_string(), error.to_string());
    }
}

#[test]
fn each_role_reads_only_its_peer() {
    let (request, reply) = (vector("duplex.one-message"), vector("receiver.one-message"));
    let server = || Incoming::from_initiator(Options::default());
    let client = || Incoming::from_receiver(Encoding::NBFSE, Options::default());
    assert_eq!(messages(server(), request), messages(client(), reply));
    for (incoming, stream) in [(server(), reply), (client(), request)] {
        let ending = transcript(incoming, [stream].into_iter()).pop().unwrap();
        assert!(ending.starts_with("nmf.record.unexpected at offset 0"), "{ending}");
    }
}

#[test]
fn a_message_left_unread_is_validated_and_keeps_the_session_whole() {
    let read_second = |stream: &[u8]| {
        let mut incoming = Incoming::from_receiver(Encoding::NBFSE, Options::default());
        let (mut bytes, mut seen) = (stream.chunks(1), 0);
        loop {
            match incoming.next_event()? {
                Event::Message(message) if seen == 1 => {
                    return message.read(|reader| Ok(format!("{:?}", reader.next_event()?)));
                }
                Event::Message(_) => seen += 1,
                _ => {}
            }
            // Bytes can also come while a message waits.
            incoming.push(bytes.next().unwrap_or_default());
        }
    };
    assert!(
        read_second(&unhex("0b 0607 03024869 4201 01  0604 00 4201 01")).unwrap().contains("Hi")
    );
    let error = read_second(&unhex("0b 0607 03024869 4201 ff  0604 00 4201 01")).unwrap_err();
    assert_eq!((error.offset(), error.location()), (9, Some("message 1, /Hi")));
}

#[test]
fn both_roles_read_what_they_write_in_every_mode_and_compression() {
    let options = Options::default();
    let compressions: [fn(Encoding) -> Encoding; 3] =
        [|plain| plain, Encoding::gzip, Encoding::deflate];
    for (mode, plain, count) in
        [(Mode::Duplex, Encoding::NBFSE, 3), (Mode::SingletonUnsized, Encoding::NBFS, 1)]
    {
        for encoding in compressions.map(|compress| compress(plain)) {
            // Two streams, as on a connection that is used again.
            let write = |mut outgoing: Outgoing| {
                let mut bytes = Vec::new();
                for _ in 0..2 {
                    bytes.extend(outgoing.open().unwrap());
                    (1..count).for_each(|_| bytes.extend(outgoing.message("<n>7</n>").unwrap()));
                    let typed = |it: &mut nbfx::Writer| {
                        _ = it.start_element("n").text(Value::Int(7)).end_element()
                    };
                    bytes.extend(outgoing.message_with(typed).unwrap());
                    bytes.extend(outgoing.end().unwrap());
                }
                bytes
            };
            let request = write(Outgoing::initiator("net.tcp://h/", mode, encoding, options));
            let reply = write(Outgoing::receiver(mode, encoding, options));
            let expected = vec!["<n>7</n>"; 2 * count];
            assert_eq!(messages(Incoming::from_initiator(options), &request), expected);
            assert_eq!(messages(Incoming::from_receiver(encoding, options), &reply), expected);

            let mut server = Incoming::from_initiator(options);
            server.push(&request);
            while !matches!(server.next_event().unwrap(), Event::Record(_, Record::PreambleEnd)) {}
            assert_eq!((server.mode(), server.encoding()), (Some(mode), Some(encoding)));
        }
    }
}

#[test]
fn preambles_are_those_of_microsofts_client() {
    let recorded = [
        ("fx-to-fx.tcp.calls.0", Mode::Duplex, Encoding::NBFSE),
        ("core-to-fx.tcp-gzip.calls.0", Mode::Duplex, Encoding::NBFSE.gzip()),
        ("core-to-fx.tcp-stream.calls.0", Mode::SingletonUnsized, Encoding::NBFS),
        ("core-to-fx.tcp-stream-deflate.calls.1", Mode::SingletonUnsized, Encoding::NBFS.deflate()),
    ];
    for (id, mode, encoding) in recorded {
        let stream = vector(&format!("wcf.{id}.client"));
        let Some(Ok((_, Record::Via(via)))) = nmf::Reader::new(stream, Options::default()).nth(2)
        else {
            panic!("{id}")
        };
        assert!(
            stream.starts_with(
                &Outgoing::initiator(via, mode, encoding, Options::default()).open().unwrap()
            ),
            "{id}"
        );
    }
}

#[test]
fn string_tables_stay_within_the_peers_quota() {
    let xml: Vec<String> =
        (0..400).map(|number| format!("<element{number}></element{number}>")).collect();
    let write = |mut outgoing: Outgoing| {
        let mut stream = outgoing.open().unwrap();
        xml.iter().for_each(|xml| stream.extend(outgoing.message(xml).unwrap()));
        [stream, outgoing.end().unwrap()].concat()
    };
    let outgoing = || Outgoing::receiver(Mode::Duplex, Encoding::NBFSE, Options::default());
    let wcf = Options::new(Profile::Strict, Limits::wcf());
    assert_eq!(messages(Incoming::from_receiver(Encoding::NBFSE, wcf), &write(outgoing())), xml);
    let larger = write(outgoing().session_quota(4096));
    assert_eq!(nmf::check(&larger, wcf).unwrap_err().rule().id(), "limit.session");
}

#[test]
fn a_refused_call_changes_nothing() {
    let initiator =
        |via| Outgoing::initiator(via, Mode::Duplex, Encoding::NBFSE, Options::default());
    let mut bad_via = initiator("net.tcp://h:80x/");
    assert_eq!([(); 2].map(|()| bad_via.open().unwrap_err().rule().id()), ["nmf.via.not-uri"; 2]);
    let mut outgoing = initiator("net.tcp://h/");
    assert!(
        outgoing.message("<early/>").is_err()
            && outgoing.end().is_err()
            && outgoing.fault("a:b").is_err()
    );
    let mut stream = outgoing.open().unwrap();
    assert!(outgoing.message("<unclosed>").is_err() && outgoing.open().is_err());
    stream.extend([outgoing.message("<a/>").unwrap(), outgoing.end().unwrap()].concat());
    assert_eq!(stream, nmf::encode(&["<a/>"], Some("net.tcp://h/"), Options::default()).unwrap());

    let mut server = Outgoing::receiver(Mode::Duplex, Encoding::NBFSE, Options::default());
    assert_eq!(server.fault("urn:x:busy").unwrap(), vector("fault.vendor-defined"));
}
