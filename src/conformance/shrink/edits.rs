//! The ways to make an input smaller.

use std::{io, ops::Range};

use serde_json::Value;

use super::{Input, Shrinker};
use crate::conformance::{Operation, Request};
use crate::{Annotation, Format, Profile, fastser};

/// `<a>` in binary XML.
const ROOT: &[u8] = b"\x40\x01a";
const END_ELEMENT: &[u8] = b"\x01";
const ZERO_TEXT: &[u8] = b"\x80";
const ZERO_TEXT_WITH_END: &[u8] = b"\x81";
const EMPTY_STRING_TABLE: &[u8] = b"\x00";
const EMPTY_DEFLATE: &[u8] = b"\x03\x00";
/// With more records than this, halving finds the one to blame in fewer questions.
const MOST_ISOLATED: usize = 40;
const SHORT_TEXT: usize = 16;

impl Shrinker<'_> {
    /// Most faults in binary XML lie in one record, so tries in a document of its own the one at
    /// which the outputs part, or else each.
    pub fn isolate_record(&mut self) -> io::Result<bool> {
        let input = self.best.input.clone();
        if !input.format.is_binary_xml() {
            return Ok(false);
        }
        let table = if input.format == Format::Nbfse { EMPTY_STRING_TABLE } else { &[] };
        let parting = self.best.sighting.parting_offset();
        let mut documents = Vec::new();
        for (index, annotations) in input.annotations().iter().enumerate() {
            let message = &input.messages[index];
            let unread = annotations.last().map_or(0, |last| last.span.end)..message.len();
            let is_suspect = |span: &Range<usize>| match parting {
                Some((message, offset)) => message == index && span.contains(&offset),
                None => annotations.len() <= MOST_ISOLATED,
            };
            for span in removable(annotations).filter(is_suspect).chain([unread]) {
                let record = &message[span];
                documents.push([table, ROOT, record].concat());
                documents.push([table, ROOT, record, END_ELEMENT].concat());
                documents.push([table, record, END_ELEMENT].concat());
            }
        }
        documents.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        documents.dedup();
        for document in documents {
            if self.offer(Input { messages: vec![document], ..input.clone() })? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes away whole messages, ops and records, and halves of long texts. It makes no new value.
    pub fn drop_parts(&mut self) -> io::Result<()> {
        self.isolate_record()?;
        let input = self.best.input.clone();
        self.drop_items(input.messages.clone(), |messages| {
            Some(Input { messages: messages.to_vec(), ..input.clone() })
        })?;
        self.drop_ops()?;
        for message in 0..self.best.input.messages.len() {
            self.drop_records(message)?;
            simplify_records(self, message)?;
            self.halve_longest_text(message)?;
        }
        Ok(())
    }

    /// Cuts ever shorter runs out of `items`, from which `make` makes an input.
    fn drop_items<T: Clone>(
        &mut self,
        mut items: Vec<T>,
        make: impl Fn(&[T]) -> Option<Input>,
    ) -> io::Result<()> {
        for width in halvings(items.len()) {
            let mut start = 0;
            while start < items.len() && self.can_go_on() {
                let rest = [&items[..start], &items[items.len().min(start + width)..]].concat();
                match make(&rest).map(|input| self.offer(input)).transpose()? {
                    Some(true) => items = rest,
                    _ => start += width,
                }
            }
        }
        Ok(())
    }

    /// A FastSerializer stream is written anew without the ops, or items of its one op, since its
    /// header, tokens and schema must change with them.
    fn drop_ops(&mut self) -> io::Result<()> {
        for path in ["/ops", "/ops/0/value"] {
            let input = self.best.input.clone();
            let Some(document) = document(&input) else { return Ok(()) };
            let Some(Value::Array(items)) = document.pointer(path) else { continue };
            self.drop_items(items.clone(), |items| {
                let mut document = document.clone();
                *document.pointer_mut(path)? = items.into();
                stream(&document.to_string(), &input)
            })?;
        }
        Ok(())
    }

    /// Cuts ever shorter runs of records that stand side by side.
    fn drop_records(&mut self, message: usize) -> io::Result<()> {
        let annotations = |input: &Input| input.annotations().into_iter().nth(message);
        let mut records = annotations(&self.best.input).unwrap_or_default();
        for width in halvings(records.len()) {
            let mut first = 0;
            while first < records.len() && self.can_go_on() {
                let run = &records[first..first + siblings(&records[first..], width)];
                let mut input = self.best.input.clone();
                if let Some(last) = run.last() {
                    input.messages[message].drain(run[0].span.start..last.span.end);
                }
                if self.offer(input)? {
                    records = annotations(&self.best.input).unwrap_or_default();
                } else {
                    first += run.len().max(1);
                }
            }
        }
        Ok(())
    }

    fn halve_longest_text(&mut self, message: usize) -> io::Result<()> {
        let input = self.best.input.clone();
        let records = input.annotations().into_iter().nth(message).unwrap_or_default();
        let Some(longest) = records.iter().max_by_key(|it| it.span.len()) else { return Ok(()) };
        for half in halves(longest.record, &input.messages[message][longest.span.clone()]) {
            let mut input = input.clone();
            input.messages[message].splice(longest.span.clone(), half);
            if self.offer(input)? {
                break;
            }
        }
        Ok(())
    }

    /// Cuts and zeroes stretches of each message.
    pub fn edit_messages(&mut self) -> io::Result<()> {
        for message in 0..self.best.input.messages.len() {
            let input = self.best.input.clone();
            self.edit_bytes(input.messages[message].clone(), |bytes| {
                let mut input = input.clone();
                input.messages[message] = bytes.to_vec();
                Some(input)
            })?;
        }
        Ok(())
    }

    /// Cuts and zeroes ever smaller stretches of `bytes`, from which `make` makes an input.
    pub fn edit_bytes(
        &mut self,
        mut bytes: Vec<u8>,
        make: impl Fn(&[u8]) -> Option<Input>,
    ) -> io::Result<()> {
        let mut width = bytes.len().next_power_of_two();
        while width > 0 {
            let mut start = 0;
            'stretch: while start < bytes.len() && self.can_go_on() {
                for edited in edits(&bytes, start..bytes.len().min(start + width)) {
                    let input = make(&edited).filter(|_| edited != bytes);
                    if input.map_or(Ok(false), |input| self.offer(input))? {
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
}

/// A Chars, Bytes or UnicodeChars record with either half of its content, cut at four neighbouring
/// places so that one of them is between characters.
fn halves(name: &str, record: &[u8]) -> Vec<Vec<u8>> {
    let is_sized = ["Chars", "Bytes", "UnicodeChars"].iter().any(|it| name.starts_with(it));
    let bits = name.trim_matches(char::is_alphabetic).parse::<usize>().ok().filter(|_| is_sized);
    let Some(width) = bits.map(|bits| bits / 8) else { return Vec::new() };
    let content = record.get(1 + width..).filter(|it| it.len() > SHORT_TEXT).unwrap_or_default();
    let cuts = (content.len() / 2..content.len()).take(4).map(|at| content.split_at(at));
    let with = |half: &[u8]| [&record[..1], &half.len().to_le_bytes()[..width], half].concat();
    cuts.flat_map(|(first, second)| [with(first), with(second)]).collect()
}

fn halvings(count: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(count.div_ceil(2)), |&width| (width > 1).then(|| width.div_ceil(2)))
}

/// How many of the first `most` records are whole siblings, short of the end of their parent.
fn siblings(records: &[Annotation], most: usize) -> usize {
    let depth = records[0].depth;
    let mut whole = 0;
    for (index, record) in records.iter().enumerate().take(most + 1) {
        if record.depth <= depth {
            whole = index;
        }
        if record.depth < depth || record.depth == depth && record.record.ends_with("EndElement") {
            return whole;
        }
    }
    if records.len() <= most { records.len() } else { whole }
}

fn document(input: &Input) -> Option<Value> {
    input.schema.as_ref()?;
    serde_json::from_slice(&input.request().convert(Profile::Strict).ok()?.concat()).ok()
}

fn stream(document: &str, like: &Input) -> Option<Input> {
    let schema =
        serde_json::from_str(&fastser::Schema::from_json(document).ok()?.to_json()).ok()?;
    let inputs = vec![document.into()];
    let request = Request { op: Operation::Encode, inputs, schema: None, ..like.request() };
    Some(Input { messages: request.convert(Profile::Strict).ok()?, schema, ..like.clone() })
}

/// Removes each record, or puts the plainest one in its place, so that like faults look alike.
fn simplify_records(shrinker: &mut Shrinker<'_>, message: usize) -> io::Result<()> {
    let annotations =
        shrinker.best.input.annotations().into_iter().nth(message).unwrap_or_default();
    let plainest: &[&[u8]] = match shrinker.best.input.format {
        format if format.is_binary_xml() => &[&[], ZERO_TEXT, ZERO_TEXT_WITH_END, ROOT],
        Format::Gzip => &[&[], EMPTY_DEFLATE],
        _ => &[&[]],
    };
    // From the back, so that an edit moves no span that ends before it.
    let mut untouched = usize::MAX;
    for span in removable(&annotations).rev() {
        for &replacement in plainest {
            if span.end > untouched || !shrinker.can_go_on() {
                break;
            }
            let mut input = shrinker.best.input.clone();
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
