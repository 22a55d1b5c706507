//! What holds for every format's reader.

use std::io::Write;

use wireproof::{Annotation, Error, Options, Profile, Result};

use super::memory;

/// The three ways into one format's reader.
pub struct Reader<'a> {
    pub check: &'a dyn Fn(&[u8], Options) -> Result<()>,
    pub decode: &'a Decode<'a>,
    pub explain: &'a Explain<'a>,
}

type Decode<'a> = dyn Fn(&[u8], Options, &mut dyn Write) -> Result<()> + 'a;
type Explain<'a> = dyn Fn(&[u8], Options, &mut dyn FnMut(Annotation)) -> Result<()> + 'a;

/// Asserts that check, decode and explain agree within their memory bound, that offsets lie within
/// the input, and that other profiles take and decode alike whatever `strict` takes.
///
/// Returns the text form under each profile that gave one, `strict` first.
pub fn assert_agreement(reader: &Reader<'_>, input: &[u8]) -> Vec<(Profile, Vec<u8>)> {
    let mut decoded = Vec::new();
    for &profile in Profile::ALL {
        let outcome = run_profile(reader, input, profile);
        if let Some((Profile::Strict, strict)) = decoded.first() {
            let text = outcome.as_ref().unwrap_or_else(|e| panic!("only {profile} refuses: {e}"));
            assert_eq!(text, strict, "{profile} and strict decode differently");
        }
        decoded.extend(outcome.ok().map(|text| (profile, text)));
    }
    decoded
}

fn run_profile(reader: &Reader<'_>, input: &[u8], profile: Profile) -> Result<Vec<u8>> {
    let options = memory::options(profile);
    let checked = memory::bounded(input.len(), || (reader.check)(input, options));
    let mut text = Vec::new();
    let decoded = memory::bounded(input.len(), || (reader.decode)(input, options, &mut text));
    let explained = memory::bounded(input.len(), || {
        (reader.explain)(input, options, &mut |annotation| assert_sound(&annotation, input))
    });
    assert_eq!(fault(&checked), fault(&explained), "check and explain disagree under {profile}");
    match &decoded {
        // Decoding alone refuses what a lenient profile passes but the text form cannot hold.
        Err(error) if !error.rule().applies(profile) => assert_ne!(profile, Profile::Strict),
        // The text form can be larger than the values that checking counts.
        Err(error) if error.rule().id() == "limit.output" => {}
        _ => assert_eq!(fault(&checked), fault(&decoded), "check and decode disagree: {profile}"),
    }
    assert!(text.len() as u64 <= memory::MAX_OUTPUT, "the output passed its limit");
    for error in [&checked, &decoded].into_iter().filter_map(|result| result.as_ref().err()) {
        assert_clear(error, input);
    }
    decoded.map(|()| text)
}

fn fault(result: &Result<()>) -> Option<(&'static str, u64)> {
    result.as_ref().err().map(|error| (error.rule().id(), error.offset()))
}

fn assert_sound(annotation: &Annotation, input: &[u8]) {
    assert!(input.get(annotation.span.clone()).is_some(), "{annotation:?} is outside the input");
    assert!(!annotation.meaning.contains(char::is_control), "{annotation:?} is not escaped");
}

/// Asserts that an error points into `input` and is safe to print.
pub fn assert_clear(error: &Error, input: &[u8]) {
    assert!(error.offset() <= input.len() as u64, "{error} is outside the input");
    assert!(!error.to_string().contains(char::is_control), "{error:?} is not escaped");
}
