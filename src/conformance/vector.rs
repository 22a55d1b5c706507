//! One test case, and the built-in suite of them.

use std::{collections::BTreeMap, fmt, slice, sync::LazyLock};

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::{Unreadable, hex_text, text::without_bom};
use crate::{Format, Limits, Profile};

/// The built-in vectors of one format, as JSON lines.
pub(super) const fn vector_lines(format: Format) -> &'static str {
    match format {
        Format::Nbfx => include_str!("../../spec-vectors/nbfx.jsonl"),
        Format::Nbfs => include_str!("../../spec-vectors/nbfs.jsonl"),
        Format::Nbfse => include_str!("../../spec-vectors/nbfse.jsonl"),
        Format::Nmf => include_str!("../../spec-vectors/nmf.jsonl"),
        Format::Fastser => include_str!("../../spec-vectors/fastser.jsonl"),
        Format::Minilzo => include_str!("../../spec-vectors/minilzo.jsonl"),
        Format::Gzip => include_str!("../../spec-vectors/gzip.jsonl"),
    }
}

/// Every built-in vector, format by format.
pub fn vectors() -> &'static [Vector] {
    static ALL: LazyLock<Vec<Vector>> = LazyLock::new(|| {
        let lines = Format::ALL.iter().flat_map(|&format| vector_lines(format).lines());
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|e| panic!("{e}: {line}"));
        lines.map(parse).collect()
    });
    &ALL
}

/// Reads a file of vectors, one JSON object a line.
///
/// # Errors
/// Names the first line that is no vector.
pub fn parse_vectors(lines: &[u8]) -> Result<Vec<Vector>, Unreadable> {
    let numbered = (1..).zip(without_bom(lines).split(|&byte| byte == b'\n'));
    let parse = |(number, line): (usize, &[u8])| {
        let fault = |why: &dyn fmt::Display| Unreadable::new(format_args!("line {number}: {why}"));
        let vector: Vector = serde_json::from_slice(line).map_err(|why| fault(&why))?;
        vector.flaw().map_or(Ok(vector), |why| Err(fault(&why)))
    };
    numbered.filter(|(_, line)| !line.trim_ascii().is_empty()).map(parse).collect()
}

/// One input and what a decoder must make of it: a line of `spec-vectors/<format>.jsonl`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Vector {
    /// The permanent id, such as `gzip.crc.one-bit`.
    pub id: String,
    /// The wire format.
    pub format: Format,
    /// What every decoder must do with the input.
    pub class: Class,
    /// The record type or type code chiefly shown.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covers: Option<String>,
    /// The rule that the `strict` profile reports, if it refuses the input.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// Where `strict` reports the rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<u64>,
    /// The id of a valid vector that differs only in the one fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twin: Option<String>,
    /// The profiles that accept the input although `strict` refuses it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub accepted_by: Vec<Profile>,
    /// The allowed outcomes of an open vector: [`Class::Accept`], [`Class::Refuse`] or both.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<Class>,
    /// Whether only XML well-formedness demands the refusal.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub xml_only: bool,
    /// Whether no encoder is asked for the value, which the original writer would alter or refuse.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub decode_only: bool,
    /// The input, unless it is in `messages` or `source_text`.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "hex_text::optional")]
    pub hex: Option<Vec<u8>>,
    /// The input of an `nbfse` vector: consecutive messages of one session.
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "hex_text::list")]
    pub messages: Vec<Vec<u8>>,
    /// A text form that an encoder must refuse.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source_text: Option<String>,
    /// The strings that an `nbfx` input refers to, by id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dictionary: Option<BTreeMap<u32, String>>,
    /// The schema document of a `fastser` input.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<Value>,
    /// The limits to read under, if not the defaults.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "changed_limits")]
    pub limits: Option<Limits>,
    /// The expected text, exactly as .NET 9 prints it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub xml: Option<Xml>,
    /// The expected `ops` array of a `fastser` input, with values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ops: Option<Value>,
    /// The expected content of a `gzip` or `minilzo` input.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "hex_text::optional")]
    pub plain_hex: Option<Vec<u8>>,
    /// The name stored in the first `gzip` member.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The document and section that settle the case.
    pub section: String,
    /// Where the expected result comes from: `specification`, or a real implementation.
    pub origin: String,
    /// A short remark.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// What every decoder must do with a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    /// Accept it and give the expected value.
    Accept,
    /// Refuse it.
    Refuse,
    /// Either: the sources disagree, or it is a matter of limits or policy.
    Open,
}

impl Class {
    /// The name in a vector.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Accept => "accept",
            Self::Refuse => "refuse",
            Self::Open => "open",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The expected XML of a vector.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Xml {
    /// The one document of an `nbfx` or `nbfs` input.
    Document(String),
    /// One document for each message of an `nbfse` or `nmf` input.
    Messages(Vec<String>),
}

impl Xml {
    /// The documents in order.
    pub fn documents(&self) -> &[String] {
        match self {
            Self::Document(document) => slice::from_ref(document),
            Self::Messages(documents) => documents,
        }
    }
}

impl Vector {
    /// The bytes to decode: one input, the messages of a session, or none for `source_text`.
    pub fn inputs(&self) -> &[Vec<u8>] {
        self.hex.as_ref().map_or(&self.messages, slice::from_ref)
    }

    /// The bytes of its input.
    pub(super) fn size(&self) -> usize {
        let text = self.source_text.as_ref().map_or(0, String::len);
        text + self.inputs().iter().map(Vec::len).sum::<usize>()
    }

    /// What the vector is about: its rule, or else the record type that it covers.
    pub fn topic(&self) -> &str {
        self.rule.as_deref().or(self.covers.as_deref()).unwrap_or(self.format.name())
    }

    /// Whether checking under `profile` accepts the input.
    pub fn is_accepted_by(&self, profile: Profile) -> bool {
        self.rule.is_none() || self.accepted_by.contains(&profile)
    }

    /// What would keep the runner from judging with this vector.
    fn flaw(&self) -> Option<&'static str> {
        let count = |present: [bool; 3]| present.into_iter().filter(|&is| is).count();
        let inputs = [self.hex.is_some(), !self.messages.is_empty(), self.source_text.is_some()];
        let values = [self.xml.is_some(), self.ops.is_some(), self.plain_hex.is_some()];
        let in_id = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b'-');
        if self.id.is_empty() || !self.id.bytes().all(in_id) {
            Some("an id consists of a-z, 0-9, '.' and '-'")
        } else if count(inputs) != 1 {
            Some("a vector has exactly one of hex, messages and source_text")
        } else if self.class == Class::Accept && count(values) != 1 {
            Some("a vector to accept has exactly one of xml, ops and plain_hex")
        } else if (self.class == Class::Open) == self.outcomes.is_empty() {
            Some("an open vector, and no other, lists its outcomes")
        } else {
            None
        }
    }
}

/// Writes only the limits that differ from the defaults.
pub(super) fn changed_limits<S: Serializer>(
    limits: &Option<Limits>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let to_value = |limits| serde_json::to_value(limits).map_err(serde::ser::Error::custom);
    let (mut fields, defaults) = (to_value(*limits)?, to_value(Some(Limits::default()))?);
    if let Value::Object(fields) = &mut fields {
        fields.retain(|name, value| defaults[name] != *value);
    }
    fields.serialize(serializer)
}
