//! The document of `explain --json`: a heading, then one record a line.

mod read;
mod write;

pub(crate) use read::Listing;
pub(crate) use write::ListingWriter;
