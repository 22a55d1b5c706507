//! Whether an adapter's output means what a vector expects.

mod number;
mod ops;
mod spelling;
mod typed;
mod xml;

use serde_json::{Value, json};

use super::text::{excerpt, first_difference, hex_excerpt};
use super::{Request, Vector};

/// The value that a vector expects.
#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Xml(&'a [String]),
    Ops(&'a Value),
    Plain(&'a [u8]),
}

/// How far output may differ from the expected text.
#[derive(Clone, Copy)]
pub(super) enum Spelling<'a> {
    /// Not at all.
    Exact,
    /// In markup and layout, but in no value.
    Untyped,
    /// Also in the spelling of the typed values that this request's bytes hold.
    Typed(&'a Request),
}

/// How output differs from the expected value. All of it is safe to print.
pub(super) struct Difference {
    pub detail: String,
    pub expected: Option<String>,
    pub actual: Option<String>,
}

impl Difference {
    pub fn new(detail: String) -> Self {
        Self { detail, expected: None, actual: None }
    }

    /// Shows both sides around the first byte at which they differ.
    fn between(detail: &str, sides: [&[u8]; 2], show: fn(&[u8], usize) -> String) -> Self {
        let focus = first_difference(sides[0], sides[1]);
        let [expected, actual] = sides.map(|side| Some(show(side, focus)));
        Self { detail: excerpt(detail.as_bytes(), 0), expected, actual }
    }
}

impl<'a> Content<'a> {
    pub fn of(vector: &'a Vector) -> Option<Self> {
        let xml = vector.xml.as_ref().map(|xml| Self::Xml(xml.documents()));
        xml.or(vector.ops.as_ref().map(Self::Ops)).or(vector.plain_hex.as_deref().map(Self::Plain))
    }

    /// What an encoder is given, one for each message.
    pub fn text_forms(self, schema: Option<&Value>) -> Vec<Vec<u8>> {
        match self {
            Self::Xml(documents) => documents.iter().map(|it| it.clone().into_bytes()).collect(),
            Self::Plain(bytes) => vec![bytes.to_vec()],
            Self::Ops(ops) => {
                let mut document = schema.filter(|it| it.is_object()).cloned().unwrap_or(json!({}));
                document["ops"] = ops.clone();
                vec![document.to_string().into_bytes()]
            }
        }
    }

    pub fn excerpt(self) -> String {
        match self {
            Self::Xml(documents) => excerpt(documents.join("\n").as_bytes(), 0),
            Self::Ops(ops) => excerpt(ops.to_string().as_bytes(), 0),
            Self::Plain(bytes) => hex_excerpt(bytes, 0),
        }
    }

    pub fn has_forbidden_character(self) -> bool {
        matches!(self, Self::Xml(all) if all.iter().any(|it| xml::has_forbidden_character(it)))
    }

    pub fn compare(self, outputs: &[Vec<u8>], spelling: Spelling) -> Result<(), Difference> {
        match self {
            Self::Xml(documents) => xml::compare(documents, outputs, spelling),
            Self::Ops(expected) => ops::compare(expected, &outputs.concat(), spelling),
            Self::Plain(expected) => compare_bytes(expected, &outputs.concat()),
        }
    }
}

fn compare_bytes(expected: &[u8], actual: &[u8]) -> Result<(), Difference> {
    if expected == actual {
        return Ok(());
    }
    let (at, wanted, got) = (first_difference(expected, actual), expected.len(), actual.len());
    let detail = format!("the content differs at byte {at}: expected {wanted} bytes, got {got}");
    Err(Difference::between(&detail, [expected, actual], hex_excerpt))
}
