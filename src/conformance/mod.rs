//! The vectors, and the runner that tests other implementations with them.
//!
//! `wireproof conform` is built on this module. A decoder written in Rust can also be tested in
//! process, by implementing [`Adapter`]:
//!
//! ```
//! use std::{io, num::NonZeroUsize};
//! use wireproof::Format;
//! use wireproof::conformance::{self, Adapter, Answer, Demands, Greeting, Request};
//!
//! struct RefusesAll(Greeting);
//!
//! impl Adapter for RefusesAll {
//!     fn greeting(&self) -> &Greeting {
//!         &self.0
//!     }
//!
//!     fn ask(&self, _: &Request) -> io::Result<Answer> {
//!         Ok(Answer::Refuse("no".into()))
//!     }
//! }
//!
//! let adapter = RefusesAll(Greeting::new("refuses all", &[Format::Gzip], &[]));
//! let cases = conformance::cases(conformance::vectors());
//! let results = conformance::run(&adapter, &cases, Demands::default(), NonZeroUsize::MIN, &|_| {})?;
//! assert!(results.objection().is_some());
//! # Ok::<(), io::Error>(())
//! ```

mod adapter;
mod case;
mod cause;
mod compare;
mod export;
mod hex_text;
mod hunt;
mod known_failures;
mod protocol;
mod recast;
mod report;
mod results;
mod runner;
mod shrink;
mod text;
mod vector;

pub use adapter::{Adapter, LongLived, OneShot, Program, Reference, stop_adapters};
pub use case::{Case, Demands, cases};
pub use export::{export, suite_version};
pub use hunt::Hunt;
pub use known_failures::KnownFailures;
pub use protocol::{Answer, Capability, Greeting, Operation, Request};
pub use recast::recast;
pub use report::{TextReport, describe, write_html, write_junit, write_markdown};
pub use results::{CaseResult, Finding, Results, Status};
pub use runner::{run, run_and_shrink};
pub use text::Unreadable;
pub use vector::{Class, Vector, Xml, parse_vectors, vectors};
