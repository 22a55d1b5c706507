//! Azure Service Bus bodies: one DataContractSerializer element around the real payload.

use std::io::Write;

use super::{Decoder, Encoder, Event, Reader, Tag, Value, Word, rules};
use crate::base::quoted;
use crate::{Error, Result};

const SERIALIZATION: &str = "http://schemas.microsoft.com/2003/10/Serialization/";
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const STRING: &str = "string";
const BINARY: &str = "base64Binary";

/// What a Service Bus body carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payload<'a> {
    /// A `string`, for `GetBody<string>()`.
    Text(&'a str),
    /// A `base64Binary`, for `GetBody<byte[]>()`.
    Bytes(&'a [u8]),
}

impl Encoder {
    /// A body that DataContractSerializer reads as `payload`.
    ///
    /// # Errors
    /// A limit's rule, if the payload passes it.
    pub fn wrap(&mut self, payload: Payload<'_>) -> Result<Vec<u8>> {
        let (name, value) = match payload {
            Payload::Text(text) => (STRING, Value::Text(text)),
            Payload::Bytes(bytes) => (BINARY, Value::Bytes(bytes)),
        };
        let mut writer = self.writer();
        let tag = Tag::new(Word::Session(name)).namespace(Word::Session(SERIALIZATION));
        writer.start_element(tag).text(value).end_element();
        writer.finish()
    }
}

impl Decoder {
    /// Writes the payload of a Service Bus body: a `string` as UTF-8, a `base64Binary` as its bytes.
    ///
    /// # Errors
    /// The first rule that the body breaks, or `nbfx.body.not-wrapped` if it has another shape.
    pub fn unwrap_payload(&mut self, message: &[u8], out: &mut dyn Write) -> Result<()> {
        let mut budget = self.output_budget();
        self.read(message, |reader| {
            let is_binary = read_wrapper(reader)?;
            // Binary content can also come as base64 characters, cut at any point.
            let mut base64 = String::new();
            while let Some(event) = reader.next_event()? {
                let Event::Text(value) = event else {
                    match event {
                        Event::Start(_) | Event::Array(..) => {
                            return Err(not_wrapped(reader, "the payload holds an element"));
                        }
                        _ => continue,
                    }
                };
                let mut write = |bytes: &[u8]| {
                    budget.spend(bytes.len() as u64, reader.span().start)?;
                    Ok::<_, Error>(out.write_all(bytes)?)
                };
                match value {
                    _ if reader.depth() == 0 && value.is_white_space() => {}
                    Value::Bytes(bytes) if is_binary => {
                        write(&take_base64(&mut base64, reader)?)?;
                        write(bytes)?;
                    }
                    _ if is_binary => base64.push_str(&value.to_string()),
                    Value::Text(text) => write(text.as_bytes())?,
                    _ => write(value.to_string().as_bytes())?,
                }
            }
            let rest = take_base64(&mut base64, reader)?;
            budget.spend(rest.len() as u64, reader.span().start)?;
            Ok(out.write_all(&rest)?)
        })
    }
}

/// Reads the root's start tag, and returns whether the payload is binary.
fn read_wrapper(reader: &mut Reader<'_>) -> Result<bool> {
    let root = loop {
        match reader.next_event()? {
            Some(Event::Start(name)) => break name,
            Some(Event::Comment(_)) => {}
            Some(Event::Text(value)) if value.is_white_space() => {}
            _ => return Err(not_wrapped(reader, "the body does not start with an element")),
        }
    };
    if !matches!(root.local, STRING | BINARY) {
        let cause = format!("the root is {}, not string or base64Binary", quoted(root.local));
        return Err(not_wrapped(reader, &cause));
    }
    let is_nil = reader.attributes().iter().any(|attribute| {
        (attribute.namespace, attribute.name.local) == (SCHEMA_INSTANCE, "nil")
            && matches!(&*attribute.value.to_string(), "true" | "1")
    });
    if is_nil {
        return Err(not_wrapped(reader, "the payload is null, which is not the same as empty"));
    }
    Ok(root.local == BINARY)
}

fn take_base64(text: &mut String, reader: &Reader<'_>) -> Result<Vec<u8>> {
    base64_simd::forgiving_decode_to_vec(std::mem::take(text).as_bytes())
        .map_err(|_| not_wrapped(reader, "the text of the base64Binary is not base64"))
}

fn not_wrapped(reader: &Reader<'_>, cause: &str) -> Error {
    rules::NOT_WRAPPED.at(reader.span().start, cause).with_hint("decode it without --unwrap")
}
