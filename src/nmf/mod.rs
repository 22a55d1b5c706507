//! net.tcp framing (MC-NMF): one direction of a connection, and the messages in it.
//!
//! [`Decoder`] and [`encode`] go between a stream and its messages as XML. [`Reader`] and
//! [`Writer`] work a record at a time, and leave the messages as bytes.
//!
//! ```
//! use wireproof::{Options, nmf};
//!
//! let options = Options::default();
//! let stream = nmf::encode(&["<Ping>1</Ping>", "<Ping>2</Ping>"], Some("net.tcp://host/"), options)?;
//!
//! let mut xml = Vec::new();
//! let summary = nmf::Decoder::new(options).decode(&stream, &mut xml)?;
//! assert_eq!(xml, b"<Ping>1</Ping>\n<Ping>2</Ping>\n");
//! assert_eq!(summary.messages, 2);
//! # Ok::<(), wireproof::Error>(())
//! ```

mod content_type;
mod decoder;
mod encoding;
mod explain;
#[cfg(feature = "arbitrary")]
pub mod generate;
mod grammar;
mod guess;
mod message;
mod payload;
mod reader;
mod record;
pub(crate) mod rules;
mod task;
mod text;
mod writer;

use std::io::Write;

pub use decoder::{Decoder, Summary};
pub(crate) use explain::records;
pub use reader::Reader;
pub use record::{Mode, Record};
pub use writer::Writer;

use crate::{Annotation, Options, Result, nbfx};

/// Validates the framing and the messages, as [`Decoder::check`] does.
///
/// # Errors
/// The first rule that the input breaks.
pub fn check(input: &[u8], options: Options) -> Result<()> {
    Decoder::new(options).check(input).map(drop)
}

/// Prints each message as XML and a newline, as [`Decoder::decode`] does.
///
/// # Errors
/// As [`Decoder::decode`].
pub fn decode(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    Decoder::new(options).decode(input, out).map(drop)
}

/// Describes every record, as [`Decoder::explain`] does.
///
/// # Errors
/// As [`check`].
pub fn explain(input: &[u8], options: Options, note: &mut dyn FnMut(Annotation)) -> Result<()> {
    Decoder::new(options).explain(input, note).map(drop)
}

/// Frames XML `messages` as one direction of a duplex `nbfse` session: the initiator's if `via`
/// names the endpoint, else the receiver's.
///
/// # Errors
/// `via` is not an absolute URI of at most 2,048 bytes, or a message cannot be encoded.
pub fn encode(messages: &[&str], via: Option<&str>, options: Options) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new());
    let preamble: &[Record<'_>] = match via {
        Some(via) => &[
            Record::Version { major: 1, minor: 0 },
            Record::Mode(Mode::Duplex),
            Record::Via(via),
            Record::KnownEncoding(encoding::NBFSE),
            Record::PreambleEnd,
        ],
        None => &[Record::PreambleAck],
    };
    preamble.iter().try_for_each(|&record| writer.write(record))?;
    let mut session = nbfx::Encoder::session(options);
    for (number, xml) in (1..).zip(messages) {
        let message =
            session.encode(xml).map_err(|error| error.within(format!("message {number}")))?;
        writer.write(Record::SizedEnvelope(&message))?;
    }
    writer.write(Record::End)?;
    writer.finish()
}
