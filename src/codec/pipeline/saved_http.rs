//! HTTP that is all in memory: a saved exchange, a HAR file, or chunks with no headers.

use super::Verdict;
use super::origin::Origin;
use super::run::{Place, Run};
use super::tally::Tally;
use crate::codec::detect::is_unmistakable;
use crate::codec::http::{self, Kind, Message};
use crate::codec::rules;
use crate::{Error, Format, Result};

impl Run<'_, '_> {
    /// A lone body is read as any file is. Of several, each that is in one of the formats gets a
    /// verdict of its own.
    pub(super) fn http_messages(
        &mut self,
        messages: &mut dyn Iterator<Item = Result<Message>>,
        place: &mut Place<'_>,
    ) -> Result<()> {
        let mut broken = None;
        let sound = messages.map_while(|it| it.map_err(|fault| broken = Some(fault)).ok());
        let mut bodies = with_bodies(sound).peekable();
        let outcome = match bodies.next() {
            Some((origin, message)) if bodies.peek().is_none() => {
                place.origin = origin;
                self.body(message, true, place).unwrap_or(Ok(()))
            }
            first => self.several_bodies(&mut first.into_iter().chain(&mut bodies), place.verdict),
        };
        drop(bodies);
        match (broken, outcome) {
            (Some(broken), Err(fault)) if fault.rule() == &rules::NO_MESSAGE => Err(broken),
            (Some(broken), Ok(())) => Err(broken),
            (_, outcome) => outcome,
        }
    }

    fn several_bodies(
        &mut self,
        bodies: &mut dyn Iterator<Item = (Origin, Message)>,
        whole: &mut Verdict,
    ) -> Result<()> {
        let (mut tally, mut sessions) = (Tally::default(), [None, None]);
        for (origin, message) in bodies {
            let mut verdict = Verdict { part: origin.http.clone(), ..whole.inner() };
            let session = &mut sessions[usize::from(message.head.kind == Kind::Request)];
            let place = &mut Place { origin, ..Place::new(&mut verdict, session) };
            let cut = message.ending.fault().map(Error::duplicate);
            let is_worth_reading = self.could_be_ours(&message.head, &message.body);
            match is_worth_reading.then(|| self.body(message, false, place)).flatten() {
                Some(Err(error)) if self.is_fatal(&error) => return Err(error),
                Some(outcome) => {
                    verdict.fault = outcome.err();
                    tally.parts += 1;
                    self.report(verdict)?;
                }
                None => {
                    tally.other_bodies += 1;
                    cut.into_iter().for_each(|fault| whole.refuse(fault));
                }
            }
        }
        tally.conclude(whole)
    }

    /// Bytes that may be a chunked body whose headers have been cut off.
    pub(super) fn perhaps_chunked(&mut self, bytes: &[u8], place: &mut Place<'_>) -> Result<()> {
        let is_chunked = |chunks: &http::Unchunked| match chunks.ending.fault() {
            None => {
                !chunks.content.is_empty()
                    && bytes[chunks.length..].iter().all(|it| b"0\r\n".contains(it))
            }
            Some(_) => Format::ALL.iter().any(|&format| is_unmistakable(format, &chunks.content)),
        };
        let Some(chunks) = http::unchunk(bytes, 0).filter(is_chunked) else {
            return self.document(bytes, place);
        };
        let Some(fault) = self.fault_of(chunks.ending, None, place) else {
            place.verdict.add_detected_layer("chunked");
            return self.document(&chunks.content, place);
        };
        let loss = "the chunks from the fault on are lost".into();
        self.salvage(loss, place, |run, place| run.document(&chunks.content, place)).and(Err(fault))
    }
}

/// Numbers the requests and the responses, and leaves out those with nothing to read.
fn with_bodies(messages: impl Iterator<Item = Message>) -> impl Iterator<Item = (Origin, Message)> {
    let mut counts = [0, 0];
    messages.filter_map(move |message| {
        let count = &mut counts[usize::from(message.head.kind == Kind::Request)];
        *count += usize::from(!message.head.is_interim());
        let origin = Origin { http: Some(message.head.describe(*count)), ..Origin::default() };
        let has_body = !message.body.is_empty() || message.ending.fault().is_some();
        has_body.then_some((origin, message))
    })
}
