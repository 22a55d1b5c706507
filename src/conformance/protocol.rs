//! What the runner and an adapter say to each other. `docs/adapter-protocol.md` is the reference.

use std::{collections::BTreeMap, fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Unreadable, hex_text, text::from_versioned_json, vector::changed_limits};
use crate::codec::Codec;
use crate::{Annotation, Error, Format, Limits, Options, Profile, UnrecognizedText, fastser, nbfx};

const PROTOCOL: u32 = 1;

/// Something that an adapter can do beyond decoding one input with default settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Capability {
    /// Takes an `nbfx` dictionary.
    Dictionary,
    /// Takes several `nbfse` messages of one session.
    Session,
    /// Takes a `fastser` schema.
    Schema,
    /// Enforces the limits that it is given.
    Limits,
    /// Turns a text form into bytes.
    Encode,
}

impl Capability {
    /// Every capability.
    pub const ALL: &[Self] =
        &[Self::Dictionary, Self::Session, Self::Schema, Self::Limits, Self::Encode];

    /// The name in a greeting and after `--with`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dictionary => "dictionary",
            Self::Session => "session",
            Self::Schema => "schema",
            Self::Limits => "limits",
            Self::Encode => "encode",
        }
    }
}

impl fmt::Display for Capability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Capability {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|capability| capability.name() == text);
        let expected = "dictionary, session, schema, limits or encode";
        found.copied().ok_or(UnrecognizedText { expected })
    }
}

/// Who an adapter is and what it can do: the first line that a long-lived one prints.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Greeting {
    protocol: u32,
    /// The implementation and its version, as reports show it.
    pub name: String,
    /// The formats that it decodes.
    pub formats: Vec<Format>,
    /// What else it can do.
    #[serde(default)]
    pub capabilities: Vec<Capability>,
}

impl Greeting {
    /// A greeting in the current version of the protocol.
    pub fn new(name: impl Into<String>, formats: &[Format], capabilities: &[Capability]) -> Self {
        let (formats, capabilities) = (formats.to_vec(), capabilities.to_vec());
        Self { protocol: PROTOCOL, name: name.into(), formats, capabilities }
    }

    /// Reads a greeting line.
    ///
    /// # Errors
    /// If it is no greeting, or one in another version of the protocol.
    pub fn parse(line: &[u8]) -> Result<Self, Unreadable> {
        from_versioned_json(line, "protocol", PROTOCOL)
    }
}

/// Which way a request converts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Operation {
    /// Bytes to the text form.
    #[default]
    Decode,
    /// The text form to bytes.
    Encode,
}

impl Operation {
    pub(super) fn is_decode(&self) -> bool {
        *self == Self::Decode
    }
}

/// One job for an adapter. Nothing carries over from one to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// Which way to convert.
    pub op: Operation,
    /// The wire format.
    pub format: Format,
    /// One input, or the consecutive messages of a session.
    #[serde(with = "hex_text::list")]
    pub inputs: Vec<Vec<u8>>,
    /// The strings that an `nbfx` input refers to, by id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dictionary: Option<BTreeMap<u32, String>>,
    /// The schema document of a `fastser` input.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<Value>,
    /// The limits to enforce, if not the adapter's own.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "changed_limits")]
    pub limits: Option<Limits>,
}

impl Request {
    /// The capabilities without which an adapter is not sent this request.
    pub(super) fn needs(&self) -> impl Iterator<Item = Capability> {
        Capability::ALL.iter().copied().filter(|capability| match capability {
            Capability::Dictionary => self.dictionary.is_some(),
            Capability::Session => self.inputs.len() != 1,
            Capability::Schema => self.schema.is_some(),
            Capability::Limits => self.limits.is_some(),
            Capability::Encode => self.op == Operation::Encode,
        })
    }

