//! Helpers shared by the test binaries; each uses only some of them.
#![allow(dead_code)]

use arbitrary::Unstructured;

/// Runs `property` on `cases` inputs. The seeds are fixed, so a failure repeats.
pub fn for_seeded_inputs(
    cases: u64,
    property: impl Fn(&mut Unstructured) -> arbitrary::Result<()>,
) {
    let mut completed = 0;
    for seed in 0..cases {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut entropy = vec![0; 16 << (seed % 9)];
        random.fill(&mut entropy);
        let run = std::panic::AssertUnwindSafe(|| property(&mut Unstructured::new(&entropy)));
        let outcome =
            std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("seed {seed} failed"));
        completed += u64::from(outcome.is_ok());
    }
    assert!(completed > cases / 2, "only {completed} of {cases} inputs reached the property");
}

/// Bytes from hex digits, with any white space between them.
pub fn unhex(text: &str) -> Vec<u8> {
    hex::decode(text.split_whitespace().collect::<String>()).expect("hex digits")
}
