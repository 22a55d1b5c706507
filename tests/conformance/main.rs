//! The vectors, the runner and the suite's commands.
#![cfg(feature = "cli")]

mod causes;
#[cfg(unix)]
mod commands;
mod comparing;
mod faulty;
mod files;
mod generated_docs;
mod hunting;
mod links;
#[cfg(unix)]
mod misbehaving;
#[cfg(unix)]
#[path = "../support/shell.rs"]
mod shell;
mod snapshots;
mod vectors;
mod verdicts;

use std::{io, num::NonZeroUsize};

use serde_json::{Value, json};
use wireproof::Profile;
use wireproof::conformance::{
    self, Adapter, Answer, Case, Demands, Greeting, Reference, Request, Results, Vector,
};

/// wireproof with its answers passed through a function, to stand in for another implementation.
struct Altered<F>(Reference, F);

fn altered(alter: impl Fn(&Request) -> Answer + Sync) -> impl Adapter {
    Altered(Reference::new(Profile::Strict), alter)
}

impl<F: Fn(&Request) -> Answer + Sync> Adapter for Altered<F> {
    fn greeting(&self) -> &Greeting {
        self.0.greeting()
    }

    fn ask(&self, request: &Request) -> io::Result<Answer> {
        Ok(self.1(request))
    }
}

fn right_answer(request: &Request) -> Answer {
    Reference::new(Profile::Strict).ask(request).unwrap()
}

fn run(adapter: &dyn Adapter, cases: &[Case], demands: Demands) -> Results {
    conformance::run(adapter, cases, demands, NonZeroUsize::MIN, &|_| {}).unwrap()
}

/// A vector with `fields`, and defaults for the rest.
fn vector(fields: Value) -> Vector {
    let mut all = json!({
        "id": "nbfs.test.case", "format": "nbfs", "class": "accept",
        "section": "none", "origin": "test",
    });
    all.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    serde_json::from_value(all).unwrap()
}

/// Fails with every complaint at once.
#[track_caller]
fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let all: Vec<_> = complaints.into_iter().collect();
    assert!(all.is_empty(), "{} complaints:\n{}", all.len(), all.join("\n"));
}
