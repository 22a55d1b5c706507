//! Strict readers and writers for .NET wire formats.

#![deny(missing_docs)]

mod base;
pub mod codec;
#[cfg(feature = "conformance")]
pub mod conformance;
pub mod fastser;
pub mod gzip;
pub mod minilzo;
pub mod nbfx;
pub mod nmf;

pub use base::{
    Annotation, DateTime, DateTimeKind, Decimal, Error, Format, Guid, Limits, Options, Profile,
    Result, Rule, RuleKind, TimeSpan, UnrecognizedText,
};
