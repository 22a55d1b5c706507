//! Detection, and input as people bring it.
#![cfg(feature = "conformance")]

mod captures;
mod damage;
mod detection;
mod http;
mod laws;
mod memory;
#[path = "../../fuzz/src/packets.rs"]
mod packets;
mod pasted;
#[path = "../support/mod.rs"]
mod support;

use wireproof::codec::{Codec, Pipeline, Verdict};
use wireproof::{Error, Format, Options};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// What `decode` does with no flags.
fn unaided() -> Pipeline {
    Pipeline::new(Codec::new(Format::Nbfx, Options::default()).tolerant(true))
}

fn encode(format: Format, text: &str) -> Vec<u8> {
    Codec::new(format, Options::default()).encode(text.as_bytes()).unwrap()
}

#[derive(Debug)]
struct Decoded {
    printed: Vec<u8>,
    verdicts: Vec<Verdict>,
}

fn decode(mut pipeline: Pipeline, input: &[u8]) -> Decoded {
    let (mut printed, mut verdicts) = (Vec::new(), Vec::new());
    pipeline.decode(input.into(), &mut printed, &mut |verdict| verdicts.push(verdict)).unwrap();
    Decoded { printed, verdicts }
}

impl Decoded {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.printed).into()
    }

    /// The lines, but for the comments that say where each came from.
    fn messages(&self) -> Vec<String> {
        self.text().lines().filter(|line| !line.starts_with("<!-- ")).map(String::from).collect()
    }

    fn faults(&self) -> impl Iterator<Item = &Error> {
        self.verdicts.iter().filter_map(|verdict| verdict.fault.as_ref())
    }

    fn rules(&self) -> Vec<&'static str> {
        self.faults().map(|fault| fault.rule().id()).collect()
    }

    /// Every fault with its hint, and every notice.
    fn told(&self) -> String {
        let faults = self.faults().map(|it| format!("{it} {}\n", it.hint().unwrap_or_default()));
        faults.chain(self.verdicts.iter().map(|verdict| verdict.notices.join("\n"))).collect()
    }

    #[track_caller]
    fn valid(self) -> Self {
        assert!(self.rules().is_empty(), "{}", self.told());
        self
    }
}
