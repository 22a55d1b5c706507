//! The one reader. `Source` holds a stream's state and reads single fields. `Walker` strings them
//! together without recursion, and tells a [`Consumer`] what it meets.

mod arrays;
mod document;
mod events;
mod lists;
mod ops;
mod scalars;
mod source;
mod tables;
mod tagged;
mod walker;

pub(crate) use document::version_notice;
pub(super) use document::{detect, read_stream};
pub(super) use events::{Check, Consumer, Head, Mark, Packed, Record, Site, TokenUse};
pub(super) use source::{Source, unexpected};
pub(super) use walker::Walker;
