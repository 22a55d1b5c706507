//! The checks behind the fuzz targets, as plain functions that `cargo test` also replays.

pub mod agreement;
pub mod memory;
