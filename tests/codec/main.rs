//! Detection, and input as people bring it.
#![cfg(feature = "conformance")]

mod detection;
mod memory;
mod pasted;
#[path = "../support/mod.rs"]
mod support;

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}
