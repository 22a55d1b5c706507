//! One direction of a connection, written a message at a time.

use super::encoding::Syntax;
use super::record::Kind;
use super::{Encoding, Mode, Record, Writer, rules};
use crate::nbfx::{self, Dictionary, Encoder};
use crate::{Format, Limits, Options, Result};

/// Writes one direction of a connection. It does no I/O: each call returns the bytes to send.
///
/// A stream is [`open`](Self::open), messages, then [`end`](Self::end); another can follow on the
/// same connection. A call that fails gives no bytes and changes nothing.
///
/// ```
/// use wireproof::Options;
/// use wireproof::nmf::{Encoding, Mode, Outgoing};
///
/// let mut outgoing = Outgoing::receiver(Mode::Duplex, Encoding::NBFSE, Options::default());
/// assert_eq!(outgoing.open()?, b"\x0b");
/// assert_eq!(outgoing.message("<Ping/>")?, b"\x06\x09\x05\x04Ping\x42\x01\x01");
/// assert_eq!(outgoing.message("<Ping/>")?, b"\x06\x04\x00\x42\x01\x01");
/// assert_eq!(outgoing.end()?, b"\x07");
/// # Ok::<(), wireproof::Error>(())
/// ```
#[derive(Debug)]
pub struct Outgoing {
    /// An initiator's address; `None` for a receiver.
    via: Option<String>,
    mode: Mode,
    encoding: Encoding,
    options: Options,
    session_quota: u64,
    writer: Writer<Vec<u8>>,
    encoder: Encoder,
    warning: Option<&'static str>,
}

impl Outgoing {
    /// For a client of the endpoint at `via`. WCF pairs [`Mode::Duplex`] with [`Encoding::NBFSE`], and
    /// [`Mode::SingletonUnsized`] with [`Encoding::NBFS`].
    pub fn initiator(via: &str, mode: Mode, encoding: Encoding, options: Options) -> Self {
        Self { via: Some(via.into()), ..Self::receiver(mode, encoding, options) }
    }

    /// For a server, which replies in the mode and encoding that its client stated.
    pub fn receiver(mode: Mode, encoding: Encoding, options: Options) -> Self {
        Self {
            via: None,
            mode,
            encoding,
            options,
            session_quota: Limits::wcf().max_session,
            writer: Writer::new(Vec::new()),
            encoder: Encoder::new(Dictionary::soap(), options),
            warning: None,
        }
    }

    /// Sets the peer's `MaxSessionSize`. Names that would take the string tables past it are spelled
    /// out. The default is WCF's own, 2,048 bytes.
    #[must_use]
    pub fn session_quota(self, bytes: u64) -> Self {
        Self { session_quota: bytes, ..self }
    }

    /// Starts a stream: an initiator's preamble, or a receiver's acknowledgement of one.
    ///
    /// # Errors
    /// A stream is already open, the via is no URI of at most 2,048 bytes, or the encoding is text.
    pub fn open(&mut self) -> Result<Vec<u8>> {
        let Some(declared) = self.encoding.record() else {
            return Err(rules::UNSUPPORTED.at(0, format!("{} cannot be written", self.encoding)));
        };
        let mut records = vec![Record::PreambleAck];
        if let Some(via) = &self.via {
            let version = Record::Version { major: 1, minor: 0 };
            records = vec![version, Record::Mode(self.mode), Record::Via(via), declared];
            records.extend((self.mode != Mode::SingletonSized).then_some(Record::PreambleEnd));
        }
        // A trial keeps a bad via from leaving half a preamble behind.
        write_all(&mut Writer::new(Vec::new()), &records)?;
        let bytes = write_all(&mut self.writer, &records)?;
        if self.encoding.syntax == Syntax::Binary(Format::Nbfse) {
            self.encoder = Encoder::session(self.options).table_quota(self.session_quota);
        }
        Ok(bytes)
    }

    /// One message, from XML text.
    ///
    /// # Errors
    /// No message can come now, or the rule that the text breaks.
    pub fn message(&mut self, xml: &str) -> Result<Vec<u8>> {
        self.frame(|encoder| encoder.encode(xml))
    }

    /// One message, from typed calls.
    ///
    /// # Errors
    /// No message can come now, or as [`nbfx::Writer::finish`].
    pub fn message_with(&mut self, write: impl FnOnce(&mut nbfx::Writer<'_>)) -> Result<Vec<u8>> {
        self.frame(|encoder| {
            let mut writer = encoder.writer();
            write(&mut writer);
            writer.finish()
        })
    }

    /// Ends the stream.
    ///
    /// # Errors
    /// It cannot end now.
    pub fn end(&mut self) -> Result<Vec<u8>> {
        write_all(&mut self.writer, &[Record::End])
    }

    /// Ends a receiver's stream, or refuses a preamble, with the URI of an error.
    ///
    /// # Errors
    /// No fault can come now, or `uri` is no URI of at most 256 bytes.
    pub fn fault(&mut self, uri: &str) -> Result<Vec<u8>> {
        if self.via.is_some() {
            return Err(rules::UNEXPECTED_RECORD.at(0, "only a receiver sends a Fault"));
        }
        write_all(&mut self.writer, &[Record::Fault(uri)])
    }

    /// What a peer will have against a message so far.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        self.warning
    }

    fn frame(&mut self, encode: impl FnOnce(&mut Encoder) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        self.writer.admit(match self.mode {
            Mode::Duplex | Mode::Simplex => Kind::SizedEnvelope,
            Mode::SingletonUnsized => Kind::UnsizedEnvelope,
            Mode::SingletonSized => Kind::Message,
        })?;
        let mut message = encode(&mut self.encoder)?;
        self.warning = self.warning.or_else(|| self.encoder.warning(&message));
        if let Some(compression) = self.encoding.compression {
            message = compression.compress(&message)?;
        }
        let records: &[Record<'_>] = match self.mode {
            Mode::Duplex | Mode::Simplex => &[Record::SizedEnvelope(&message)],
            Mode::SingletonUnsized => {
                &[Record::UnsizedEnvelope, Record::DataChunk(&message), Record::Terminator]
            }
            Mode::SingletonSized => &[Record::Message(&message)],
        };
        write_all(&mut self.writer, records)
    }

    /// A whole stream of `messages`.
    pub(crate) fn stream(&mut self, messages: &[&str]) -> Result<Vec<u8>> {
        let mut stream = self.open()?;
        for (number, xml) in (1..).zip(messages) {
            let message = self.message(xml);
            stream.extend(message.map_err(|error| error.within(format!("message {number}")))?);
        }
        stream.extend(self.end()?);
        Ok(stream)
    }
}

fn write_all(writer: &mut Writer<Vec<u8>>, records: &[Record<'_>]) -> Result<Vec<u8>> {
    let written = records.iter().try_for_each(|&record| writer.write(record));
    let bytes = std::mem::take(writer.sink());
    written.map(|()| bytes)
}
