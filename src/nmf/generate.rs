//! Valid framed streams, for fuzzing decoders.

use arbitrary::{Error, Result, Unstructured};

use super::encoding::{COMPRESSED, Encoding, KNOWN, Syntax};
use super::text::Units;
use super::{Mode, Record, Writer};
use crate::{Format, nbfx};

const FAULT: &str = "http://schemas.microsoft.com/ws/2006/05/framing/faults/ServerTooBusy";
/// The known encodings with a printable form: all but MTOM.
const PRINTABLE: [u8; 8] = [8, 7, 0, 1, 2, 3, 4, 5];
const CHUNK_SIZES: [usize; 6] = [usize::MAX, 1, 2, 7, 127, 128];

/// One direction of a connection that every profile accepts and decodes: up to three streams, in
/// any mode and any printable encoding, with chunks, faults and upgrades.
///
/// # Errors
/// As the methods of `Unstructured`.
pub fn stream(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut out = Output(Writer::new(Vec::new()));
    let side = if u.arbitrary()? { receiver } else { initiator };
    for _ in 0..u.int_in_range(1..=3)? {
        if side(u, &mut out)? == Ending::Final {
            break;
        }
    }
    out.0.finish().or(Err(Error::IncorrectFormat))
}

#[derive(PartialEq)]
enum Ending {
    /// Another stream can follow.
    Open,
    /// The stream runs to the end of the input.
    Final,
}

struct Output(Writer<Vec<u8>>);

impl Output {
    fn put(&mut self, records: &[Record<'_>]) -> Result<()> {
        records.iter().try_for_each(|&record| self.0.write(record)).or(Err(Error::IncorrectFormat))
    }

    fn upgrade(&mut self, record: Record<'_>) -> Result<Ending> {
        self.put(&[record, Record::UpgradeData(&[0x16, 3, 1, 0, 0])]).map(|()| Ending::Final)
    }

    fn sized(&mut self, messages: &[Vec<u8>]) -> Result<()> {
        messages.iter().try_for_each(|message| self.put(&[Record::SizedEnvelope(message)]))
    }

    fn chunked(&mut self, size: usize, message: &[u8]) -> Result<()> {
        self.put(&[Record::UnsizedEnvelope])?;
        message.chunks(size).try_for_each(|chunk| self.put(&[Record::DataChunk(chunk)]))?;
        self.put(&[Record::Terminator])
    }
}

fn initiator(u: &mut Unstructured<'_>, out: &mut Output) -> Result<Ending> {
    let mode =
        *u.choose(&[Mode::Duplex, Mode::SingletonUnsized, Mode::Simplex, Mode::SingletonSized])?;
    let via = *u.choose(&["net.tcp://host/a", "net.pipe://host/é", "net.msmq://host/private/q"])?;
    let (encoding, content_type) = any_encoding(u)?;
    out.put(&[
        Record::Version { major: 1, minor: 0 },
        Record::Mode(mode),
        Record::Via(via),
        encoding,
    ])?;
    if matches!(mode, Mode::Duplex | Mode::SingletonUnsized) && u.int_in_range(0..=7)? == 7 {
        let protocol = u.choose(&["application/ssl-tls", "application/negotiate"])?;
        return out.upgrade(Record::UpgradeRequest(protocol));
    }
    let silent = u.int_in_range(0..=7)? == 7;
    let (chunk_size, messages) = (*u.choose(&CHUNK_SIZES)?, messages(u, content_type)?);
    if mode == Mode::SingletonSized {
        return out.put(&[Record::Message(&messages[0])]).map(|()| Ending::Final);
    }
    out.put(&[Record::PreambleEnd])?;
    match mode {
        Mode::SingletonUnsized => out.chunked(chunk_size, &messages[0])?,
        _ => out.sized(if silent { &[] } else { &messages })?,
    }
    out.put(&[Record::End]).map(|()| Ending::Open)
}

fn receiver(u: &mut Unstructured<'_>, out: &mut Output) -> Result<Ending> {
    let shape = u.int_in_range(0..=7)?;
    match shape {
        7 => return out.upgrade(Record::UpgradeResponse),
        6 => return out.put(&[Record::Fault(FAULT)]).map(|()| Ending::Open),
        _ => out.put(&[Record::PreambleAck])?,
    }
    let last = *u.choose(&[Record::End, Record::Fault(FAULT)])?;
    let (_, content_type) = any_encoding(u)?;
    let (chunk_size, messages) = (*u.choose(&CHUNK_SIZES)?, messages(u, content_type)?);
    match shape {
        5 => {}
        3 | 4 => out.chunked(chunk_size, &messages[0])?,
        _ => out.sized(&messages)?,
    }
    // WCF reads only End after chunks.
    out.put(&[if matches!(shape, 3 | 4) { Record::End } else { last }]).map(|()| Ending::Open)
}

fn any_encoding(u: &mut Unstructured<'_>) -> Result<(Record<'static>, &'static str)> {
    if u.arbitrary()? {
        let content_type = *u.choose(&[&KNOWN[7..], &COMPRESSED].concat())?;
        return Ok((Record::ExtensibleEncoding(content_type), content_type));
    }
    let number = *u.choose(&PRINTABLE)?;
    Ok((Record::KnownEncoding(number), KNOWN[usize::from(number)]))
}

/// At least one message.
fn messages(u: &mut Unstructured<'_>, content_type: &str) -> Result<Vec<Vec<u8>>> {
    let encoding = Encoding::of_content_type(content_type).ok_or(Error::IncorrectFormat)?;
    let plain = match encoding.syntax {
        Syntax::Binary(Format::Nbfse) => nbfx::generate::messages(u, Format::Nbfse)?,
        Syntax::Binary(_) => nbfx::generate::messages(u, Format::Nbfs)?,
        Syntax::Text(_) => vec![text(u, content_type.ends_with("16"))?],
    };
    let pack = |message: Vec<u8>| match encoding.compression {
        None => Ok(message),
        Some(compression) => compression.compress(&message).or(Err(Error::IncorrectFormat)),
    };
    plain.into_iter().map(pack).collect()
}

fn text(u: &mut Unstructured<'_>, utf16: bool) -> Result<Vec<u8>> {
    let prolog = u.choose(&["", "\u{FEFF}", "<?xml version=\"1.0\"?>\r\n"])?;
    let root = u.choose(&["<a/>", "<s:a xmlns:s='urn:s' b='é'>1 &lt; 𝟚<!--c--></s:a>"])?;
    let xml = format!("{prolog}{root}");
    let units = match (utf16, u.arbitrary()?) {
        (false, _) => Units::Utf8,
        (true, false) => Units::Utf16Little,
        (true, true) => Units::Utf16Big,
    };
    Ok(units.encode(&xml))
}
