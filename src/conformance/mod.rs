//! The vectors, and the runner that tests other implementations with them.

mod hex_text;
mod vector;

pub use vector::{Class, Vector, Xml, vector_lines, vectors};
