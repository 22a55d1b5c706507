//! A receiver's stream does not state its encoding, so its first message has to show it.

use super::encoding::{Charset, Encoding, Syntax};
use super::payload::{Payloads, Settings};
use super::{task::Task, text::Text};
use crate::base::Budget;
use crate::gzip::{Wrapping, inflate_held};
use crate::{Format, Profile};

/// No binary XML message, string table or XML text can begin so.
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// An MTOM message begins with its MIME headers.
pub(super) fn is_mtom(first: &[u8]) -> bool {
    const HEADER: &[u8] = b"MIME-Version:";
    first.get(..HEADER.len()).is_some_and(|start| start.eq_ignore_ascii_case(HEADER))
}

/// How well bytes read under one syntax, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    FailsAt(u64),
    /// It ranks below `Strict`, so that every profile reads alike whatever `strict` accepts.
    Lenient,
    Strict,
}

/// The encoding under which `first` is valid; failing that, the one under which most of it is.
pub(super) fn encoding(first: &[u8], chunked: bool, settings: &Settings) -> Encoding {
    let inflated = |compression| {
        inflate_held(
            compression,
            first,
            settings.options,
            &mut Budget::new(&settings.options.limits),
        )
    };
    let likeliest = |plain: &[u8]| likeliest_syntax(plain, chunked, settings);
    if first.starts_with(&GZIP_MAGIC) {
        let (syntax, _) = likeliest(&inflated(Wrapping::Gzip).unwrap_or_default());
        return Encoding { syntax, compression: Some(Wrapping::Gzip) };
    }
    let (syntax, bare_fit) = likeliest(first);
    if bare_fit != Fit::Strict
        && let Ok(plain) = inflated(Wrapping::Bare)
        && let (syntax, inflated_fit) = likeliest(&plain)
        && inflated_fit > bare_fit
    {
        return Encoding { syntax, compression: Some(Wrapping::Bare) };
    }
    Encoding { syntax, compression: None }
}

fn likeliest_syntax(plain: &[u8], chunked: bool, settings: &Settings) -> (Syntax, Fit) {
    let [nbfs, nbfse] = [Format::Nbfs, Format::Nbfse].map(Syntax::Binary);
    let text = Text::is_likely(plain).then_some(Syntax::Text(Charset::Unstated));
    // WCF has a session exactly when it does not send in chunks.
    let (usual, others) = match settings.format {
        Some(format) => (Syntax::Binary(format), [None, None]),
        None if chunked => (nbfs, [Some(nbfse), text]),
        None => (nbfse, [Some(nbfs), text]),
    };
    let mut best = (usual, fit(usual, plain, settings));
    for syntax in others.into_iter().flatten() {
        if best.1 == Fit::Strict {
            break;
        }
        let fit = fit(syntax, plain, settings);
        if fit > best.1 {
            best = (syntax, fit);
        }
    }
    best
}

fn fit(syntax: Syntax, plain: &[u8], settings: &Settings) -> Fit {
    let check = |profile| {
        let mut settings = settings.clone();
        settings.options.profile = profile;
        let mut payloads = Payloads::new(Encoding { syntax, compression: None }, &settings);
        payloads.read_plain(plain, &settings, Task::Check)
    };
    if check(Profile::Strict).is_ok() {
        return Fit::Strict;
    }
    check(settings.options.profile)
        .map_or_else(|error| Fit::FailsAt(error.offset()), |()| Fit::Lenient)
}
