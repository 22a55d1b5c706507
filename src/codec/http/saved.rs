//! Requests and responses in a row, as proxies and curl save them.
//!
//! Such tools often join the chunks or inflate the body and leave the headers as they were. So a
//! header counts only where the bytes bear it out.

use super::head::first_line;
use super::{Ending, Head, Kind, Message, start_line, unchunk};
use crate::Result;
use crate::codec::rules;

pub(in crate::codec) fn starts(input: &[u8]) -> bool {
    let start = after_separators(input);
    start.first().is_some_and(u8::is_ascii_uppercase) && start_line(first_line(start)).is_some()
}

/// Each message in turn. There is nothing after an error, or after a message with a fault.
pub(in crate::codec) fn messages(input: &[u8]) -> impl Iterator<Item = Result<Message>> {
    let mut rest = after_separators(input);
    std::iter::from_fn(move || {
        let unread = Some(std::mem::take(&mut rest)).filter(|unread| !unread.is_empty())?;
        Some(message(unread, (input.len() - unread.len()) as u64).map(|(message, after)| {
            if message.ending.fault().is_none() {
                rest = after_separators(after);
            }
            message
        }))
    })
}

/// Skips a byte-order mark, blank lines, Fiddler's rule of dashes and a second last chunk.
fn after_separators(input: &[u8]) -> &[u8] {
    let mut rest = input.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(input);
    loop {
        rest = match rest {
            [b'\r' | b'\n' | b'-', rest @ ..] | [b'0', b'\r', b'\n', rest @ ..] => rest,
            _ => return rest,
        };
    }
}

fn message(input: &[u8], offset: u64) -> Result<(Message, &[u8])> {
    let (head, length) = Head::parse(input, offset)?;
    let (rest, offset) = (&input[length..], offset + length as u64);
    // What answers a HEAD request states a length, and has no body.
    let is_bare_reply = head.kind != Kind::Request && starts(rest);
    if !head.allows_body() || is_bare_reply {
        return Ok((Message { head, body: Vec::new(), ending: Ending::Whole }, rest));
    }
    if head.is_chunked
        && let Some(chunks) = unchunk(rest, offset)
    {
        return Ok((
            Message { head, body: chunks.content, ending: chunks.ending },
            &rest[chunks.length..],
        ));
    }
    let stated = head.length.filter(|_| !head.is_chunked && !was_inflated(&head, rest));
    let length = stated.unwrap_or_else(|| up_to_next_message(rest) as u64);
    let (body, after) = rest.split_at(length.min(rest.len() as u64) as usize);
    let fault = (length > body.len() as u64).then(|| {
        let cause = format!("the input ends after {} of the body's {length} bytes", body.len());
        rules::HTTP_CUT.at(offset + body.len() as u64, cause)
    });
    Ok((
        Message { head, body: body.to_vec(), ending: fault.map_or(Ending::Whole, Ending::Broken) },
        after,
    ))
}

/// Whether Content-Length is that of compressed bytes which are no longer there.
fn was_inflated(head: &Head, rest: &[u8]) -> bool {
    let after = head.length.and_then(|length| rest.get(usize::try_from(length).ok()?..));
    let fits = after.is_some_and(|after| after_separators(after).is_empty() || starts(after));
    !head.codings.is_empty() && !fits && !rest.starts_with(&[0x1F, 0x8B])
}

/// The length of a body that nothing measures.
fn up_to_next_message(rest: &[u8]) -> usize {
    const LONGEST_LINE: usize = 4096;
    let mut searched = 0;
    for version in memchr::memmem::find_iter(rest, b"HTTP/") {
        // curl puts the next response straight after a body. A request begins a line.
        let line = memchr::memrchr(b'\n', &rest[searched..version]).map(|at| searched + at + 1);
        let starts_there = |&at: &usize| starts(&rest[at..rest.len().min(at + LONGEST_LINE)]);
        match line.or((searched == 0).then_some(0)).filter(starts_there) {
            Some(line) => return rest[..line].len() - line_ends_before(&rest[..line]),
            None if starts_there(&version) => return version,
            None => searched = version,
        }
    }
    rest.len()
}

/// The line ends that a tool has put between a body and the next message.
fn line_ends_before(body: &[u8]) -> usize {
    let ends: [&[u8]; 4] = [b"\r\n\r\n", b"\r\n", b"\n\n", b"\n"];
    ends.iter().find(|end| body.ends_with(end)).map_or(0, |end| end.len())
}
