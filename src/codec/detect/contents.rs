//! Looking inside a compressed layer, without holding a huge archive in memory.

use super::contest::{Contest, Standing, for_trials};
use super::resemblance::could_go_on;
use super::{Detector, Found, Inside};
use crate::codec::text::starts_as_text;
use crate::codec::{Compression, rules};
use crate::{Format, Options, Profile, Result, RuleKind, nbfx};

pub(in crate::codec) const SAMPLE_BYTES: usize = 64 << 10;
/// Binary content up to this length is tried whatever its start is like.
const ALWAYS_TRIED: u64 = 8 << 20;

/// What the start of some content says of the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::codec) enum Promise {
    /// Text, which no format is.
    Nothing,
    Little,
    Some,
    /// It is in this format, sound or damaged.
    Of(Format),
}

impl Detector<'_> {
    /// What `layer` holds. The format is `None` for content that is in none of them.
    pub(in crate::codec) fn look_inside(&self, layer: Compression, input: &[u8]) -> Result<Found> {
        let contest = self.content_contest();
        let limits = for_trials(self.settings.options.limits);
        let mut options = Options::new(self.settings.options.profile, limits);
        let (sample, is_whole) = match layer {
            // It can only be read whole.
            Compression::Minilzo => {
                layer.decompress(input, options).map_or((Vec::new(), false), |it| (it, true))
            }
            _ => layer.start_of_content(input, options, SAMPLE_BYTES),
        };
        let promise = if is_whole { Promise::Some } else { self.promise(&sample) };
        let plain = Found::plain(layer, Standing::Presumed);
        let content = match promise {
            _ if is_whole => Ok((sample, None)),
            Promise::Nothing => return Ok(plain),
            Promise::Little => {
                options.limits.max_output = limits.max_output.min(ALWAYS_TRIED);
                layer.take_off(input, options, self.settings.tolerant)
            }
            Promise::Some | Promise::Of(_) => {
                layer.take_off(input, options, self.settings.tolerant)
            }
        };
        let (content, notice) = match (content, promise) {
            (Ok(content), _) => content,
            (Err(fault), Promise::Of(format)) => {
                // The user's own limits are the ones to name.
                let is_limit = fault.rule().kind() == RuleKind::Limit;
                let own = is_limit.then(|| layer.decompress(input, self.settings.options).err());
                let content = Some(Err(own.flatten().unwrap_or(fault)));
                return Ok(Found {
                    format: Some(format),
                    inside: Inside { content, ..plain.inside },
                    standing: Standing::Presumed,
                });
            }
            (Err(_), _) => return Ok(plain),
        };
        // Zeros alone are an empty FastSerializer stream, but far more often just zeros.
        let is_blank = content.iter().all(|&byte| byte == 0) && self.settings.schema.is_none();
        match contest.winner(&content) {
            Ok((format, standing)) if standing > Standing::Doubtful && !is_blank => {
                let inside = Inside { content: Some(Ok(content)), notice, ..plain.inside };
                Ok(Found { format: Some(format), standing, inside })
            }
            Err(error) if error.rule() == &rules::AMBIGUOUS => Err(error),
            // Without its end, gzip is only taken around a document that shows itself to be whole.
            _ if notice.is_some() => Ok(plain),
            _ if self.expected().is_some() => {
                let inside = Inside { content: Some(Ok(content)), ..plain.inside };
                Ok(Found { format: self.expected(), standing: Standing::Presumed, inside })
            }
            _ => {
                Ok(Found { inside: Inside { content: Some(Ok(content)), ..plain.inside }, ..plain })
            }
        }
    }

    /// `start` is a sample of content, or of an HTTP body.
    pub(in crate::codec) fn promise(&self, start: &[u8]) -> Promise {
        let contest = self.content_contest();
        if let Some(format) = contest.leader(start).or(self.expected()) {
            return Promise::Of(format);
        }
        if starts_as_text(start) {
            return Promise::Nothing;
        }
        let runs_out_in_root = |&format: &Format| {
            let fault = contest.fault(format, Profile::Strict, start);
            let endings = [&nbfx::rules::TRUNCATED, &nbfx::rules::UNCLOSED];
            fault.is_some_and(|it| endings.contains(&it.rule()) && it.location().is_some())
        };
        let xml_formats = contest.formats.iter().copied().filter(|it| it.is_binary_xml());
        match xml_formats.filter(|_| start.len() >= SAMPLE_BYTES).find(runs_out_in_root) {
            Some(format) => Promise::Of(format),
            None if could_go_on(start) => Promise::Some,
            None => Promise::Little,
        }
    }

    fn content_contest(&self) -> Contest<'_> {
        Contest { is_content: true, ..self.contest() }
    }
}
