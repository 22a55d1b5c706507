//! The one form in which .NET reads several top-level elements: an Array.

use super::{Emitter, parse_exactly, write_payload};
use crate::Profile;
use crate::nbfx::record_type::{ARRAY, END_ELEMENT, WITH_END, array_item_size};
use crate::nbfx::{Dictionary, Event, Reader};

/// Rewrites `body` with its roots as one Array, if they share a start tag and an item type.
pub(in crate::nbfx) fn merge_roots(body: &[u8], dictionary: &Dictionary) -> Option<Vec<u8>> {
    let mut reader = Reader::new(body, dictionary, Profile::Spec.into()).ok()?;
    let mut roots = Vec::new();
    let (mut start, mut end) = (body.len(), 0);
    while let Some(event) = reader.next_event().ok()? {
        let tag = reader.span();
        match event {
            Event::Comment(_) => continue,
            Event::Start(_) if roots.is_empty() || tag.start == end => start = start.min(tag.start),
            _ => return None,
        }
        let Event::Text(value) = reader.next_event().ok()?? else { return None };
        let Event::End(_) = reader.next_event().ok()?? else { return None };
        roots.push((&body[tag], value.to_string()));
        end = reader.span().end;
    }
    let tag = roots.first()?.0;
    let mut item_types = (0..u8::MAX).filter(|code| array_item_size(code + WITH_END).is_some());
    let (code, items) = item_types.find_map(|code| {
        let item =
            |(own_tag, text): &(_, String)| parse_exactly(code, text).filter(|_| *own_tag == tag);
        Some((code, roots.iter().map(item).collect::<Option<Vec<_>>>()?))
    })?;
    let mut merged = Emitter::default();
    merged.out = [&body[..start], &[ARRAY], tag, &[END_ELEMENT]].concat();
    merged.array_head(code, items.len());
    items.iter().for_each(|item| write_payload(&mut merged.out, code, item));
    merged.out.extend_from_slice(&body[end..]);
    Some(merged.out)
}
