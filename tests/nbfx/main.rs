//! The binary XML reader and writer. The vectors are run by the `conformance` tests.
#![cfg(feature = "conformance")]

#[path = "../../examples/cartoon/mod.rs"]
mod cartoon;
mod costs;
mod editing;
mod edits_apply;
mod elements;
mod printing;
mod properties;
mod reading;
mod sessions;
#[path = "../../examples/shop/mod.rs"]
mod shop;
#[path = "../support/mod.rs"]
mod support;
mod value_types;
mod values;
mod well_formed;
mod writing;

use wireproof::nbfx::{Decoder, Dictionary, Encoder};
use wireproof::{Options, Result};

use support::unhex;

fn plain_decoder() -> Decoder {
    Decoder::new(Dictionary::empty(), Options::default())
}

fn soap_decoder() -> Decoder {
    Decoder::new(Dictionary::soap(), Options::default())
}

fn plain_encoder() -> Encoder {
    Encoder::new(Dictionary::empty(), Options::default())
}

fn decode(decoder: &mut Decoder, message: &[u8]) -> Result<String> {
    let mut xml = Vec::new();
    decoder.decode(message, &mut xml)?;
    Ok(String::from_utf8(xml).unwrap())
}

#[track_caller]
fn rule<T>(result: Result<T>) -> &'static str {
    result.err().expect("a refusal").rule().id()
}
