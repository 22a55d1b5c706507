//! After a fault: naming its usual causes.

use super::Product;
use super::run::{Place, Run};
use crate::codec::damage::mangled::Mangled;
use crate::codec::damage::{prefix, trailing};
use crate::codec::detect::{Standing, is_unmistakable};
use crate::codec::foreign::{plain_text_kind, refuse_foreign};
use crate::codec::{ByteText, Codec, Compression, Reading, rules};
use crate::{Error, Format, Result, RuleKind, gzip, nbfx, nmf};

/// What the refused bytes were read as.
#[derive(Clone, Copy)]
pub(super) enum Suspect {
    Unknown,
    /// With the format of its content, if it has one.
    Layer(Compression, Option<Format>),
    Format(Format, Standing),
}

impl Suspect {
    fn is_guess(self) -> bool {
        matches!(self, Self::Unknown | Self::Format(_, Standing::Doubtful))
    }
}

impl Run<'_, '_> {
    /// The error to show for `fault`, which arose in `bytes`.
    pub(super) fn look_into(
        &mut self,
        fault: Error,
        bytes: &[u8],
        suspect: Suspect,
        place: &mut Place<'_>,
    ) -> Error {
        let is_about_damage = match fault.rule().kind() {
            RuleKind::Usage => {
                matches!(suspect, Suspect::Unknown) && fault.rule() != &rules::AMBIGUOUS
            }
            kind => kind != RuleKind::Limit,
        };
        if self.is_trial || self.is_fatal(&fault) {
            return fault;
        }
        let fault = if is_about_damage {
            self.diagnose(fault, bytes, suspect, place).unwrap_or_else(|fatal| fatal)
        } else {
            fault
        };
        if fault.rule().kind() != RuleKind::Usage && fault.rule() != &rules::MANGLED {
            place.verdict.show_bytes(bytes, &fault);
            place.verdict.second_opinion = self.second_opinion(bytes);
        }
        fault
    }

    /// Fails only if printing does.
    fn diagnose(
        &mut self,
        fault: Error,
        bytes: &[u8],
        suspect: Suspect,
        place: &mut Place<'_>,
    ) -> Result<Error> {
        let may_be_xml = self.settings.format.is_none_or(Format::is_binary_xml);
        if let Some(mangled) = Mangled::recognize(bytes).filter(|_| may_be_xml) {
            return self.refuse_mangled(&mangled, place);
        }
        if self.settings.product == Product::Payload
            && let Some(kind) = plain_text_kind(bytes)
        {
            let cause = format!("this is {kind}, with no wrapper to take off");
            return Ok(nbfx::rules::NOT_WRAPPED.at(0, cause).with_hint("use it as it is"));
        }
        // The messages of a connection have been printed already.
        if !matches!(suspect, Suspect::Format(Format::Nmf, _)) {
            let mut ends = trailing::ends(bytes, fault.offset()).into_iter();
            if let Some(end) = ends.find(|&end| self.is_document(&bytes[..end], place)) {
                let loss = format!("all from offset {end} on is left out");
                self.salvage(loss, place, |run, place| run.document(&bytes[..end], place))?;
                return Ok(trailing_error(&fault, suspect, bytes, end));
            }
        }
        if let Some(start) = self.start_after_prefix(bytes, suspect, place) {
            place.verdict.format = self.settings.format;
            return Ok(self.prefix_error(fault, start));
        }
        self.salvage_start(bytes, suspect, place)?;
        Ok(self.with_general_hint(fault, bytes, suspect))
    }

    pub(super) fn is_document(&self, bytes: &[u8], place: &Place<'_>) -> bool {
        self.is_valid(place, &mut |run, place| run.document(bytes, place))
    }

    fn refuse_mangled(&mut self, mangled: &Mangled<'_>, place: &mut Place<'_>) -> Result<Error> {
        if self.is_salvaging()
            && let Some(recovered) = mangled.recover()
        {
            let loss = recovered.account.into();
            self.salvage(loss, place, |run, place| {
                run.message(Format::Nbfx, &recovered.body, place)
            })?;
        }
        place.verdict.format = Some(Format::Nbfx);
        Ok(mangled.fault())
    }

    fn start_after_prefix(
        &self,
        bytes: &[u8],
        suspect: Suspect,
        place: &Place<'_>,
    ) -> Option<usize> {
        // `--skip` counts in the outermost bytes.
        let is_outermost = place.verdict.layers.iter().all(|it| it.parse::<ByteText>().is_ok());
        // An element of a damaged document, or a message of a connection, can be valid by itself.
        let has_own_start = is_unmistakable(Format::Nbfs, bytes)
            || is_unmistakable(Format::Gzip, bytes)
            || matches!(suspect, Suspect::Format(Format::Nmf, Standing::Presumed));
        if !is_outermost || has_own_start {
            return None;
        }
        prefix::starts(bytes).find(|&start| self.is_document(&bytes[start..], place))
    }

    fn prefix_error(&self, fault: Error, start: usize) -> Error {
        let cause = format!("valid input starts {start} bytes in, as after a length or a header");
        let hint = format!("--skip {} starts there", self.settings.skip + start as u64);
        match self.settings.format {
            None => rules::PREFIX.at(start, cause).with_hint(hint),
            Some(_) => fault.with_hint(format!("{cause}: {hint}")),
        }
    }

    fn with_general_hint(&self, fault: Error, bytes: &[u8], suspect: Suspect) -> Error {
        const DEFLATE: &str = "it is sound as raw deflate: --compression deflate prints that";
        if suspect.is_guess() && Compression::Deflate.check(bytes, self.options()).is_ok() {
            return fault.with_hint(DEFLATE);
        }
        let cuts = [
            &nbfx::rules::TRUNCATED,
            &nbfx::rules::UNCLOSED,
            &gzip::rules::TRUNCATED,
            &nmf::rules::TRUNCATED,
        ];
        if !cuts.contains(&fault.rule()) || fault.hint().is_some() || self.is_salvaging() {
            return fault;
        }
        let end = bytes.len();
        fault.with_hint(format!(
            "the input stops at offset {end}; decode --salvage prints what it holds"
        ))
    }

    fn second_opinion(&self, bytes: &[u8]) -> Option<String> {
        let named = self.settings.format?;
        let codec = Codec::new(Format::Nbfx, self.options());
        let other = codec.detect(bytes).ok().filter(|other| match other.compression {
            Some(_) => other.format == named && self.settings.compression.is_none(),
            None => {
                *other != Reading::from(named)
                    && codec.with_format(other.format).check(bytes).is_ok()
            }
        });
        let foreign = || refuse_foreign(bytes).err().map(|error| error.cause().to_owned());
        other.map(|other| format!("without -f it reads as {other}")).or_else(foreign)
    }
}

/// The fault's own rule is kept, unless its format was only a guess.
fn trailing_error(fault: &Error, suspect: Suspect, bytes: &[u8], end: usize) -> Error {
    const HINT: &str = "decode --salvage prints the document without that";
    let cause =
        format!("the document ends at offset {end} and {}", trailing::describe(&bytes[end..]));
    let error = match suspect.is_guess() {
        true => rules::TRAILING.at(end, cause),
        false => fault.rule().at(fault.offset(), cause),
    };
    match fault.hint().filter(|_| !matches!(suspect, Suspect::Unknown)) {
        Some(own) => error.with_hint(format!("{HINT}; {own}")),
        None => error.with_hint(HINT),
    }
}
