//! Telling one direction of a net.tcp connection by its first bytes.

use super::contest::strict_trial;
use super::resemblance::is_unmistakable;
use crate::base::Cursor;
use crate::codec::Codec;
use crate::nbfx::{INT31, rules};
use crate::nmf::{self, Event, Incoming, Record};
use crate::{Format, Profile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::codec) enum Answer {
    Yes,
    No,
    NeedMore,
}

/// Watches bytes until they show a preamble, an upgrade or a valid message. A connection can lack
/// its start or its end, and none of those comes by chance.
pub(in crate::codec) struct Watch(Option<Incoming>);

impl Watch {
    pub(in crate::codec) fn new(settings: &Codec) -> Self {
        let mut strict = settings.with_format(Format::Nmf).tolerant(true);
        strict.options = strict_trial(settings.options.limits);
        Self(strict.framing().incoming().ok())
    }

    pub(in crate::codec) fn push(&mut self, bytes: &[u8]) -> Answer {
        let Some(incoming) = &mut self.0 else { return Answer::No };
        incoming.push(bytes);
        loop {
            match incoming.next_event() {
                Ok(Event::Message(message)) => {
                    return if message.check().is_ok() { Answer::Yes } else { Answer::No };
                }
                Ok(Event::Record(_, Record::Via(_) | Record::UpgradeData(_))) => {
                    return Answer::Yes;
                }
                Ok(Event::Record(..)) => {}
                Ok(Event::NeedMore) => return Answer::NeedMore,
                _ => return Answer::No,
            }
        }
    }
}

/// The answer for bytes that are at hand. A first message need not be whole if it is unmistakable.
pub(in crate::codec) fn starts(settings: &Codec, input: &[u8]) -> Answer {
    if !matches!(input, [] | [0x00] | [0x00, 0x01, ..] | [0x05 | 0x06 | 0x08 | 0x0A | 0x0B, ..]) {
        return Answer::No;
    }
    if opens_with_unmistakable_message(input) {
        return Answer::Yes;
    }
    let mut watch = Watch::new(settings);
    let mut answers = input.chunks(nmf::READ_BYTES).map(|piece| watch.push(piece));
    answers.find(|&answer| answer != Answer::NeedMore).unwrap_or(Answer::NeedMore)
}

fn opens_with_unmistakable_message(input: &[u8]) -> bool {
    const GZIP_START: [u8; 3] = [0x1F, 0x8B, 0x08];
    let ([0x0B, 0x05 | 0x06, sized @ ..] | [0x05 | 0x06, sized @ ..]) = input else { return false };
    let mut cursor = Cursor::new(sized, &rules::TRUNCATED);
    let Ok(size) = INT31.read(&mut cursor, Profile::Strict) else { return false };
    let message = &cursor.rest()[..cursor.rest().len().min(size as usize)];
    let is_xml = [Format::Nbfs, Format::Nbfse].iter().any(|&it| is_unmistakable(it, message));
    is_xml || message.starts_with(&GZIP_START)
}
