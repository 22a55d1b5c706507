//! The gzip reader and writer.
#![cfg(feature = "conformance")]

mod costs;
mod peers;
mod reading;
#[path = "../support/mod.rs"]
mod support;
mod writing;

use std::io::{self, Read};

use wireproof::{Error, Limits, Options, Profile, gzip};

fn with_max_output(bytes: u64) -> Options {
    let mut limits = Limits::default();
    limits.max_output = bytes;
    Options::new(Profile::Strict, limits)
}

fn member(plain: &[u8]) -> Vec<u8> {
    gzip::encode(plain, &gzip::Header::default(), 6).unwrap()
}

/// Compressible, with matches at every distance.
fn prose(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let words = std::iter::repeat_with(|| format!("item{} ", random.u16(..3000)));
    words.flat_map(String::into_bytes).take(length).collect()
}

/// The content and the fault from the streaming reader.
fn stream(source: impl Read, options: Options) -> (Vec<u8>, Option<Error>) {
    let mut content = Vec::new();
    let outcome = gzip::Reader::new(source, options).read_to_end(&mut content);
    (content, outcome.err().map(Error::from))
}

/// Gives one byte a read, and is interrupted before each.
struct Trickle<'a> {
    rest: &'a [u8],
    interrupted: bool,
}

fn trickle(rest: &[u8]) -> Trickle<'_> {
    Trickle { rest, interrupted: false }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.rest.read(&mut buffer[..1])
    }
}