    /// wireproof's own codec, set up as the request says.
    ///
    /// # Errors
    /// If the schema is not valid.
    pub fn codec(&self, profile: Profile) -> crate::Result<Codec> {
        let mut codec = Codec::new(self.format, self.options(profile));
        if let Some(entries) = &self.dictionary {
            codec = codec.dictionary(nbfx::Dictionary::from_entries(entries.clone()));
        }
        if let Some(schema) = &self.schema {
            codec = codec.schema(fastser::Schema::from_json(&schema.to_string())?);
        }
        Ok(codec)
    }

    pub(super) fn options(&self, profile: Profile) -> Options {
        Options::new(profile, self.limits.unwrap_or_default())
    }

    /// What wireproof makes of each input.
    pub(super) fn convert(&self, profile: Profile) -> crate::Result<Vec<Vec<u8>>> {
        let mut codec = self.codec(profile)?;
        let convert = |input: &Vec<u8>| match self.op {
            Operation::Encode => codec.encode(input),
            Operation::Decode => {
                let mut text = Vec::new();
                codec.decode(input, &mut text).map(|()| text)
            }
        };
        self.inputs.iter().map(convert).collect()
    }

    /// The annotations of each input to decode, up to the first fault, and that fault.
    pub(super) fn annotate(&self, profile: Profile) -> (Vec<Vec<Annotation>>, Option<Error>) {
        let mut all = Vec::new();
        let outcome = self.codec(profile).and_then(|mut codec| {
            self.inputs.iter().try_for_each(|input| {
                let annotations = all.push_mut(Vec::new());
                codec.explain(input, &mut |annotation| annotations.push(annotation))
            })
        });
        (all, outcome.err())
    }

    /// The line that a long-lived adapter is sent, without its end.
    pub(super) fn to_line(&self, id: u64) -> String {
        #[derive(Serialize)]
        struct Numbered<'a> {
            id: u64,
            #[serde(flatten)]
            request: &'a Request,
        }
        serde_json::to_string(&Numbered { id, request: self }).expect("a request is plain data")
    }
}

/// How an adapter dealt with a request. Each string says why, in the adapter's or runner's words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// Accepted, with the output for each input.
    Accept(Vec<Vec<u8>>),
    /// Refused as invalid.
    Refuse(String),
    /// Not attempted.
    Unsupported(String),
    /// Died, flooded its output or broke the protocol.
    Crash(String),
    /// Gave no answer in time.
    Timeout(String),
}

#[derive(Serialize, Deserialize)]
struct Reply {
    id: u64,
    outcome: ReplyOutcome,
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "hex_text::list")]
    outputs: Vec<Vec<u8>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ReplyOutcome {
    Accept,
    Refuse,
    Unsupported,
    Crash,
}

impl Answer {
    /// Reads a long-lived adapter's reply to request number `id`.
    ///
    /// # Errors
    /// If the line is no reply, or the reply to another request.
    pub fn parse(line: &[u8], id: u64) -> Result<Self, Unreadable> {
        let reply: Reply = serde_json::from_slice(line).map_err(Unreadable::new)?;
        if reply.id != id {
            return Err(Unreadable::new(format_args!("it has id {}, not {id}", reply.id)));
        }
        let message = reply.message.unwrap_or_default();
        Ok(match reply.outcome {
            ReplyOutcome::Accept => Self::Accept(reply.outputs),
            ReplyOutcome::Refuse => Self::Refuse(message),
            ReplyOutcome::Unsupported => Self::Unsupported(message),
            ReplyOutcome::Crash => Self::Crash(message),
        })
    }

    /// The reply to request number `id`, without its line end.
    pub fn into_line(self, id: u64) -> String {
        let (outcome, outputs, message) = match self {
            Self::Accept(outputs) => (ReplyOutcome::Accept, outputs, None),
            Self::Refuse(why) => (ReplyOutcome::Refuse, Vec::new(), Some(why)),
            Self::Unsupported(why) => (ReplyOutcome::Unsupported, Vec::new(), Some(why)),
            Self::Crash(why) | Self::Timeout(why) => (ReplyOutcome::Crash, Vec::new(), Some(why)),
        };
        let reply = Reply { id, outcome, outputs, message };
        serde_json::to_string(&reply).expect("a reply is plain data")
    }
}
