//! net.tcp framing (MC-NMF): one direction of a connection, and the messages in it.
//!
//! [`Decoder`] and [`encode`] go between a stream and its messages as XML. [`Reader`] and
//! [`Writer`] work a record at a time, and leave the messages as bytes. For a program on a socket,
//! [`Incoming`] takes bytes as they arrive and [`Outgoing`] gives those of a message at a time.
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
mod framer;
#[cfg(feature = "arbitrary")]
pub mod generate;
mod grammar;
mod guess;
mod incoming;
pub mod known_encoding;
pub(crate) mod lossless;
mod messages;
mod outgoing;
mod payload;
mod pieces;
mod reader;
mod record;
pub(crate) mod rules;
mod task;
mod text;
mod uri;
mod writer;

use std::io::Write;

pub(crate) use decoder::READ_BYTES;
pub use decoder::{Decoder, Summary};
pub use encoding::Encoding;
pub(crate) use explain::records;
pub use incoming::{Event, Incoming, Message};
pub use outgoing::Outgoing;
pub use reader::Reader;
pub use record::{Mode, Record};
pub use writer::Writer;

use crate::{Annotation, Options, Result};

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
/// names the endpoint, else the receiver's. The string tables fill up to `max_session`; a stock
/// WCF peer needs that at 2,048, as [`Outgoing`] has it.
///
/// # Errors
/// `via` is not an absolute URI of at most 2,048 bytes, or a message cannot be encoded.
pub fn encode(messages: &[&str], via: Option<&str>, options: Options) -> Result<Vec<u8>> {
    duplex(via, Encoding::NBFSE, options).session_quota(u64::MAX).stream(messages)
}

pub(crate) fn duplex(via: Option<&str>, encoding: Encoding, options: Options) -> Outgoing {
    match via {
        Some(via) => Outgoing::initiator(via, Mode::Duplex, encoding, options),
        None => Outgoing::receiver(Mode::Duplex, encoding, options),
    }
}
