//! After a fault: naming its usual causes, and printing what is left if that is wanted.

use super::Product;
use super::printer::Kind;
use super::run::{Place, Run, Task};
use crate::codec::damage::mangled::Mangled;
use crate::codec::damage::{prefix, trailing};
use crate::codec::detect::{Standing, is_unmistakable};
use crate::codec::foreign::{plain_text_kind, refuse_foreign};
use crate::codec::{Codec, Compression, Reading, rules};
use crate::{Error, Format, Result, RuleKind, gzip, nbfx, nmf};

pub(super) const UNCHECKED_CONTENT: &str =
    "the content from the fault on is lost, and no checksum vouches for what came before";
const SALVAGE_HINT: &str = "decode --salvage prints what comes before";

/// What the refused bytes were read as.
#[derive(Clone, Copy)]
pub(super) enum Suspect {
    Unknown,
    /// With the format of its content, if it has one.
    Layer(Compression, Option<Format>),
    Format(Format, Standing),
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
        if self.settings.format.is_none_or(Format::is_binary_xml)
            && let Some(mangled) = Mangled::recognize(bytes)
        {
            if let Some(recovered) = self.is_salvaging().then(|| mangled.recover()).flatten() {
                self.salvage(recovered.account.into(), place, |run, place| {
                    run.message(Format::Nbfx, &recovered.body, place)
                })?;
            }
            place.verdict.format = Some(Format::Nbfx);
            return Ok(mangled.fault());
        }
        if let Some(kind) =
            plain_text_kind(bytes).filter(|_| self.settings.product == Product::Payload)
        {
            let error = nbfx::rules::NOT_WRAPPED
                .at(0, format!("this is {kind}, with no wrapper to take off"));
            return Ok(error.with_hint("use it as it is"));
        }
        let is_guess = matches!(suspect, Suspect::Unknown | Suspect::Format(_, Standing::Doubtful));
        let is_valid =
            |part: &[u8]| self.is_valid(place, &mut |run, place| run.document(part, place));
        // The messages of a connection have been printed already.
        let is_connection = matches!(suspect, Suspect::Format(Format::Nmf, standing) if standing != Standing::Doubtful);
        let ends = if is_connection { Vec::new() } else { trailing::ends(bytes, fault.offset()) };
        if let Some(end) = ends.into_iter().find(|&end| is_valid(&bytes[..end])) {
            let cause = format!(
                "the document ends at offset {end} and {}",
                trailing::describe(&bytes[end..])
            );
            let loss = format!("all from offset {end} on is left out");
            if !matches!(suspect, Suspect::Format(Format::Nmf, _)) {
                self.salvage(loss, place, |run, place| run.document(&bytes[..end], place))?;
            }
            let error = if is_guess {
                rules::TRAILING.at(end, cause)
            } else {
                fault.rule().at(fault.offset(), cause)
            };
            let hint = "decode --salvage prints the document without that";
            return Ok(error.with_hint(
                fault
                    .hint()
                    .filter(|_| !is_guess)
                    .map_or(hint.into(), |own| format!("{hint}; {own}")),
            ));
        }
        if !is_connection
            && self.can_suggest_skip(bytes, place)
            && let Some(start) = prefix::starts(bytes).find(|&start| is_valid(&bytes[start..]))
        {
            let skip = self.settings.skip + start as u64;
            let hint = format!("--skip {skip} starts there");
            let cause =
                format!("valid input starts {start} bytes in, as after a length or a header");
            place.verdict.format = self.settings.format;
            return Ok(match self.settings.format {
                None => rules::PREFIX.at(start, cause).with_hint(hint),
                Some(_) => fault.with_hint(format!("{cause}: {hint}")),
            });
        }
        self.salvage_start(bytes, suspect, place)?;
        Ok(self.with_general_hint(fault, bytes, is_guess))
    }

    /// `--skip` counts in the outermost bytes. And inside a damaged document, an element can be
    /// valid by itself.
    fn can_suggest_skip(&self, bytes: &[u8], place: &Place<'_>) -> bool {
        let is_text_form = |name: &&str| name.parse::<crate::codec::ByteText>().is_ok();
        place.verdict.layers.iter().all(is_text_form)
            && ![Format::Nbfs, Format::Gzip].iter().any(|&format| is_unmistakable(format, bytes))
    }

    fn with_general_hint(&self, fault: Error, bytes: &[u8], is_guess: bool) -> Error {
        let cuts = [
            &nbfx::rules::TRUNCATED,
            &nbfx::rules::UNCLOSED,
            &gzip::rules::TRUNCATED,
            &nmf::rules::TRUNCATED,
        ];
        if is_guess && Compression::Deflate.check(bytes, self.options()).is_ok() {
            return fault.with_hint(
                "it is sound as raw deflate: --compression deflate prints that content",
            );
        }
        if cuts.contains(&fault.rule()) && fault.hint().is_none() && !self.is_salvaging() {
            return fault
                .with_hint(format!("the input stops at offset {}; {SALVAGE_HINT}", bytes.len()));
        }
        fault
    }

    /// Prints what comes before the fault.
    fn salvage_start(
        &mut self,
        bytes: &[u8],
        suspect: Suspect,
        place: &mut Place<'_>,
    ) -> Result<()> {
        if !self.is_salvaging() {
            return Ok(());
        }
        match suspect {
            Suspect::Layer(layer, format) => self.salvage_content(layer, format, bytes, place),
            Suspect::Format(format, _) if format.is_binary_xml() => {
                let session = place.session.as_ref().filter(|_| format == Format::Nbfse);
                let codec =
                    session.cloned().unwrap_or_else(|| self.settings.codec.with_format(format));
                let Some(mended) = codec.mend(bytes) else { return Ok(()) };
                let loss = format!(
                    "all from offset {} on is lost; the elements open there are closed",
                    mended.kept
                );
                self.salvage(loss, place, |run, place| run.message(format, &mended.message, place))
            }
            _ => Ok(()),
        }
    }

    fn salvage_content(
        &mut self,
        layer: Compression,
        format: Option<Format>,
        bytes: &[u8],
        place: &mut Place<'_>,
    ) -> Result<()> {
        let limits = self.options().limits;
        let most = usize::try_from(limits.max_input.min(limits.max_output)).unwrap_or(usize::MAX);
        let (content, _) = layer.start_of_content(bytes, self.options(), most);
        if content.is_empty() || (format.is_none() && self.settings.product == Product::Payload) {
            return Ok(());
        }
        self.salvage(UNCHECKED_CONTENT.into(), place, |run, place| match (format, &mut run.task) {
            (Some(format), _) => run.in_format(format, Standing::Presumed, &content, place),
            (None, Task::Decode(printer)) => printer.message(&place.origin, Kind::Bytes, |out| {
                Ok(out.write_all(&content).map(|()| layer.format())?)
            }),
            (None, _) => Ok(()),
        })
    }

    /// Does `print` if salvaging is wanted. A fault of its own changes no verdict.
    pub(super) fn salvage(
        &mut self,
        loss: String,
        place: &mut Place<'_>,
        print: impl FnOnce(&mut Self, &mut Place<'_>) -> Result<()>,
    ) -> Result<()> {
        if !self.is_salvaging() {
            return Ok(());
        }
        let (mut verdict, mut session) = (place.verdict.inner(), place.session.clone());
        let mut own = Place {
            verdict: &mut verdict,
            origin: place.origin.clone(),
            session: &mut session,
            declared: place.declared,
        };
        own.origin.is_salvaged = true;
        match print(self, &mut own) {
            Err(error) if self.is_fatal(&error) => return Err(error),
            Err(_) if verdict.loss.is_none() => {}
            _ => place.verdict.loss = Some(loss),
        }
        verdict.notices.into_iter().for_each(|sentence| place.verdict.notice(sentence));
        Ok(())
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
