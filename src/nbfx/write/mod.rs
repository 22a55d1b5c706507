//! From values to bytes.

mod emitter;
mod exact;
mod namespaces;
mod payload;
mod root_array;
mod tag;
mod writer;

pub(super) use emitter::{Emitter, Spelling};
pub(super) use exact::parse_exactly;
pub use payload::ArrayValues;
pub(super) use payload::write_payload;
pub(super) use root_array::merge_roots;
pub use tag::{Tag, Word};
pub use writer::Writer;
