//! The inputs of a hunt, and what wireproof makes of them.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use serde_json::{Value, json};

use super::mutate::mutate;
use crate::conformance::{Class, Operation, Request, Vector};
use crate::{Annotation, Format, Limits, Profile, RuleKind, fastser, gzip, minilzo, nbfx, nmf};

/// Keeps generated inputs cheap for both decoders.
const MOST_OUTPUT: u64 = 1 << 20;

/// Everything that decides one input.
#[derive(Clone)]
pub(super) struct Recipe {
    /// What the format's generator of valid documents draws on.
    pub entropy: Vec<u8>,
    /// The seed of the damage done afterwards, if any.
    pub damage: Option<u64>,
}

impl Recipe {
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let mut entropy = vec![0; 16 << random.u8(..6)];
        random.fill(&mut entropy);
        Self { entropy, damage: random.bool().then(|| random.u64(..)) }
    }

    pub fn make(&self, format: Format) -> Option<Input> {
        let u = &mut Unstructured::new(&self.entropy);
        let mut schema = None;
        let mut messages = match format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => {
                nbfx::generate::messages(u, format).ok()?
            }
            Format::Nmf => vec![nmf::generate::stream(u).ok()?],
            Format::Minilzo => vec![minilzo::generate::stream(u).ok()?],
            Format::Gzip => vec![gzip::generate::stream(u).ok()?],
            Format::Fastser => {
                let (layout, bytes) = fastser::generate::stream(u).ok()?;
                schema = Some(serde_json::from_str(&layout.to_json()).ok()?);
                vec![bytes]
            }
        };
        if let Some(seed) = self.damage {
            mutate(messages.last_mut()?, &mut fastrand::Rng::with_seed(seed));
        }
        Some(Input { format, messages, schema })
    }
}

#[derive(Clone)]
pub(super) struct Input {
    pub format: Format,
    pub messages: Vec<Vec<u8>>,
    pub schema: Option<Value>,
}

impl Input {
    /// Orders inputs from simple to complex.
    pub fn size(&self) -> (usize, usize, u64) {
        let bytes = self.messages.iter().flatten();
        (bytes.clone().count(), self.messages.len(), bytes.map(|&byte| u64::from(byte)).sum())
    }

    fn request(&self) -> Request {
        Request {
            op: Operation::Decode,
            format: self.format,
            inputs: self.messages.clone(),
            dictionary: None,
            schema: self.schema.clone(),
            limits: Some(Limits { max_output: MOST_OUTPUT, ..Limits::default() }),
        }
    }

    /// The annotations of each message, as far as they go.
    pub fn annotations(&self) -> Vec<Vec<Annotation>> {
        let Ok(mut codec) = self.request().codec(Profile::Strict) else { return Vec::new() };
        let explain = |message: &Vec<u8>| {
            let mut all = Vec::new();
            // A fault only ends the annotations; `to_vector` reports it.
            let _ = codec.explain(message, &mut |annotation| all.push(annotation));
            all
        };
        self.messages.iter().map(explain).collect()
    }

    /// The families of the records in the input. Elements count only if there is nothing else.
    pub fn telling_records(&self) -> BTreeSet<String> {
        let families = self.annotations().concat().into_iter().map(|it| family(it.record));
        let (elements, others): (BTreeSet<_>, _) = families.partition(|it| it.ends_with("Element"));
        if others.is_empty() { elements } else { others }
    }

    /// The input as a vector with wireproof's verdict, unless it only runs into a limit.
    pub fn to_vector(&self) -> Option<Vector> {
        let request = self.request();
        let checksum = crc32fast::hash(request.to_line(0).as_bytes());
        let messages: Vec<_> = self.messages.iter().map(hex::encode).collect();
        let mut vector = json!({
            "id": format!("{}.hunt.{checksum:08x}", self.format),
            "format": self.format,
            "class": Class::Accept,
            "schema": self.schema,
            "section": "wireproof hunt",
            "origin": concat!("wireproof ", env!("CARGO_PKG_VERSION")),
        });
        match self.format {
            Format::Nbfse if !messages.is_empty() => vector["messages"] = json!(messages),
            _ => vector["hex"] = json!(messages.first()?),
        }
        let outputs = match request.convert(Profile::Strict) {
            Ok(outputs) => {
                let mut records = self.annotations().concat().into_iter().map(|it| it.record);
                vector["covers"] = json!(records.rfind(|&name| name != "EndElement"));
                Some(outputs)
            }
            Err(error) if error.rule().kind() == RuleKind::Limit => return None,
            Err(error) => record_fault(&mut vector, &request, &error),
        };
        if let Some(outputs) = outputs {
            let (field, value) = expected_value(self.format, outputs)?;
            vector[field] = value;
        }
        serde_json::from_value(vector).ok()
    }
}

/// A record's name without what only tells its variants apart: letter, width and closing.
fn family(record: &str) -> String {
    let name = record.trim_end_matches("WithEndElement");
    if name.starts_with("Prefix") {
        name.trim_end_matches(char::is_uppercase).to_owned()
    } else {
        name.replace(char::is_numeric, "")
    }
}

/// Fills in what `strict` found. Returns the output of a profile that decodes the input anyway.
fn record_fault(
    vector: &mut Value,
    request: &Request,
    error: &crate::Error,
) -> Option<Vec<Vec<u8>>> {
    let checks = |&profile: &Profile| {
        let check = |mut codec: crate::codec::Codec| {
            request.inputs.iter().try_for_each(|it| codec.check(it))
        };
        // What stops only at a limit may be valid.
        let outcome = request.codec(profile).and_then(check);
        outcome.err().is_none_or(|error| error.rule().kind() == RuleKind::Limit)
    };
    let lenient: Vec<_> = Profile::ALL.iter().copied().filter(checks).collect();
    vector["rule"] = json!(error.rule().id());
    vector["offset"] = json!(error.offset());
    vector["accepted_by"] = json!(lenient);
    vector["class"] = json!(if lenient.is_empty() { Class::Refuse } else { Class::Open });
    if !lenient.is_empty() {
        vector["outcomes"] = json!([Class::Accept, Class::Refuse]);
    }
    lenient.into_iter().find_map(|profile| request.convert(profile).ok())
}

fn expected_value(format: Format, outputs: Vec<Vec<u8>>) -> Option<(&'static str, Value)> {
    let document =
        |output: &[u8]| Some(str::from_utf8(output).ok()?.strip_suffix('\n')?.to_owned());
    let whole = outputs.concat();
    Some(match format {
        Format::Nbfx | Format::Nbfs => ("xml", document(&whole)?.into()),
        Format::Nbfse => ("xml", outputs.iter().map(|it| document(it)).collect::<Option<_>>()?),
        // The text form does not mark where a message ends, and comparing does not need it.
        Format::Nmf if whole.is_empty() => ("xml", json!([])),
        Format::Nmf => ("xml", json!([document(&whole)?])),
        Format::Fastser => {
            ("ops", serde_json::from_slice::<Value>(&whole).ok()?.get("ops")?.clone())
        }
        Format::Minilzo | Format::Gzip => ("plain_hex", hex::encode(whole).into()),
    })
}
