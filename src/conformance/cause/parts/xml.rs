//! The records of binary XML, and of the framing around it.

use std::{cmp::Reverse, collections::HashSet};

use super::{Part, unquoted};
use crate::conformance::cause::feature::{
    Condition, IN_A_LIST, IN_AN_ARRAY, IN_MIXED_CONTENT, Measure, SMALLEST_BUFFER, powers,
};
use crate::conformance::compare::Place;

/// What a record adds to the XML, and after how many tags and comments.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    role: Role,
    markup: usize,
    /// The bytes of text that it prints.
    length: usize,
    closes: bool,
    /// The index of the attribute whose value it is part of.
    attribute: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    Start,
    Attribute,
    Text,
    Comment,
    End,
    #[default]
    Other,
}

impl Slot {
    /// Whether a mistake in the record would show in its own place, and not only later.
    pub fn shows_at_once(self, family: &str) -> bool {
        self.role != Role::Other && !family.contains("Xmlns")
    }
}

pub(super) fn describe(parts: &mut [Part], inputs: &[Vec<u8>]) {
    let mut markup = 0;
    for index in 0..parts.len() {
        let (earlier, rest) = parts.split_at_mut(index);
        let part = &mut rest[0];
        let parent = part.parent.map(|at| &earlier[at]);
        let name = type_name(part, parent);
        part.family = family(name);
        part.note_if(part.family != name, Condition::Type(name));
        let bytes = &inputs[part.message];
        part.slot.role = role(name);
        part.slot.markup = markup;
        match part.slot.role {
            Role::Text => describe_text(part, name, bytes),
            Role::Other => describe_other(part, bytes),
            Role::End => {}
            role => describe_named(part, role),
        }
        note_surroundings(part, earlier);
        // An array's start tag counts for its first item, and each item has an end tag.
        let is_item = part.annotation.record == "ArrayItem";
        let grandparent = parent.and_then(|it| it.parent).map(|at| earlier[at].family);
        if is_item && part.parent != Some(index - 1) {
            (markup, part.slot.markup) = (markup + 1, markup + 1);
        }
        part.slot.closes |= is_item;
        markup += match part.slot.role {
            Role::End => usize::from(grandparent != Some("Array")),
            Role::Start | Role::Comment => 1,
            _ => usize::from(part.slot.closes),
        };
    }
    note_mixed_content(parts);
}

/// The record's type without `WithEndElement`. An item of an array has that of the array.
fn type_name(part: &Part, parent: Option<&Part>) -> &'static str {
    const ITEMS: [&str; 10] = [
        "BoolText",
        "Int16Text",
        "Int32Text",
        "Int64Text",
        "FloatText",
        "DoubleText",
        "DecimalText",
        "DateTimeText",
        "TimeSpanText",
        "UuidText",
    ];
    let record = part.annotation.record;
    let head = parent.filter(|_| record == "ArrayItem").map_or("", |it| &it.annotation.meaning);
    let item = ITEMS.into_iter().find(|item| head.contains(item));
    item.unwrap_or(record.trim_end_matches("WithEndElement"))
}

