//! Checks for the two ends of a net.tcp connection.

use arbitrary::Unstructured;
use wireproof::nmf::{Encoding, Event, Incoming, Mode, Outgoing};
use wireproof::{Options, Profile};

const MESSAGES: [&str; 4] =
    ["<a></a>", "<b><a>1</a></b>", "<c xmlns=\"urn:c\" d=\"e\"></c>", "<unclosed>"];

/// Whatever calls an `Outgoing` takes, its peer's `Incoming` reads the same messages from them.
pub fn assert_peer_reads_what_is_sent(u: &mut Unstructured<'_>) -> arbitrary::Result<()> {
    let options = Options::default();
    let mode = *u.choose(&[Mode::Duplex, Mode::SingletonUnsized])?;
    let plain = *u.choose(&[Encoding::NBFSE, Encoding::NBFS])?;
    let encoding = *u.choose(&[plain, plain.gzip(), plain.deflate()])?;
    // The calls can stop before the End record, which this profile takes.
    let lenient = Profile::Dotnet.into();
    let (outgoing, incoming) = if u.arbitrary()? {
        let outgoing = Outgoing::initiator("net.tcp://h/", mode, encoding, options);
        (outgoing, Incoming::from_initiator(lenient))
    } else {
        (Outgoing::receiver(mode, encoding, options), Incoming::from_receiver(encoding, lenient))
    };
    let mut outgoing = outgoing.session_quota(u.int_in_range(0..=12)?);
    let (mut stream, mut sent) = (outgoing.open().expect("a first call"), Vec::new());
    for _ in 0..u.int_in_range(0..=8)? {
        let xml = *u.choose(&MESSAGES)?;
        let bytes = match u.int_in_range(0..=5)? {
            0 => outgoing.open(),
            1 => outgoing.end(),
            2 => outgoing.fault("urn:busy"),
            _ => outgoing.message(xml).inspect(|_| sent.push(xml)),
        };
        stream.extend(bytes.unwrap_or_default());
    }
    assert_received(incoming, encoding, stream.chunks(u.int_in_range(1..=40)?), &sent, u);
    Ok(())
}

fn assert_received<'a>(
    mut incoming: Incoming,
    encoding: Encoding,
    mut pieces: impl Iterator<Item = &'a [u8]>,
    sent: &[&str],
    u: &mut Unstructured<'_>,
) {
    let mut sent = sent.iter();
    loop {
        match incoming.next_event().expect("we read what we write") {
            Event::Message(message) => {
                let (expected, mut xml) = (sent.next().expect("a message was sent"), Vec::new());
                match u.int_in_range(0..=2).unwrap_or(0) {
                    0 => {
                        message.decode(&mut xml).expect("a valid message");
                        assert_eq!(xml, expected.as_bytes());
                    }
                    1 => assert!(message.read(|it| Ok(it.next_event()?.is_some())).expect("valid")),
                    // It is left unread, while more bytes come.
                    _ => incoming.push(pieces.next().unwrap_or_default()),
                }
                assert_eq!(incoming.encoding(), Some(encoding));
            }
            Event::NeedMore => match pieces.next() {
                Some(piece) => incoming.push(piece),
                None => incoming.close(),
            },
            Event::Closed => return assert_eq!(sent.next(), None, "a message was lost"),
            _ => {}
        }
    }
}
