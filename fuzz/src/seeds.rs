//! First inputs for each target, made from the vectors.

use wireproof::Format;
use wireproof::codec::{ByteText, Codec, Compression};
use wireproof::conformance::{Case, Vector, vectors};

use super::{adapter, fastser, layers, nbfx};

/// Longer inputs slow a fuzzer down more than they teach it.
const LONGEST: usize = 4096;
/// One vector in so many is also written in other forms.
const SPARSE: usize = 12;

/// Each seed, with the name of its target.
pub fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    let mut seeds = [adapter::seeds(), fastser::seeds(), layers::seeds()].concat();
    for (index, vector) in vectors().iter().enumerate() {
        let bytes = vector.inputs().join(&nbfx::MESSAGE_SEPARATOR[..]);
        seeds.extend(targets(vector.format).iter().map(|&target| (target, bytes.clone())));
        if vector.format.is_binary_xml() {
            seeds.extend(vector.source_text.clone().map(|text| ("nbfx_text", text.into_bytes())));
        }
        if index % SPARSE == 0 {
            seeds.extend(other_forms(vector, &bytes));
        }
    }
    seeds.retain(|(_, seed)| (1..=LONGEST).contains(&seed.len()));
    seeds
}

/// To a writer's target any bytes are a series of choices.
fn targets(format: Format) -> &'static [&'static str] {
    match format {
        Format::Nbfx | Format::Nbfs => &["nbfx_reader", "nbfx_writer"],
        Format::Nbfse => &["nbfx_session"],
        Format::Nmf => &["nmf_reader", "nmf_writer"],
        Format::Minilzo => &["minilzo_reader", "minilzo_writer"],
        Format::Gzip => &["gzip_reader", "gzip_writer"],
        _ => &["fastser_writer"],
    }
}

fn other_forms(vector: &Vector, bytes: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let mut brought = vec![bytes.to_vec()];
    brought.extend(Compression::ALL.iter().flat_map(|layer| layer.compress(bytes)));
    brought.extend([ByteText::Hex, ByteText::Base64].map(|form| form.print(bytes).into_bytes()));
    let mut forms: Vec<_> = brought.into_iter().map(|seed| ("detect", seed)).collect();
    let mut json = Vec::new();
    if vector.format == Format::Nmf
        && Codec::new(Format::Nmf, Default::default()).explain_json(bytes, &mut json).is_ok()
    {
        forms.push(("nmf_reader", json));
    }
    if vector.format.is_binary_xml()
        && let Ok(mut codec) = Case::new(vector).request().codec(Default::default())
    {
        let (mut xml, mut json) = (Vec::new(), Vec::new());
        let _ = (codec.clone().decode(bytes, &mut xml), codec.explain_json(bytes, &mut json));
        forms.extend([("nbfx_text", xml), ("nbfx_text", json)]);
    }
    forms
}
