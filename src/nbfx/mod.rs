//! .NET binary XML: MC-NBFX, with the MC-NBFS dictionary and MC-NBFSE sessions.
//!
//! [`Decoder`] and [`Encoder`] convert whole messages and carry a session from one to the next.
//! [`Reader`] and [`Writer`] work with typed values, a node at a time, and [`Element`] reads by name.
//!
//! ```
//! use wireproof::Options;
//! use wireproof::nbfx::{Decoder, Dictionary, Encoder};
//!
//! let mut encoder = Encoder::new(Dictionary::soap(), Options::default());
//! let bytes = encoder.encode("<Envelope/>")?;
//! assert_eq!(bytes, [0x42, 0x02, 0x01]);
//!
//! let mut decoder = Decoder::new(Dictionary::soap(), Options::default());
//! assert_eq!(decoder.decode_to_string(&bytes)?, "<Envelope></Envelope>");
//! # Ok::<(), wireproof::Error>(())
//! ```

mod decoder;
mod dictionary;
mod elements;
mod encoder;
mod explain;
#[cfg(feature = "arbitrary")]
pub mod generate;
pub(crate) mod lossless;
mod mend;
mod placeholders;
mod read;
mod recent_names;
mod record_type;
pub(crate) mod rules;
mod service_bus;
mod value;
mod walk;
mod write;
mod xml;

pub use decoder::Decoder;
pub use dictionary::Dictionary;
pub use elements::{Content, Element};
pub use encoder::Encoder;
pub(crate) use mend::Mended;
pub(crate) use read::INT31;
pub use read::{Attribute, Event, Name, Reader};
pub(crate) use record_type::records;
pub use service_bus::Payload;
pub use value::{Items, Utf16, Value};
pub use write::{ArrayValues, Tag, Word, Writer};
pub use xml::{XmlStyle, Zone};
pub(crate) use xml::{is_white_space, tokens as xml_tokens};
