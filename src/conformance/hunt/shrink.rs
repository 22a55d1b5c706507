//! Makes a disagreement small.

use std::{io, ops::Range};

use super::Shrinker;
use super::input::{Input, Recipe};
use crate::{Annotation, Format};

/// `<a>` in binary XML.
const ROOT: &[u8] = b"\x40\x01a";
const END_ELEMENT: &[u8] = b"\x01";
const ZERO_TEXT: &[u8] = b"\x80";
const ZERO_TEXT_WITH_END: &[u8] = b"\x81";
const EMPTY_STRING_TABLE: &[u8] = b"\x00";

pub(super) fn shrink(shrinker: &mut Shrinker<'_>, recipe: &Recipe) -> io::Result<()> {
    if !isolate_record(shrinker)? {
        shrink_recipe(shrinker, recipe)?;
    }
    while shrinker.has_time() {
        let before = shrinker.input.size();
        isolate_record(shrinker)?;
        drop_messages(shrinker)?;
        for message in 0..shrinker.input.messages.len() {
            simplify_records(shrinker, message)?;
            shrink_message(shrinker, message)?;
        }
        if shrinker.input.size() == before {
            break;
        }
    }
    Ok(())
}

/// Most faults in binary XML lie in one record, so tries each in a document of its own.
fn isolate_record(shrinker: &mut Shrinker<'_>) -> io::Result<bool> {
    let input = shrinker.input.clone();
    if !input.format.is_binary_xml() {
        return Ok(false);
    }
    let table = if input.format == Format::Nbfse { EMPTY_STRING_TABLE } else { &[] };
    let mut documents = Vec::new();
    for (message, annotations) in input.messages.iter().zip(input.annotations()) {
        let unread = annotations.last().map_or(0, |last| last.span.end)..message.len();
        for span in removable(&annotations).chain([unread]) {
            let record = &message[span];
            documents.push([table, ROOT, record].concat());
            documents.push([table, ROOT, record, END_ELEMENT].concat());
            documents.push([table, record, END_ELEMENT].concat());
        }
    }
    documents.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    documents.dedup();
    for document in documents {
        if shrinker.offer(Input { messages: vec![document], ..input.clone() })? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Shrinks what the generator draws on, which keeps lengths, checksums and the schema right.
fn shrink_recipe(shrinker: &mut Shrinker<'_>, recipe: &Recipe) -> io::Result<()> {
    shrink_bytes(shrinker, recipe.entropy.clone(), |shrinker, entropy| {
        let input = Recipe { entropy: entropy.to_vec(), ..*recipe }.make(shrinker.input.format);
        input.map_or(Ok(false), |input| shrinker.offer(input))
    })
}

fn drop_messages(shrinker: &mut Shrinker<'_>) -> io::Result<()> {
    for index in (0..shrinker.input.messages.len()).rev() {
        let mut input = shrinker.input.clone();
        input.messages.remove(index);
        shrinker.offer(input)?;
    }
    Ok(())
}

/// Removes each record, or puts the plainest one in its place, so that like faults look alike.
fn simplify_records(shrinker: &mut Shrinker<'_>, message: usize) -> io::Result<()> {
    let annotations = shrinker.input.annotations().into_iter().nth(message).unwrap_or_default();
    let is_xml = shrinker.input.format.is_binary_xml();
    let plainest: &[&[u8]] =
        if is_xml { &[&[], ZERO_TEXT, ZERO_TEXT_WITH_END, ROOT] } else { &[&[]] };
    // From the back, so that an edit moves no span that ends before it.
    let mut untouched = usize::MAX;
    for span in removable(&annotations).rev() {
        for &replacement in plainest {
            if span.end > untouched {
                break;
            }
            let mut input = shrinker.input.clone();
            input.messages[message].splice(span.clone(), replacement.iter().copied());
            untouched = if shrinker.offer(input)? { span.start } else { untouched };
        }
    }
    Ok(())
}

/// Each annotation's bytes: alone, with the attributes that follow, and with all nested in it.
fn removable(annotations: &[Annotation]) -> impl DoubleEndedIterator<Item = Range<usize>> {
    annotations.iter().enumerate().flat_map(|(index, head)| {
        let with = |belongs: &dyn Fn(&&Annotation) -> bool| {
            let last = annotations[index + 1..].iter().take_while(belongs).last().unwrap_or(head);
            head.span.start..last.span.end.max(head.span.end)
        };
        let tag = with(&|it| it.record.contains("Attribute"));
        let mut spans = vec![head.span.clone(), tag, with(&|it| it.depth > head.depth)];
        spans.dedup();
        spans
    })
}

fn shrink_message(shrinker: &mut Shrinker<'_>, message: usize) -> io::Result<()> {
    let bytes = shrinker.input.messages[message].clone();
    shrink_bytes(shrinker, bytes, |shrinker, bytes| {
        let mut input = shrinker.input.clone();
        input.messages[message] = bytes.to_vec();
        shrinker.offer(input)
    })
}

/// Cuts and zeroes ever smaller stretches of `bytes`, keeping each edit that `works`.
fn shrink_bytes(
    shrinker: &mut Shrinker<'_>,
    mut bytes: Vec<u8>,
    works: impl Fn(&mut Shrinker<'_>, &[u8]) -> io::Result<bool>,
) -> io::Result<()> {
    let mut width = bytes.len().next_power_of_two();
    while width > 0 {
        let mut start = 0;
        'stretch: while start < bytes.len() && shrinker.has_time() {
            for edited in edits(&bytes, start..bytes.len().min(start + width)) {
                if edited != bytes && works(shrinker, &edited)? {
                    bytes = edited;
                    continue 'stretch;
                }
            }
            // Short stretches are tried at every offset, since fields are not aligned.
            start += if width <= 4 { 1 } else { width };
        }
        width = if width <= 4 { width - 1 } else { width / 2 };
    }
    Ok(())
}

/// `bytes` without `span`; the same with a length in front lowered to match; and `span` zeroed.
fn edits(bytes: &[u8], span: Range<usize>) -> Vec<Vec<u8>> {
    let cut = [&bytes[..span.start], &bytes[span.end..]].concat();
    let shorten = |at: usize| {
        let mut edited = cut.clone();
        edited[at] = edited[at].checked_sub(span.len().try_into().ok()?)?;
        Some(edited)
    };
    let shortened = (span.start.saturating_sub(4)..span.start).rev().filter_map(shorten);
    let mut zeroed = bytes.to_vec();
    zeroed[span.clone()].fill(0);
    [cut.clone()].into_iter().chain(shortened).chain([zeroed]).collect()
}
