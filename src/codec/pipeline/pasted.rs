//! Input that may be text: which of its possible meanings is the one.

use super::conversation::Conversation;
use super::run::{Place, Run, Task};
use super::{Form, Pipeline, Verdict};
use crate::codec::capture::Delivery;
use crate::codec::damage::mangled::Mangled;
use crate::codec::detect::connection::{self, Answer};
use crate::codec::detect::{ambiguous, is_unmistakable};
use crate::codec::foreign::is_json;
use crate::codec::text::{self, Spelling, Turn};
use crate::codec::{ByteText, Codec, capture, http, rules, saved_text};
use crate::{Error, Format, Options, Result};

/// Less text than this spells no message.
const SHORTEST: usize = 4;

impl ByteText {
    /// The form and the bytes, if `input` is such text. Of several forms that fit, the one whose
    /// bytes are valid in some format is taken, and failing that hex.
    ///
    /// # Errors
    /// The input is plainly meant as one of the forms, and is damaged.
    pub fn detect(input: &[u8]) -> Result<Option<(Self, Vec<u8>)>> {
        let Some(text) = text::as_text(input) else { return Ok(None) };
        let pipeline = Pipeline::new(Codec::new(Format::Nbfx, Options::default()));
        let (mut verdict, mut session, mut report) = (Verdict::default(), None, drop);
        let run = Run::new(&pipeline.settings, Task::Check, &mut report);
        let chosen = run.choose(&text, &Place::new(&mut verdict, &mut session), false)?;
        Ok(chosen.map(|spelling| (spelling.form, spelling.bytes)))
    }
}

impl Run<'_, '_> {
    pub(super) fn pasted(&mut self, input: &[u8], place: &mut Place<'_>) -> Result<()> {
        let text = match self.settings.form {
            Form::Text(_) => Some(saved_text(input)?),
            _ => text::as_text(input).filter(|_| Mangled::recognize(input).is_none()),
        };
        let Some(text) = text else { return self.bytes(input, place) };
        if http::har::starts(&text) {
            place.verdict.add_detected_layer("har");
            return self.http_messages(&mut http::har::messages(&text)?.map(Ok), place);
        }
        if let Some(turns) = text::turns(&text) {
            place.verdict.add_detected_layer(ByteText::Hex.name());
            return self.turns(turns?, place);
        }
        if self.has_a_message_a_line(&text, place) {
            return self.lines(&text, place);
        }
        self.spelled(&text, input, place)
    }

    /// `raw` is what to read if `text` spells nothing.
    fn spelled(&mut self, text: &str, raw: &[u8], place: &mut Place<'_>) -> Result<()> {
        let Spelling { form, bytes } = match self.choose(text, place, true) {
            Ok(Some(spelling)) => spelling,
            Ok(None) => return self.bytes(raw, place),
            Err(fault) => return self.salvage_text(text, &fault, place).and(Err(fault)),
        };
        place.verdict.add_detected_layer(form.name());
        self.bytes(&bytes, place)
    }

    /// Prints what the text spells up to its fault, as when a log has cut it short.
    fn salvage_text(&mut self, text: &str, fault: &Error, place: &mut Place<'_>) -> Result<()> {
        if !self.is_salvaging() || fault.rule() == &rules::AMBIGUOUS {
            return Ok(());
        }
        // Half a byte is refused where its run of digits starts.
        let ends = [text.trim_end().len().saturating_sub(1), fault.offset() as usize];
        let starts = ends.map(|end| &text[..text.floor_char_boundary(end)]);
        let closed =
            starts.iter().flat_map(|start| ["", "'", "\""].map(|quote| format!("{start}{quote}")));
        let spelled = |start: String| {
            let mut sound = self.spellings(&start).ok()?.into_iter().flatten();
            sound.find(|it| self.resembles_anything(&it.bytes))
        };
        let Some(Spelling { bytes, .. }) =
            closed.filter_map(spelled).max_by_key(|it| it.bytes.len())
        else {
            return Ok(());
        };
        let loss = format!("the text is read as far as its first {} bytes", bytes.len());
        self.salvage(loss, place, |run, place| run.bytes(&bytes, place))
    }

