//! Compares XML by meaning.

use std::cell::LazyCell;

use super::nodes::{Node, Nodes};
use super::typed::TypedValues;
use super::{Difference, Place, Spelling};
use crate::conformance::text::{excerpt, first_difference};
use crate::nbfx::xml_tokens;

pub(super) fn compare(
    documents: &[String],
    outputs: &[Vec<u8>],
    spelling: Spelling,
) -> Result<(), Difference> {
    let lines: Vec<_> = documents.iter().map(|document| format!("{document}\n")).collect();
    let (expected, actual) = (lines.concat(), outputs.concat());
    let ended: Vec<u8> = outputs.iter().flat_map(|it| it.iter().chain(b"\n")).copied().collect();
    if [&actual, &ended].iter().any(|text| **text == expected.as_bytes()) {
        return Ok(());
    }
    let pieces =
        if documents.len() > 1 { cut_at_declarations(outputs) } else { as_slices(outputs) };
    let typed = LazyCell::new(|| match spelling {
        Spelling::Typed(request) => TypedValues::read(request),
        _ => TypedValues::default(),
    });
    let (wanted, got) = (Nodes::parse(&lines), Nodes::parse(&pieces));
    let pair = Pair { wanted: &wanted, got: &got, typed: &|| &typed };
    let mismatch = pair.first_mismatch();
    let detail = match (spelling, &wanted.fault, &got.fault, mismatch) {
        (Spelling::Exact, ..) => "the text is not exactly .NET's".into(),
        (_, Some(_), ..) => "the text differs".into(),
        (_, _, Some(why), _) => format!("the output is not XML: {why}"),
        (.., Some(index)) => pair.describe(index),
        (.., None) => return Ok(()),
    };
    let sides = [expected.as_bytes(), &actual].map(|it| it.strip_suffix(b"\n").unwrap_or(it));
    let (index, starts) = match mismatch {
        // The output can end before it, and the search for the byte then starts at its last node.
        Some(index) => {
            (index, [&wanted, &got].map(|it| it.offset(index.min(got.len().max(1) - 1))))
        }
        None => (wanted.holding(first_difference(sides[0], sides[1])), [0, 0]),
    };
    let character = pair.character(index).or_else(|| escaped_character(sides, starts));
    let difference = Difference::between(&detail, sides, starts, excerpt);
    Err(Difference { character, ..difference.at(Some(pair.place(index))) })
}

/// The character whose escape in the expected text is the first thing that differs from `starts` on.
fn escaped_character(sides: [&[u8]; 2], starts: [usize; 2]) -> Option<char> {
    let (expected, actual) = (sides[0].get(starts[0]..)?, sides[1].get(starts[1]..)?);
    let at = first_difference(expected, actual);
    let escapes = [("&amp;", '&'), ("&lt;", '<'), ("&gt;", '>'), ("&quot;", '"')];
    let starts_near = |escape: &str| {
        (at.saturating_sub(1)..=at).any(|start| expected[start..].starts_with(escape.as_bytes()))
    };
    escapes.into_iter().find(|(escape, _)| starts_near(escape)).map(|(_, character)| character)
}

struct Pair<'a> {
    wanted: &'a Nodes,
    got: &'a Nodes,
    /// Most outputs are judged without reading the input again.
    typed: &'a dyn Fn() -> &'a TypedValues,
}

impl Pair<'_> {
    fn first_mismatch(&self) -> Option<usize> {
        let mut markup = 0;
        (0..self.wanted.len().max(self.got.len())).find(|&index| {
            let (wanted, got) = (self.wanted.get(index), self.got.get(index));
            let same = wanted == got
                || match (wanted, got) {
                    (Some(Node::Text(ours)), Some(Node::Text(theirs))) => {
                        (self.typed)().equate(markup, "", [ours, theirs])
                    }
                    (Some(Node::Attribute(name, ours)), Some(Node::Attribute(other, theirs))) => {
                        name == other && (self.typed)().equate(markup, name, [ours, theirs])
                    }
                    _ => false,
                };
            markup += usize::from(wanted.is_some_and(Node::is_markup));
            !same
        })
    }

    fn describe(&self, index: usize) -> String {
        let mut path = Vec::new();
        for node in self.wanted.iter().take(index) {
            match node {
                Node::Start(name) => path.push(name.as_str()),
                Node::End => _ = path.pop(),
                _ => {}
            }
        }
        let [wanted, got] = [self.wanted, self.got]
            .map(|nodes| nodes.get(index).map_or("the end".into(), Node::to_string));
        format!("expected {wanted}, got {got}, in /{}", path.join("/"))
    }

    /// The first character of a text or an attribute's value that the output has wrong.
    fn character(&self, index: usize) -> Option<char> {
        match (self.wanted.get(index)?, self.got.get(index)?) {
            (Node::Text(ours), Node::Text(theirs))
            | (Node::Attribute(_, ours), Node::Attribute(_, theirs)) => {
                let mut theirs = theirs.chars();
                ours.chars().find(|&wanted| theirs.next() != Some(wanted))
            }
            _ => None,
        }
    }

    fn place(&self, index: usize) -> Place {
        let markup = self.wanted.iter().take(index).filter(|node| node.is_markup()).count();
        let agreed = |name: &str, ours: &str, theirs: &str| {
            let spelled = (self.typed)().spelled_length(markup, name, theirs);
            spelled.max(first_difference(ours.as_bytes(), theirs.as_bytes()))
        };
        match (self.wanted.get(index), self.got.get(index)) {
            (Some(Node::Attribute(name, ours)), Some(Node::Attribute(other, theirs)))
                if name == other =>
            {
                let agreed = Some(agreed(name, ours, theirs));
                Place::Attribute { markup, name: name.clone(), agreed }
            }
            (Some(Node::Attribute(first, _)), _) => {
                let is_lost = |name: &&str| self.got.attributes_from(index).all(|it| it.0 != *name);
                let lost = self.wanted.attributes_from(index).map(|it| it.0).find(is_lost);
                Place::Attribute { markup, name: lost.unwrap_or(first).into(), agreed: None }
            }
            (_, Some(Node::Attribute(..))) => Place::Markup(markup.saturating_sub(1)),
            (Some(Node::Text(ours)), Some(Node::Text(theirs))) => {
                Place::Text { markup, agreed: agreed("", ours, theirs) }
            }
            (Some(Node::Text(_)), _) => Place::Text { markup, agreed: 0 },
            _ => Place::Markup(markup),
        }
    }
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
