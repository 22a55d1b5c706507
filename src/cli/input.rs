//! The flags that say how input is read, and opening a file for them.

use std::path::Path;

use wireproof::codec::{ByteText, Codec, Compression, Input, Pipeline};
use wireproof::{Format, Options};

use crate::outcome::Failure;
use crate::progress::Watched;
use crate::settings::{Settings, one_of, only_with, parse_size};
use crate::source::{Named, Source};

#[derive(clap::Args)]
pub struct InputFlags {
    /// The format [default: detected]
    #[arg(short, long, value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// How the bytes are written [default: detected]
    #[arg(long, value_name = "FORM")]
    from: Option<Form>,
    /// The compressed layer around the format [default: detected, unless -f is given]
    #[arg(long, value_parser = one_of(Compression::ALL, Compression::name))]
    compression: Option<Compression>,
    /// Start so many bytes in, after any text form is read; offsets count from there
    #[arg(long, value_name = "N", default_value = "0", hide_default_value = true, value_parser = parse_size)]
    pub skip: u64,
    /// Show unknown dictionary ids as unknown-id-N, for a message from the middle of a session
    #[arg(long)]
    placeholders: bool,
    /// For nmf replies, which do not state it: the format of their messages
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&[Format::Nbfs, Format::Nbfse], Format::name))]
    payload: Option<Format>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    Bytes,
    Hex,
    Base64,
    Decimal,
    String,
}

impl Form {
    pub fn as_text(self) -> Option<ByteText> {
        match self {
            Self::Bytes => None,
            Self::Hex => Some(ByteText::Hex),
            Self::Base64 => Some(ByteText::Base64),
            Self::Decimal => Some(ByteText::Decimal),
            Self::String => Some(ByteText::String),
        }
    }
}

impl InputFlags {
    /// Settles the format, for a `flag` that works with no other.
    pub fn insist_on(&mut self, flag: &str, format: Format) -> Result<(), Failure> {
        only_with(flag, format, self.format.replace(format))
    }

    pub fn options(&self) -> Options {
        self.settings.options()
    }

    /// Whether the input can be taken as it stands, if it looks like bytes.
    pub fn allows_raw_bytes(&self) -> bool {
        self.skip == 0 && self.from.and_then(Form::as_text).is_none()
    }

    /// `adjust` adds the command's own settings.
    pub fn pipeline(&self, adjust: impl FnOnce(Codec) -> Codec) -> Result<Pipeline, Failure> {
        // A schema can only be meant for the stream inside the container.
        let is_container = self.format == Some(Format::Minilzo) && self.settings.has_schema();
        let format = if is_container { Some(Format::Fastser) } else { self.format };
        let mut codec = self.settings.codec(format)?.placeholders(self.placeholders);
        if let Some(payload) = self.payload {
            only_with("--payload", Format::Nmf, format)?;
            codec = codec.payload_format(payload);
        }
        let mut pipeline = Pipeline::new(adjust(codec)).skip(self.skip);
        if let Some(format) = self.format {
            pipeline = pipeline.format(format);
        }
        if let Some(layer) = self.compression {
            pipeline = pipeline.compression(layer);
        }
        if let Some(form) = self.from {
            pipeline = pipeline.text_form(form.as_text());
        }
        Ok(pipeline)
    }
}

/// With `show_progress`, a terminal shows how much of a file has been read. A pipe may be live.
pub fn open(path: &Path, show_progress: bool) -> Result<Input<'static>, Failure> {
    let Source { reader, length } = Source::open(path)?;
    let reader = Watched::new(Named::new(reader, path), length, show_progress && length.is_some());
    Ok(Input::new(reader, length).named(path.to_string_lossy()))
}