    /// Validity decides, and then resemblance. Two valid meanings that differ are an error if
    /// `must_be_sole`.
    fn choose(
        &self,
        text: &str,
        place: &Place<'_>,
        must_be_sole: bool,
    ) -> Result<Option<Spelling>> {
        let mut all = self.spellings(text)?.into_iter();
        let Some(usual) = all.next() else { return Ok(None) };
        let is_valid =
            |it: &Spelling| self.is_valid(place, &mut |run, place| run.bytes(&it.bytes, place));
        let resembles = |it: &Spelling| self.resembles_anything(&it.bytes);
        // A meaning that has no rival is not tried, so that it is read only once.
        let (mut valid, invalid): (Vec<_>, Vec<_>) = all.flatten().partition(is_valid);
        if valid.is_empty() {
            let rival = invalid.into_iter().find(resembles);
            let is_other_json =
                || text.contains('{') && !text.contains("\"Buffer\"") && is_json(text);
            let stands = |usual: &Spelling| resembles(usual) || is_valid(usual);
            let gives_way =
                (rival.is_some() || is_other_json()) && !usual.as_ref().is_ok_and(stands);
            return if gives_way { Ok(rival) } else { usual.map(Some) };
        }
        valid.splice(..0, usual.ok().filter(is_valid));
        let output =
            |it: &Spelling| self.output_of(place, &mut |run, place| run.bytes(&it.bytes, place));
        let differs =
            |other: &&Spelling| other.form != valid[0].form && output(other) != output(&valid[0]);
        match valid.iter().filter(|_| must_be_sole).find(differs) {
            Some(other) => Err(ambiguous(valid[0].form.name(), other.form.name(), "--from")),
            None => Ok(Some(valid.swap_remove(0))),
        }
    }

    fn spellings(&self, text: &str) -> Result<Vec<Result<Spelling>>> {
        let is_enough = &|bytes: &[u8]| self.resembles_anything(bytes);
        Ok(match self.settings.form {
            Form::Text(form) => form
                .read(text, is_enough)?
                .into_iter()
                .map(|bytes| Ok(Spelling { form, bytes }))
                .collect(),
            _ if text.trim().len() < SHORTEST => Vec::new(),
            _ => text::spellings(text, is_enough),
        })
    }

    fn resembles_anything(&self, bytes: &[u8]) -> bool {
        let bytes = bytes
            .get(usize::try_from(self.settings.skip).unwrap_or(usize::MAX)..)
            .unwrap_or_default();
        Format::ALL.iter().any(|&format| is_unmistakable(format, bytes))
            || connection::starts(&self.settings.codec, bytes) == Answer::Yes
            || capture::file_type(bytes).is_some()
            || http::saved::starts(bytes)
    }

    /// Text that is wrapped does not fall into valid messages by chance.
    fn has_a_message_a_line(&self, text: &str, place: &Place<'_>) -> bool {
        let is_valid =
            |text: &str| self.is_valid(place, &mut |run, place| run.spelled(text, &[], place));
        lines(text).nth(1).is_some()
            && lines(text).take(2).any(|(_, line)| is_valid(line))
            && (!is_valid(text) || self.is_valid(place, &mut |run, place| run.lines(text, place)))
    }

    fn lines(&mut self, text: &str, place: &mut Place<'_>) -> Result<()> {
        let outside = place.verdict.inner();
        for (number, line) in lines(text) {
            let mut verdict = outside.inner();
            let declared = place.session.as_ref().map(Codec::format);
            let mut own = Place { declared, ..Place::new(&mut verdict, place.session) };
            own.origin.line = Some(number);
            let outcome = self.spelled(line, line.as_bytes(), &mut own);
            let outcome =
                outcome.map_err(|fault| fault.within(format!("the message on line {number}")));
            let is_last = outcome.is_err() && (self.is_trial || place.session.is_some());
            match outcome {
                Err(error) if self.is_fatal(&error) => return Err(error),
                outcome => place.verdict.add_message(verdict, outcome),
            }
            // In a session, the ids of later messages would now name the wrong strings.
            if is_last {
                break;
            }
        }
        Ok(())
    }

    fn turns(&mut self, turns: Vec<Turn>, place: &mut Place<'_>) -> Result<()> {
        let mut conversation = Conversation::new(place.verdict, None);
        for (side, is_client) in [true, false].into_iter().enumerate() {
            conversation.take(self, side, Delivery::Start { is_client })?;
        }
        for turn in turns {
            conversation.bytes(self, usize::from(!turn.is_from_client), &turn.bytes)?;
        }
        conversation.finish(self)?.conclude(place.verdict)
    }
}

/// Those that are not blank, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty())
}
