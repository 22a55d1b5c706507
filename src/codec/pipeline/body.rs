//! An HTTP body: whether it is in one of the formats, and reading it.

use std::borrow::Cow;

use super::run::{Place, Run};
use super::{Product, Verdict};
use crate::base::quoted;
use crate::codec::detect::{Detector, Found, Promise, Standing, is_unmistakable};
use crate::codec::http::{Ending, Head, Message};
use crate::codec::text::starts_as_text;
use crate::codec::{Codec, Compression, rules};
use crate::{Error, Format, Result, RuleKind, gzip};

/// A body is judged by this much of it, so that a download in a capture is not held.
pub(super) const PEEK_BYTES: usize = 4 << 10;

impl Run<'_, '_> {
    /// Whether a body that begins with `start` is worth holding.
    pub(super) fn could_be_ours(&self, head: &Head, start: &[u8]) -> bool {
        if head.declared_format().is_some() {
            return true;
        }
        let mut sample = Cow::Borrowed(&start[..start.len().min(PEEK_BYTES)]);
        let mut is_whole = start.len() < PEEK_BYTES;
        let coding = head.codings().next().unwrap_or("gzip");
        if let Some(layer) = layer_of(coding, &sample) {
            let (content, has_ended) =
                layer.start_of_content(&sample, self.options().profile.into(), PEEK_BYTES);
            if !content.is_empty() {
                (sample, is_whole) = (content.into(), has_ended);
            }
        }
        let promise = || self.body_detector(None).promise(&sample);
        !starts_as_text(&sample)
            && (is_whole || matches!(promise(), Promise::Some | Promise::Of(_)))
    }

    fn body_detector(&self, declared: Option<Format>) -> Detector<'_> {
        let only = self.settings.format.filter(|_| declared.is_none());
        Detector { settings: &self.settings.codec, declared, only }
    }

    /// `None` if the body is in none of the formats, unless it `is_alone`.
    pub(super) fn body(
        &mut self,
        message: Message,
        is_alone: bool,
        place: &mut Place<'_>,
    ) -> Option<Result<()>> {
        let Message { head, body, ending } = message;
        place.declared = head.declared_format();
        let layers_outside = place.verdict.layers.len();
        let (content, unsupported) = match self.undo_codings(&head, &body, place.verdict) {
            Ok(undone) => undone,
            Err(fault) => return Some(Err(fault)),
        };
        let found = self.body_detector(place.declared).find(&content);
        let is_ours =
            place.declared.is_some() || found.as_ref().is_ok_and(|it| is_a_message(it, &content));
        if !is_ours && !is_alone {
            return None;
        }
        let is_open = self.settings.format.is_none() && self.settings.compression.is_none();
        let (bytes, found) = match found {
            found if is_open && is_ours && self.settings.product != Product::Content => {
                (&content[..], found)
            }
            // Other content is what the compressed layer decodes to.
            _ if is_open
                || self.settings.product == Product::Content
                || self.settings.format == Some(Format::Gzip) =>
            {
                place.verdict.layers.truncate(layers_outside);
                (&body[..], self.find(&body, place.declared))
            }
            _ => (&content[..], self.find(&content, place.declared)),
        };
        // Bodies form a session only if that is said of them.
        let mut alone = None;
        let is_session = place.declared.or(self.settings.format) == Some(Format::Nbfse);
        let session: &mut Option<Codec> = if is_session { place.session } else { &mut alone };
        let place = &mut Place {
            verdict: place.verdict,
            origin: place.origin.clone(),
            session,
            declared: place.declared,
        };
        let is_xml = found.as_ref().is_ok_and(|it| it.format.is_some_and(Format::is_binary_xml));
        if let Some(fault) = self.fault_of(ending, is_xml.then_some(bytes), place) {
            let loss = "the end of the body is lost".into();
            return Some(
                self.salvage(loss, place, |run, place| run.read_as(found, bytes, place))
                    .and(Err(fault)),
            );
        }
        match (self.read_as(found, bytes, place), unsupported) {
            (Err(fault), Some(coding)) if !self.is_fatal(&fault) => {
                let cause = format!("the body's coding {} is not supported", quoted(coding));
                Some(Err(rules::HTTP_CODING.at(0, cause)))
            }
            (outcome, _) => Some(outcome),
        }
    }

    /// Only binary XML, `document`, shows by itself that it is whole.
    pub(super) fn fault_of(
        &self,
        ending: Ending,
        document: Option<&[u8]>,
        place: &mut Place<'_>,
    ) -> Option<Error> {
        let is_whole = |bytes| self.is_document(bytes, place);
        let flaw = match ending {
            Ending::Whole => return None,
            Ending::Untidy => "a line end between the chunks of a body is missing or misplaced",
            Ending::Unmarked(_) if document.is_some_and(is_whole) => {
                "a body has no last chunk, but its document is whole"
            }
            Ending::Unmarked(fault) | Ending::Broken(fault) => return Some(fault),
        };
        place.verdict.notice(flaw);
        None
    }

    /// The body without the layers that its headers state, and a coding that we cannot take off.
    /// A layer that is damaged or gone already is left for detection.
    fn undo_codings<'b, 'h>(
        &self,
        head: &'h Head,
        body: &'b [u8],
        verdict: &mut Verdict,
    ) -> Result<(Cow<'b, [u8]>, Option<&'h str>)> {
        const MOST_CODINGS: usize = 3;
        let mut content = Cow::Borrowed(body);
        for coding in
            head.codings().take(MOST_CODINGS).filter(|_| self.settings.compression.is_none())
        {
            if !matches!(coding, "gzip" | "x-gzip" | "deflate") {
                return Ok((content, Some(coding)));
            }
            let Some(layer) = layer_of(coding, &content) else { continue };
            match layer.take_off(&content, self.options(), self.settings.codec.tolerant) {
                Ok((inner, notice)) => {
                    content = inner.into();
                    verdict.layers.push(layer.name());
                    notice.into_iter().for_each(|sentence| verdict.notice(sentence));
                }
                Err(fault) if fault.rule().kind() == RuleKind::Limit || fault.as_io().is_some() => {
                    return Err(fault);
                }
                Err(_) => break,
            }
        }
        Ok((content, None))
    }
}

/// HTTP's `deflate` means zlib, but .NET sends it bare.
fn layer_of(coding: &str, body: &[u8]) -> Option<Compression> {
    match coding {
        "deflate" if gzip::zlib::has_header(body) => Some(Compression::Zlib),
        "deflate" => Some(Compression::Deflate),
        _ => is_unmistakable(Format::Gzip, body).then_some(Compression::Gzip),
    }
}

/// Whether a body that nothing vouches for is valid or unmistakable, and no mere container.
fn is_a_message(found: &Found, bytes: &[u8]) -> bool {
    let content = match &found.inside.content {
        Some(Ok(content)) => content,
        Some(Err(_)) => return true,
        None => bytes,
    };
    found.format.is_some_and(|format| {
        !matches!(format, Format::Gzip | Format::Minilzo)
            && (found.standing == Standing::Valid || is_unmistakable(format, content))
    })
}
