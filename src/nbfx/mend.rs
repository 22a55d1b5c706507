//! Making a whole message of what a damaged one still holds.

use super::record_type::{
    BYTES8, BYTES32, CHARS8, CHARS32, END_ELEMENT, UNICODE8, UNICODE32, WITH_END,
};
use super::{Decoder, Event, rules};

/// A valid message, and how many bytes of the damaged one it stands for.
pub(crate) struct Mended {
    pub(crate) message: Vec<u8>,
    pub(crate) kept: usize,
}

impl Decoder {
    /// The records before the fault, what there is of a text that is cut short, and an end for each
    /// open element. `None` if the message is valid, or not even its root began.
    pub(crate) fn mend(&self, damaged: &[u8]) -> Option<Mended> {
        let (mut kept, mut depth, mut has_root) = (0, 0, false);
        let read = self.clone().read(damaged, |reader| {
            while let Some(event) = reader.next_event()? {
                (kept, depth) = (reader.span().end, reader.depth());
                has_root |= matches!(event, Event::Start(_) | Event::Array(..));
            }
            Ok(())
        });
        let fault = read.err().filter(|_| has_root)?;
        let mut message = damaged[..kept].to_vec();
        if depth > 0
            && fault.rule() == &rules::TRUNCATED
            && let Some((code, head, text)) = cut_text(&damaged[kept..])
        {
            message.push(code);
            message.extend((text.len() as u32).to_le_bytes());
            message.extend(text);
            kept += head + text.len();
        }
        message.resize(message.len() + depth, END_ELEMENT);
        Some(Mended { message, kept })
    }
}

/// Of a text record that is cut short: the type of its four-byte-length form, the size of its own
/// head, and its whole characters.
fn cut_text(record: &[u8]) -> Option<(u8, usize, &[u8])> {
    let code = record.first()? & !WITH_END;
    let (shortest, longest) = match code {
        CHARS8..=CHARS32 => (CHARS8, CHARS32),
        BYTES8..=BYTES32 => (BYTES8, BYTES32),
        UNICODE8..=UNICODE32 => (UNICODE8, UNICODE32),
        _ => return None,
    };
    // The three forms, two codes apart, have lengths of one, two and four bytes.
    let head = 1 + (1 << ((code - shortest) / 2));
    let content = record.get(head..)?;
    let whole = match longest {
        CHARS32 => content.utf8_chunks().next()?.valid().len(),
        UNICODE32 => {
            let units = content.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
            char::decode_utf16(units).map_while(Result::ok).map(|it| 2 * it.len_utf16()).sum()
        }
        _ => content.len(),
    };
    (whole > 0).then(|| (longest, head, &content[..whole]))
}
