//! What every format shares: cursor, rules, errors, limits and .NET's value types.

mod annotation;
mod cursor;
mod error;
mod format;
pub(crate) mod limits;
pub(crate) mod listing;
mod options;
mod rule;
mod text;
mod values;
pub(crate) mod varint;
mod whole_messages;
pub(crate) mod words;

pub use annotation::Annotation;
pub(crate) use cursor::Cursor;
pub use error::{Error, Result, UnrecognizedText};
pub use format::Format;
pub(crate) use limits::Budget;
pub use limits::Limits;
pub use options::{Options, Profile};
pub(crate) use rule::rules;
pub use rule::{Rule, RuleKind};
#[cfg(feature = "conformance")]
pub(crate) use text::escaped;
pub(crate) use text::{json_error, json_error_from, printable, printed, quoted, text_position};
pub use values::{DateTime, DateTimeKind, Decimal, Guid, TimeSpan, Unrepresentable};
pub(crate) use values::{FRACTION_DIGITS, UNIX_EPOCH_SECONDS};
pub(crate) use whole_messages::WholeMessages;
