//! The API for Rust programs: one method for each of the original's calls.

mod element;
mod owned;
mod reader;
pub mod surrogates;
mod writer;

pub use element::{Element, Optimizable, Primitive};
pub use owned::{OwnedData, Surrogate};
pub use reader::Reader;
