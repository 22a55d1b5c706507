//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use wireproof::codec::{Codec, saved_text};
use wireproof::{Format, Limits, Options, Profile, fastser, nbfx};

use crate::outcome::Failure;
use crate::source::read_settings;

#[derive(clap::Args)]
pub struct Settings {
    /// Whose idea of "valid" applies [default: strict, and outside check also what WCF really sends]
    #[arg(long, value_parser = one_of(Profile::ALL, Profile::name))]
    profile: Option<Profile>,
    /// For nbfx: your own dictionary, as JSON from ids to strings or as one string a line
    #[arg(long, value_name = "FILE", conflicts_with = "schema")]
    dictionary: Option<PathBuf>,
    /// For fastser: the ops that the stream was written with
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits (sizes may end in K, M, G or T, as powers of 1,024)")]
struct LimitFlags {
    /// Start from WCF's default quotas
    #[arg(long)]
    wcf_quotas: bool,
    /// Levels of nesting [default: 1024]
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_depth: Option<u64>,
    /// Input held in memory, also once inflated [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_input: Option<u64>,
    /// Output for one input [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// UTF-16 units in one run of binary XML text
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_string: Option<u64>,
    /// Items in a binary XML array, or bytes in one run of binary content
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_array: Option<u64>,
    /// A binary XML element record with its attributes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_start_tag: Option<u64>,
    /// Attributes on a binary XML tag, and namespace declarations in scope [default: 262144]
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_attributes: Option<u64>,
    /// All the string tables of a session; encode spells out the names that do not fit [default: 1G; to encode XML, 2048]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_session: Option<u64>,
}

impl Settings {
    pub fn options(&self) -> Options {
        let flags = &self.limits;
        let mut limits = if flags.wcf_quotas { Limits::wcf() } else { Limits::default() };
        for (limit, flag) in [
            (&mut limits.max_depth, flags.max_depth),
            (&mut limits.max_input, flags.max_input),
            (&mut limits.max_output, flags.max_output),
            (&mut limits.max_string, flags.max_string),
            (&mut limits.max_array, flags.max_array),
            (&mut limits.max_start_tag, flags.max_start_tag),
            (&mut limits.max_attributes, flags.max_attributes),
            (&mut limits.max_session, flags.max_session),
        ] {
            *limit = flag.unwrap_or(*limit);
        }
        Options::new(self.profile.unwrap_or_default(), limits)
    }

    pub fn states_max_output(&self) -> bool {
        self.limits.max_output.is_some()
    }

    pub fn has_schema(&self) -> bool {
        self.schema.is_some()
    }

    /// A codec for `format`, or with no format yet, one to detect with.
    pub fn codec(&self, format: Option<Format>) -> Result<Codec, Failure> {
        let mut codec = Codec::new(format.unwrap_or(Format::Nbfx), self.options());
        // A stock WCF peer drops a session whose tables pass its quota.
        let quota = self.limits.max_session.unwrap_or(Limits::wcf().max_session);
        codec = codec.session_quota(quota).tolerant(self.profile.is_none());
        if let Some(path) = &self.dictionary {
            only_with("--dictionary", Format::Nbfx, format)?;
            codec = codec.dictionary(load(path, nbfx::Dictionary::parse)?);
        }
        if let Some(path) = &self.schema {
            only_with("--schema", Format::Fastser, format)?;
            codec = codec.schema(load(path, fastser::Schema::from_json)?);
        }
        Ok(codec)
    }
}

/// Refuses a flag that the chosen format would ignore.
pub fn only_with(flag: &str, wanted: Format, chosen: Option<Format>) -> Result<(), Failure> {
    match chosen {
        Some(chosen) if chosen != wanted => {
            Err(Failure::usage(format!("{flag} is for -f {wanted}, not {chosen}")))
        }
        _ => Ok(()),
    }
}

fn load<T>(path: &Path, parse: impl Fn(&str) -> wireproof::Result<T>) -> Result<T, Failure> {
    let bytes = read_settings(path)?;
    let parsed = saved_text(&bytes).and_then(|text| parse(&text));
    parsed.map_err(|error| Failure::io(path, error))
}

/// Parses one of `all` by its name, and lets help and completions list the names.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&each| name(each))).try_map(move |text: String| {
        all.iter().copied().find(|&each| name(each) == text).ok_or("not a known name")
    })
}

pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    let size = || digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power?));
    size().ok_or("expected a number such as 4096, 64K or 5G")
}