fn family(name: &'static str) -> &'static str {
    if name.starts_with("Prefix") {
        return name.trim_end_matches(char::is_uppercase);
    }
    let sized = ["Chars", "Bytes", "UnicodeChars"].into_iter().find(|it| name.starts_with(it));
    sized.unwrap_or(name)
}

fn role(name: &str) -> Role {
    match name {
        "EndElement" => Role::End,
        "Comment" => Role::Comment,
        _ if name.ends_with("Text") => Role::Text,
        _ if name.contains("Element") => Role::Start,
        _ if name.contains("Attribute") => Role::Attribute,
        _ => Role::Other,
    }
}

fn describe_named(part: &mut Part, role: Role) {
    let meaning = part.annotation.meaning.clone();
    part.note_text(&unquoted(&meaning));
    let kind = match role {
        Role::Start => "element",
        Role::Attribute if part.family.contains("Xmlns") => "XmlnsAttribute",
        Role::Attribute => "attribute",
        _ => return,
    };
    part.conditions.push(Condition::Any(kind));
    part.note_if(meaning.split('=').next().is_some_and(|it| it.contains(':')), Condition::Prefixed);
}

fn describe_other(part: &mut Part, input: &[u8]) {
    match (part.family, input.get(part.annotation.span.clone())) {
        ("Mode" | "KnownEncoding", Some(&[_, value])) => {
            part.conditions.push(Condition::Value(value));
        }
        ("String" | "Via" | "Fault", _) => part.note_text(&unquoted(&part.annotation.meaning)),
        ("StringTable", _) => {
            part.conditions.extend(Measure::Length.reached(part.number_after("").unwrap_or(0)));
        }
        ("ArrayItems", _) => {
            let count = part.number_after("").unwrap_or(0);
            part.family = "Array";
            part.conditions.extend(Measure::Items.reached(count));
        }
        _ => {}
    }
}

fn describe_text(part: &mut Part, name: &str, input: &[u8]) {
    part.slot.closes = part.annotation.record.ends_with("WithEndElement");
    part.note_if(part.slot.closes, Condition::Closes);
    part.conditions.push(Condition::Any("text record"));
    let span = part.annotation.span.clone();
    let bits: usize = name.trim_matches(char::is_alphabetic).parse().unwrap_or(0);
    let payload = input.get(span.start + 1 + bits / 8..span.end).unwrap_or_default();
    let text = match part.family {
        "Chars" => {
            for size in powers(SMALLEST_BUFFER, span.end) {
                let mut cuts = (span.end - payload.len()).next_multiple_of(size)..span.end;
                let is_cut = (&mut cuts).step_by(size).any(|at| input[at] & 0xC0 == 0x80);
                part.note_if(is_cut, Condition::CharacterAcross(Reverse(size)));
            }
            String::from_utf8_lossy(payload).into_owned()
        }
        "UnicodeChars" => encoding_rs::UTF_16LE.decode_without_bom_handling(payload).0.into(),
        "Bytes" => {
            part.note_if(payload.is_empty(), Condition::Empty);
            part.slot.length = payload.len().div_ceil(3) * 4;
            return;
        }
        "DictionaryText" | "QNameDictionaryText" | "EmptyText" => {
            unquoted(&part.annotation.meaning)
        }
        _ => {
            let value = part.annotation.meaning.clone();
            part.slot.length = value.len();
            return part.note_quantity(&value);
        }
    };
    part.slot.length = text.len();
    part.note_text(&text);
}

fn note_surroundings(part: &mut Part, earlier: &[Part]) {
    let parent = part.parent.map(|at| &earlier[at]);
    let in_array = Condition::Stands(IN_AN_ARRAY);
    let is_in_array = |it: &Part| it.family == "Array" || it.conditions.contains(&in_array);
    part.note_if(parent.is_some_and(is_in_array), in_array);
    if part.slot.role != Role::Text {
        return;
    }
    let is_in_list = parent.is_some_and(|it| it.family == "StartListText");
    part.slot.attribute = match parent {
        Some(parent) if parent.slot.role == Role::Attribute => part.parent,
        _ => parent.and_then(|it| it.slot.attribute),
    };
    if part.family == "EndListText" {
        part.family = "StartListText";
    } else {
        part.note_if(is_in_list, Condition::Stands(IN_A_LIST));
    }
    let is_open_text = |it: &Part| it.slot.role == Role::Text && !it.slot.closes;
    let follows_text =
        earlier.last().is_some_and(|it| is_open_text(it) && it.parent == part.parent);
    part.note_if(follows_text && !is_in_list, Condition::Stands("after other text"));
    part.note_if(part.slot.attribute.is_some(), Condition::Stands("in an attribute"));
    part.note_if(parent.is_none(), Condition::Stands("outside the root"));
}

fn note_mixed_content(parts: &mut [Part]) {
    let is_text = |part: &Part| part.slot.role == Role::Text;
    let is_markup = |part: &Part| {
        matches!(part.slot.role, Role::Start | Role::Comment) || part.family == "Array"
    };
    let parents_of = |is_wanted: &dyn Fn(&Part) -> bool| -> HashSet<_> {
        parts.iter().filter(|it| is_wanted(it)).filter_map(|it| it.parent).collect()
    };
    let mixed = &parents_of(&is_text) & &parents_of(&is_markup);
    for part in parts {
        let is_content = is_text(part) || is_markup(part);
        let is_mixed = is_content && part.parent.is_some_and(|it| mixed.contains(&it));
        part.note_if(is_mixed, Condition::Stands(IN_MIXED_CONTENT));
    }
}

pub(super) fn locate(parts: &[Part], place: &Place) -> Option<usize> {
    // The records of a compressed or text message are not shown, so counting fails.
    if parts.iter().any(|part| part.family == "Payload") {
        return None;
    }
    match *place {
        Place::Markup(markup) => parts.iter().rposition(|Part { slot, .. }| {
            let is_markup = matches!(slot.role, Role::Start | Role::Comment | Role::End);
            slot.markup <= markup && (is_markup || slot.closes)
        }),
        Place::Text { markup, agreed } => {
            text_at(parts, agreed, |slot| slot.markup == markup && slot.attribute.is_none())
        }
        Place::Attribute { markup, ref name, agreed } => {
            let attribute = parts.iter().position(|Part { slot, annotation, .. }| {
                let is_named = annotation.meaning.split('=').next() == Some(name);
                slot.role == Role::Attribute && slot.markup == markup && is_named
            })?;
            let value = |agreed| text_at(parts, agreed, |slot| slot.attribute == Some(attribute));
            agreed.and_then(value).or(Some(attribute))
        }
        Place::Op { .. } | Place::Byte(_) => None,
    }
}

/// Of the text records in one place, the one that prints byte `agreed`; failing that, the last.
fn text_at(parts: &[Part], agreed: usize, is_there: impl Fn(Slot) -> bool) -> Option<usize> {
    let (mut printed, mut found) = (0, None);
    for (index, Part { slot, .. }) in parts.iter().enumerate() {
        if slot.role == Role::Text && is_there(*slot) && printed <= agreed {
            let is_item = |part: &Part| part.conditions.contains(&Condition::Stands(IN_A_LIST));
            let has_space = is_item(&parts[index]) && parts.get(index + 1).is_some_and(is_item);
            (printed, found) = (printed + slot.length + usize::from(has_space), Some(index));
        }
    }
    found
}

/// The records that have a hand in what the one at `index` prints.
pub(super) fn around(parts: &[Part], index: usize, place: &Place) -> Vec<usize> {
    let role = |at: usize| parts[at].slot.role;
    // Its attribute, list or array.
    let parents = std::iter::successors(parts[index].parent, |&at| parts[at].parent);
    let mut near: Vec<_> = parents.take_while(|&at| role(at) != Role::Start).collect();
    // The record before it may have printed too much, or not closed its element.
    let is_markup = matches!(place, Place::Markup(_));
    near.extend(index.checked_sub(1).filter(|&at| is_markup || role(at) != Role::Start));
    // Where one text ends and the next begins cannot be told from the output.
    let is_more_text = |&at: &usize| at < parts.len() && role(at) == Role::Text;
    near.extend(Some(index + 1).filter(|at| !parts[index].slot.closes && is_more_text(at)));
    // The value of an attribute, or the attributes of a tag, which can declare its prefix.
    let is_own = |&at: &usize| match role(index) {
        Role::Start => role(at) == Role::Attribute || parts[at].slot.attribute.is_some(),
        _ => parts[at].parent == Some(index),
    };
    near.extend((index + 1..parts.len()).take_while(is_own));
    near
}
