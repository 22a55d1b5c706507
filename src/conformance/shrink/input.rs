//! An input of our own making, and what wireproof makes of it.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::conformance::{Class, Operation, Request, Vector};
use crate::{Annotation, Format, Limits, Profile, RuleKind};

/// Keeps generated inputs cheap for both decoders.
const MOST_OUTPUT: u64 = 1 << 20;

#[derive(Clone)]
pub(in crate::conformance) struct Input {
    pub format: Format,
    pub messages: Vec<Vec<u8>>,
    pub schema: Option<Value>,
    pub dictionary: Option<BTreeMap<u32, String>>,
}

impl Input {
    pub fn of(request: Request) -> Self {
        let Request { format, inputs: messages, schema, dictionary, .. } = request;
        Self { format, messages, schema, dictionary }
    }

    /// Orders inputs from simple to complex.
    pub fn size(&self) -> (usize, usize, u64) {
        let bytes = self.messages.iter().flatten();
        (bytes.clone().count(), self.messages.len(), bytes.map(|&byte| u64::from(byte)).sum())
    }

    pub fn request(&self) -> Request {
        Request {
            op: Operation::Decode,
            format: self.format,
            inputs: self.messages.clone(),
            dictionary: self.dictionary.clone(),
            schema: self.schema.clone(),
            limits: Some(Limits { max_output: MOST_OUTPUT, ..Limits::default() }),
        }
    }

    /// The annotations of each message, as far as they go.
    pub fn annotations(&self) -> Vec<Vec<Annotation>> {
        // A fault only ends the annotations; `to_vector` reports it.
        self.request().annotate(Profile::Strict).0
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
            "dictionary": self.dictionary,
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
