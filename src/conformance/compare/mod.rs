//! Whether an adapter's output means what a vector expects.

mod nodes;
mod number;
mod ops;
mod spelling;
mod typed;
mod xml;

use serde_json::{Value, json};

pub(super) use self::nodes::is_forbidden;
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
    pub place: Option<Box<Place>>,
    /// The expected character there, if it is a text.
    pub character: Option<char>,
}

/// Where in the expected value the output parts from it.
///
/// XML is counted in markup: start tags, end tags and comments. `agreed` bytes of a text are right.
#[derive(Clone, Debug)]
pub(super) enum Place {
    /// At the piece of markup that has this many before it.
    Markup(usize),
    /// In the text that follows so much markup.
    Text { markup: usize, agreed: usize },
    /// In an attribute of the tag that ends so much markup: its value, if any of that is `agreed`.
    Attribute { markup: usize, name: String, agreed: Option<usize> },
    /// In a FastSerializer op, and there perhaps at a scalar with this text.
    Op { index: usize, scalar: Option<String> },
    /// At this byte of plain content.
    Byte(usize),
}

impl Difference {
    pub fn new(detail: String) -> Self {
        Self { detail, expected: None, actual: None, place: None, character: None }
    }

    /// Shows both sides around the first byte at which they differ, looking from `starts` on.
    fn between(
        detail: &str,
        sides: [&[u8]; 2],
        starts: [usize; 2],
        show: fn(&[u8], usize) -> String,
    ) -> Self {
        let rest = |side: usize| sides[side].get(starts[side]..).unwrap_or_default();
        let agreed = first_difference(rest(0), rest(1));
        let [expected, actual] = [0, 1].map(|side| Some(show(sides[side], starts[side] + agreed)));
        Self { expected, actual, ..Self::new(excerpt(detail.as_bytes(), 0)) }
    }

    fn at(self, place: Option<Place>) -> Self {
        Self { place: place.map(Box::new), ..self }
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
        matches!(self, Self::Xml(all) if all.iter().any(|it| nodes::has_forbidden_character(it)))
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
    Err(Difference::between(&detail, [expected, actual], [0, 0], hex_excerpt)
        .at(Some(Place::Byte(at))))
}
