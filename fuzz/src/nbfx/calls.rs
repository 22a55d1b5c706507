//! Calls to the writer in any order, beside a model of what they say.

use arbitrary::{Result, Unstructured};
use wireproof::nbfx::{ArrayValues, Decoder, Encoder, Tag, Value, Word, Writer};
use wireproof::{Decimal, Guid, TimeSpan};

use super::infoset::Infoset;

const NAMES: [&str; 6] = ["v", "item", "Envelope", "Header", "港", "no name"];
const PREFIXES: [&str; 5] = ["", "a", "b", "long", "xml"];
const NAMESPACES: [&str; 4] = ["", "urn:a", "urn:b", "http://www.w3.org/2005/08/addressing"];
const TEXTS: [&str; 8] = ["", "0", "1", "007", " 1 ", "<&>\r\0", "港町港町", "Body"];
const MOST_DEPTH: usize = 30;

/// Writes two messages, so that the second meets whatever the first left in the session.
pub fn assert_written_as_called(
    u: &mut Unstructured<'_>,
    encoder: &mut Encoder,
    decoder: &mut Decoder,
) -> Result<()> {
    for _ in 0..2 {
        let mut calls = Calls { writer: encoder.writer(), model: Infoset::default(), depth: 0 };
        calls.start(u)?;
        while calls.depth > 0 {
            calls.any(u)?;
        }
        if let Ok(message) = calls.writer.finish() {
            assert_eq!(Infoset::read(decoder, &message), calls.model);
        }
    }
    Ok(())
}

struct Calls<'e> {
    writer: Writer<'e>,
    model: Infoset,
    depth: usize,
}

impl Calls<'_> {
    fn any(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        match u.int_in_range(0..=9)? {
            1 | 2 if self.depth < MOST_DEPTH => self.start(u)?,
            3 => self.attribute(u)?,
            4 => _ = self.writer.declare(prefix(u)?, word(u, &NAMESPACES)?.0),
            5 => {
                let value = value(u)?;
                self.writer.text(value);
                self.model.text(&value.to_string());
            }
            6 => {
                let (word, text) = word(u, &TEXTS)?;
                self.writer.word(word);
                self.model.text(text);
            }
            7 => {
                let items = [value(u)?, value(u)?];
                self.writer.list(&items);
                self.model.text(&format!("{} {}", items[0], items[1]));
            }
            8 => self.array(u)?,
            9 => {
                let text = u.choose(&TEXTS)?;
                self.writer.comment(text);
                self.model.comment(text);
            }
            _ => {
                self.writer.end_element();
                self.model.end();
                self.depth -= 1;
            }
        }
        Ok(())
    }

    fn start(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let (tag, namespace, local) = tag(u)?;
        self.writer.start_element(tag);
        self.model.start(namespace, local);
        self.depth += 1;
        Ok(())
    }

    fn attribute(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let ((tag, namespace, local), value) = (tag(u)?, value(u)?);
        match value {
            Value::Text(text) if u.arbitrary()? => {
                self.writer.attribute_word(tag, Word::Dictionary(text))
            }
            _ if u.ratio(1, 4)? => self.writer.attribute_list(tag, &[value]),
            _ => self.writer.attribute(tag, value),
        };
        self.model.attribute(namespace, local, &value.to_string());
        Ok(())
    }

    fn array(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let ((tag, namespace, local), items) = (tag(u)?, u.arbitrary::<[i32; 3]>()?);
        let items = &items[..u.int_in_range(0..=3)?];
        self.writer.array(tag, ArrayValues::Int32(items));
        for item in items {
            self.model.start(namespace, local);
            self.model.text(&item.to_string());
            self.model.end();
        }
        Ok(())
    }
}

/// A tag, with the namespace and the local name that it asks for.
fn tag(u: &mut Unstructured<'_>) -> Result<(Tag<'static>, &'static str, &'static str)> {
    let (local, namespace) = (word(u, &NAMES)?, word(u, &NAMESPACES)?);
    let tag = Tag::new(local.0).namespace(namespace.0);
    Ok((prefix(u)?.map_or(tag, |prefix| tag.prefix(prefix)), namespace.1, local.1))
}

fn prefix(u: &mut Unstructured<'_>) -> Result<Option<&'static str>> {
    Ok(PREFIXES.get(u.int_in_range(0..=2 * PREFIXES.len())?).copied())
}

fn word(u: &mut Unstructured<'_>, texts: &[&'static str]) -> Result<(Word<'static>, &'static str)> {
    let text = *u.choose(texts)?;
    Ok((*u.choose(&[Word::Inline(text), Word::Dictionary(text), Word::Session(text)])?, text))
}

fn value(u: &mut Unstructured<'_>) -> Result<Value<'static>> {
    let number = u.arbitrary::<i64>()? >> u.int_in_range(0..=63)?;
    Ok(match u.int_in_range(0..=8)? {
        0 => Value::Text(u.choose(&TEXTS)?),
        1 => Value::Int(number),
        2 => Value::UInt(number as u64),
        3 => Value::Bool(number & 1 == 1),
        // Like .NET's, the writer narrows a double; these print the same either way.
        4 => Value::Double(f64::from(number as i16) / 4.0),
        5 => Value::Decimal(Decimal::new(number.unsigned_abs().into(), 3, number < 0).unwrap()),
        6 => Value::TimeSpan(TimeSpan::from_ticks(number)),
        7 => Value::UniqueId(Guid::from_wire(u.arbitrary()?)),
        _ => Value::Bytes(b"\x00\xff\x10abc"),
    })
}
