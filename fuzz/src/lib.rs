//! The checks behind the fuzz targets, as plain functions that `cargo test` also replays.

mod adapter;
mod agreement;
mod detect;
mod fastser;
mod gzip;
mod layers;
mod memory;
mod minilzo;
mod nbfx;
mod nmf;
mod packets;
mod requests;
mod seeds;
mod session;

pub use requests::request;
pub use seeds::seeds;

/// Panics if the input shows a fault in wireproof.
pub type Check = fn(&[u8]);

macro_rules! targets {
    ($($module:ident: $($target:ident),+;)*) => {
        $(pub use self::$module::{$($target),+};)*

        /// Each target's name and check.
        pub const TARGETS: &[(&str, Check)] = &[$($((stringify!($target), $target)),+),*];
    };
}

targets! {
    adapter: adapter_reply;
    layers: capture;
    detect: detect;
    fastser: fastser_json, fastser_reader, fastser_writer;
    gzip: gzip_reader, gzip_writer;
    layers: http;
    minilzo: minilzo_reader, minilzo_writer;
    nbfx: nbfx_reader, nbfx_session, nbfx_text, nbfx_writer;
    nmf: nmf_reader, nmf_writer;
    layers: pasted;
}
