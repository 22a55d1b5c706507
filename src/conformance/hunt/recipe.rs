//! Where the inputs of a hunt come from.

use arbitrary::Unstructured;
use fastrand::Rng;

use super::{corpus, mutate::mutate};
use crate::conformance::shrink::Input;
use crate::{Format, fastser, gzip, minilzo, nbfx, nmf};

/// One input in so many is taken from the corpus.
const CORPUS_SHARE: u8 = 4;

/// The inputs for one format, in an order that the seed decides.
pub(super) struct Recipes {
    format: Format,
    random: Rng,
    /// The inputs of the corpus that have not had their turn.
    unused: Vec<Input>,
    is_first_round: bool,
}

impl Recipes {
    pub fn new(format: Format, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let unused = shuffled_corpus(format, &mut random);
        Self { format, random, unused, is_first_round: true }
    }

    /// Each input of the corpus is first tried as it is, and in later rounds damaged.
    pub fn next(&mut self) -> Recipe {
        let random = &mut self.random;
        if self.unused.is_empty() {
            (self.unused, self.is_first_round) = (shuffled_corpus(self.format, random), false);
        }
        let (base, is_damaged) = match self.unused.pop_if(|_| random.u8(..CORPUS_SHARE) == 0) {
            Some(input) => (Base::Kept(input), !self.is_first_round),
            None => {
                let mut entropy = vec![0; 16 << random.u8(..6)];
                random.fill(&mut entropy);
                (Base::Generated(self.format, entropy), random.bool())
            }
        };
        Recipe { base, damage: is_damaged.then(|| random.u64(..)) }
    }
}

fn shuffled_corpus(format: Format, random: &mut Rng) -> Vec<Input> {
    let mut inputs = corpus::inputs(format);
    random.shuffle(&mut inputs);
    inputs
}

/// Everything that decides one input.
pub(super) struct Recipe {
    pub base: Base,
    /// The seed of the damage done afterwards, if any.
    pub damage: Option<u64>,
}

pub(super) enum Base {
    /// What the format's generator of valid documents makes of these bytes.
    Generated(Format, Vec<u8>),
    Kept(Input),
}

impl Recipe {
    pub fn make(&self) -> Option<Input> {
        let mut input = match &self.base {
            Base::Generated(format, entropy) => generate(*format, &mut Unstructured::new(entropy))?,
            Base::Kept(input) => input.clone(),
        };
        if let Some(seed) = self.damage {
            mutate(input.messages.last_mut()?, &mut Rng::with_seed(seed));
        }
        Some(input)
    }
}

fn generate(format: Format, u: &mut Unstructured<'_>) -> Option<Input> {
    let mut schema = None;
    let messages = match format {
        Format::Nbfx | Format::Nbfs | Format::Nbfse => nbfx::generate::messages(u, format).ok()?,
        Format::Nmf => vec![nmf::generate::stream(u).ok()?],
        Format::Minilzo => vec![minilzo::generate::stream(u).ok()?],
        Format::Gzip => vec![gzip::generate::stream(u).ok()?],
        Format::Fastser => {
            let (layout, bytes) = fastser::generate::stream(u).ok()?;
            schema = Some(serde_json::from_str(&layout.to_json()).ok()?);
            vec![bytes]
        }
    };
    Some(Input { format, messages, schema, dictionary: None })
}
