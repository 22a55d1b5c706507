//! Compares XML by meaning.

use std::{cell::LazyCell, fmt};

use super::typed::TypedValues;
use super::{Difference, Spelling};
use crate::base::quoted;
use crate::conformance::text::excerpt;
use crate::nbfx::is_white_space;
use crate::nbfx::xml_tokens::{self, Token};

/// What is left of XML once attribute order, escaping and the empty-element form are gone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Start(String),
    Attribute(String, String),
    End,
    Text(String),
    Comment(String),
}

pub(super) fn compare(
    documents: &[String],
    outputs: &[Vec<u8>],
    spelling: Spelling,
) -> Result<(), Difference> {
    let expected: String = documents.iter().flat_map(|document| [document, "\n"]).collect();
    let actual = outputs.concat();
    let ended: Vec<u8> = outputs.iter().flat_map(|it| it.iter().chain(b"\n")).copied().collect();
    if [&actual, &ended].iter().any(|text| **text == expected.as_bytes()) {
        return Ok(());
    }
    let detail = match spelling {
        Spelling::Exact => Some("the text is not exactly .NET's".into()),
        _ => difference_in_meaning(documents, outputs, spelling),
    };
    let sides = [expected.as_bytes(), &actual].map(|it| it.strip_suffix(b"\n").unwrap_or(it));
    detail.map_or(Ok(()), |detail| Err(Difference::between(&detail, sides, excerpt)))
}

fn difference_in_meaning(
    documents: &[String],
    outputs: &[Vec<u8>],
    how: Spelling,
) -> Option<String> {
    let pieces =
        if documents.len() > 1 { cut_at_declarations(outputs) } else { as_slices(outputs) };
    let (expected, actual) = match (parse(documents), parse(&pieces)) {
        (Ok(expected), Ok(actual)) => (expected, actual),
        (Err(_), _) => return Some("the text differs".into()),
        (_, Err(why)) => return Some(format!("the output is not XML: {why}")),
    };
    let typed = LazyCell::new(|| match how {
        Spelling::Typed(request) => TypedValues::read(request),
        _ => TypedValues::default(),
    });
    let (mut path, mut markup) = (Vec::new(), 0);
    for index in 0..expected.len().max(actual.len()) {
        let (wanted, got) = (expected.get(index), actual.get(index));
        let same = wanted == got
            || match (wanted, got) {
                (Some(Node::Text(ours)), Some(Node::Text(theirs))) => {
                    typed.equate(markup, "", [ours, theirs])
                }
                (Some(Node::Attribute(name, ours)), Some(Node::Attribute(other, theirs))) => {
                    name == other && typed.equate(markup, name, [ours, theirs])
                }
                _ => false,
            };
        if !same {
            let [wanted, got] =
                [wanted, got].map(|it| it.map_or("the end".into(), Node::to_string));
            return Some(format!("expected {wanted}, got {got}, in /{}", path.join("/")));
        }
        match wanted? {
            Node::Start(name) => path.push(name.as_str()),
            Node::End => _ = path.pop(),
            Node::Comment(_) => {}
            Node::Attribute(..) | Node::Text(_) => continue,
        }
        markup += 1;
    }
    None
}

fn as_slices(outputs: &[Vec<u8>]) -> Vec<&[u8]> {
    outputs.iter().map(Vec::as_slice).collect()
}

/// Where one output holds several messages, each may begin its line with an XML declaration.
fn cut_at_declarations(outputs: &[Vec<u8>]) -> Vec<&[u8]> {
    let has_root = |piece: &[u8]| {
        let roots = str::from_utf8(piece).ok().and_then(|it| xml_tokens::root_offsets(it).ok());
        roots.is_some_and(|roots| !roots.is_empty())
    };
    let mut all = Vec::new();
    for output in outputs {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for line_end in memchr::memmem::find_iter(output, b"\n<?xml ") {
            pieces.push(&output[start..=line_end]);
            start = line_end + 1;
        }
        pieces.push(&output[start..]);
        let is_cut_between_messages = pieces.iter().all(|piece| has_root(piece));
        all.extend(if is_cut_between_messages { pieces } else { vec![&output[..]] });
    }
    all
}

/// The nodes of all the texts in a row. White space outside the elements is layout, not content.
fn parse(texts: &[impl AsRef<[u8]>]) -> Result<Vec<Node>, String> {
    let (mut nodes, mut depth) = (Vec::new(), 0usize);
    for text in texts {
        let text = str::from_utf8(text.as_ref()).map_err(|why| why.to_string())?;
        let read = xml_tokens::read(text, |token, _| {
            depth = depth + usize::from(matches!(token, Token::Start(_)))
                - usize::from(token == Token::End);
            nodes.extend(node(token, depth));
            Ok(())
        });
        read.map_err(|error| error.cause().to_owned())?;
    }
    let is_attribute = |node: &Node| matches!(node, Node::Attribute(..));
    nodes
        .chunk_by_mut(|left, right| is_attribute(left) && is_attribute(right))
        .for_each(<[_]>::sort);
    Ok(nodes)
}

fn node(token: Token<'_>, depth: usize) -> Option<Node> {
    Some(match token {
        Token::Start(name) => Node::Start(name.into()),
        Token::Attribute(name, value) => Node::Attribute(name.into(), value.into()),
        Token::End => Node::End,
        Token::Comment(text) => Node::Comment(text.into()),
        Token::Text(text) if depth > 0 => Node::Text(text.into()),
        Token::Text(text) => match text.trim_matches(is_white_space) {
            "" => return None,
            text => Node::Text(text.into()),
        },
    })
}

/// Whether a value in `document` holds a character that XML 1.0 does not allow.
pub(super) fn has_forbidden_character(document: &str) -> bool {
    let forbidden = |it| it < ' ' && !is_white_space(it) || matches!(it, '\u{FFFE}' | '\u{FFFF}');
    parse(&[document]).iter().flatten().any(|node| {
        matches!(node, Node::Text(text) | Node::Attribute(_, text) if text.contains(forbidden))
    })
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start(name) => write!(f, "element {}", quoted(name)),
            Self::Attribute(name, value) => {
                write!(f, "attribute {}={}", quoted(name), quoted(value))
            }
            Self::End => f.write_str("an end tag"),
            Self::Text(text) => write!(f, "text {}", quoted(text)),
            Self::Comment(text) => write!(f, "comment {}", quoted(text)),
        }
    }
}
