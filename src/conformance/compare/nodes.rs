//! XML text as a row of nodes.

use std::fmt;

use crate::base::quoted;
use crate::nbfx::is_white_space;
use crate::nbfx::xml_tokens::{self, Token};

/// What is left of XML once attribute order, escaping and the empty-element form are gone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Node {
    Start(String),
    Attribute(String, String),
    End,
    Text(String),
    Comment(String),
}

impl Node {
    pub fn is_attribute(&self) -> bool {
        matches!(self, Self::Attribute(..))
    }

    pub fn is_markup(&self) -> bool {
        matches!(self, Self::Start(_) | Self::End | Self::Comment(_))
    }
}

/// The nodes of some texts in a row, as far as they are XML.
#[derive(Default)]
pub(super) struct Nodes {
    /// Each with its offset in the joined texts. A tag's attributes are sorted.
    list: Vec<(Node, usize)>,
    /// Why the nodes stop early.
    pub fault: Option<String>,
}

impl Nodes {
    pub fn parse(texts: &[impl AsRef<[u8]>]) -> Self {
        let (mut nodes, mut start) = (Self::default(), 0);
        for text in texts {
            nodes.fault = nodes.add(text.as_ref(), start).err();
            if nodes.fault.is_some() {
                break;
            }
            start += text.as_ref().len();
        }
        let tags = nodes.list.chunk_by_mut(|a, b| a.0.is_attribute() && b.0.is_attribute());
        tags.for_each(<[_]>::sort);
        nodes
    }

    fn add(&mut self, bytes: &[u8], start: usize) -> Result<(), String> {
        let sound = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let mut depth = 0usize;
        let read = xml_tokens::read(sound, |token, offset| {
            depth = depth + usize::from(matches!(token, Token::Start(_)))
                - usize::from(token == Token::End);
            self.list.extend(node(token, depth).map(|node| (node, start + offset)));
            Ok(())
        });
        str::from_utf8(bytes).map_err(|why| why.to_string())?;
        read.map_err(|error| error.cause().to_owned())
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn get(&self, index: usize) -> Option<&Node> {
        self.list.get(index).map(|(node, _)| node)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Node> {
        self.list.iter().map(|(node, _)| node)
    }

    /// Where a node starts; past the end, where the last one does.
    pub fn offset(&self, index: usize) -> usize {
        self.list.get(index).or(self.list.last()).map_or(0, |(_, offset)| *offset)
    }

    /// The index of the node that holds the byte at `offset`.
    pub fn holding(&self, offset: usize) -> usize {
        let begun = (0..self.len()).filter(|&index| self.offset(index) <= offset);
        begun.max_by_key(|&index| self.offset(index)).unwrap_or(0)
    }

    /// The attributes in a row from `index` on.
    pub fn attributes_from(&self, index: usize) -> impl Iterator<Item = (&str, &str)> {
        self.iter().skip(index).map_while(|node| match node {
            Node::Attribute(name, value) => Some((name.as_str(), value.as_str())),
            _ => None,
        })
    }
}

/// White space outside the elements is layout, not content.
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

pub(in crate::conformance) fn is_forbidden(character: char) -> bool {
    character < ' ' && !is_white_space(character) || matches!(character, '\u{FFFE}' | '\u{FFFF}')
}

/// Whether a value in `document` holds a character that XML 1.0 does not allow.
pub(super) fn has_forbidden_character(document: &str) -> bool {
    Nodes::parse(&[document]).iter().any(|node| {
        matches!(node, Node::Text(text) | Node::Attribute(_, text) if text.contains(is_forbidden))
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
