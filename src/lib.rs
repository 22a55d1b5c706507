//! Strict readers and writers for .NET wire formats.
//!
//! | Module | Format |
//! |---|---|
//! | [`nbfx`] | WCF binary XML: MC-NBFX, MC-NBFS and MC-NBFSE |
//! | [`nmf`] | net.tcp framing: MC-NMF |
//! | [`fastser`] | the FastSerializer stream |
//! | [`minilzo`] | FastSerializer's compression container |
//! | [`gzip`] | gzip with a stored file name |
//! | [`codec`] | any of them, chosen at run time or detected |
//!
//! Every reader takes [`Options`]: a [`Profile`] and [`Limits`]. Every refusal is an [`Error`] that
//! names its [`Rule`] and the offset of the fault.
//!
//! ```
//! use wireproof::{Format, Options, codec::Codec};
//!
//! let error = Codec::new(Format::Nbfs, Options::default()).check(b"\x42\x82\x00\x01").unwrap_err();
//! assert_eq!((error.rule().id(), error.offset()), ("nbfx.varint.padded", 1));
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `arbitrary` | a `generate` module in each format, which makes valid input for fuzzing any decoder |
//! | `conformance` | that, and the module of that name: the vectors and their runner |
//! | `cli`, the default | those, and the `wireproof` command |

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
    Result, Rule, RuleKind, TimeSpan, UnrecognizedText, Unrepresentable,
};
