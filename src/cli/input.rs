//! From a path to the bytes of one format: reading, and taking off the layers around it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use wireproof::codec::{ByteText, Codec, Compression, Reading, refuse_foreign};
use wireproof::{Error, Format, Limits, Options, gzip};

use crate::outcome::{Failure, printable_path, tell};
use crate::progress;
use crate::settings::{Settings, one_of, only_with};

/// Plain gzip longer than this is streamed rather than held.
const STREAM_FROM: u64 = 8 << 20;
pub const COMPRESSIONS: &[Compression] =
    &[Compression::Gzip, Compression::Deflate, Compression::Minilzo];

#[derive(clap::Args)]
pub struct InputFlags {
    /// The format [default: detected]
    #[arg(short, long, value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// How the bytes are written [default: detected]
    #[arg(long, value_name = "FORM")]
    from: Option<Form>,
    /// The compressed layer around the format that -f names
    #[arg(long, requires = "format", value_parser = one_of(COMPRESSIONS, Compression::name))]
    compression: Option<Compression>,
    /// Show unknown dictionary ids as unknown-id-N, for a message from the middle of a session
    #[arg(long)]
    placeholders: bool,
    /// For nmf replies, which do not state it: the format of their messages
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&[Format::Nbfs, Format::Nbfse], Format::name))]
    payload: Option<Format>,
    #[command(flatten)]
    settings: Settings,
}

impl InputFlags {
    /// Settles the format, for a `flag` that works with no other.
    pub fn insist_on(&mut self, flag: &str, format: Format) -> Result<(), Failure> {
        only_with(flag, format, self.format.replace(format))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    Bytes,
    Hex,
    Base64,
}

impl Form {
    pub fn as_text(self) -> Option<ByteText> {
        match self {
            Self::Bytes => None,
            Self::Hex => Some(ByteText::Hex),
            Self::Base64 => Some(ByteText::Base64),
        }
    }
}

/// No path at all means standard input.
pub fn or_standard_input(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    if paths.is_empty() { vec!["-".into()] } else { paths }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "(standard input)".into() } else { printable_path(path) }
}

/// An open file or standard input.
pub struct Source {
    pub reader: Box<dyn Read>,
    pub length: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        if is_standard_input(path) {
            return Ok(Self { reader: Box::new(io::stdin()), length: None });
        }
        let file = File::open(path).map_err(|error| Failure::io(path, error))?;
        let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        Ok(Self { reader: Box::new(file), length })
    }

    /// Reads on until `bytes` holds more than `most`, or the source ends. Returns whether it ended.
    pub fn fill(&mut self, bytes: &mut Vec<u8>, most: u64, path: &Path) -> Result<bool, Failure> {
        let wanted = most.saturating_add(1).saturating_sub(bytes.len() as u64);
        let expected = self.length.unwrap_or(0).saturating_sub(bytes.len() as u64).min(wanted);
        let reserved = bytes.try_reserve_exact(expected as usize).map_err(io::Error::from);
        let read = reserved.and_then(|()| (&mut self.reader).take(wanted).read_to_end(bytes));
        read.map(|_| bytes.len() as u64 <= most).map_err(|error| Failure::io(path, error))
    }
}

/// The content of a schema, dictionary or file of the suite. These are not what `--max-input` is
/// about, but are held to its default, so that an endless one ends.
pub fn read_settings(path: &Path) -> Result<Vec<u8>, Failure> {
    let (mut bytes, most) = (Vec::new(), Limits::default().max_input);
    if !Source::open(path)?.fill(&mut bytes, most, path)? {
        return Err(Failure::io(path, format_args!("the file is longer than {most} bytes")));
    }
    Ok(bytes)
}

/// Opens inputs as the flags say.
pub struct Opener {
    reading: Option<Reading>,
    from: Option<Form>,
    options: Options,
    /// Holds the settings; with `-f nbfse` it is also the session's start.
    pub codec: Codec,
}

/// One input, with its layers off.
pub struct Input {
    pub name: String,
    /// The innermost bytes reached, which offsets refer to. Of a streamed file, its start.
    pub bytes: Vec<u8>,
    /// What was taken off, outermost first.
    pub layers: Vec<&'static str>,
    /// The format of `bytes`, if it is known.
    pub format: Option<Format>,
    /// Why the layers could not all be taken off, or no format was found.
    pub fault: Option<Error>,
    is_detected: bool,
    options: Options,
    /// What follows `bytes` in a streamed file.
    rest: Option<Source>,
}

impl Opener {
    pub fn new(flags: &InputFlags) -> Result<Self, Failure> {
        let mut reading = flags.format.map(Reading::from);
        if let Some(reading) = &mut reading {
            reading.compression = flags.compression;
            // A schema can only be meant for the stream inside the container.
            if reading.format == Format::Minilzo && flags.settings.has_schema() {
                (reading.format, reading.compression) =
                    (Format::Fastser, Some(Compression::Minilzo));
            }
        }
        let format = reading.map(|reading| reading.format);
        let mut codec = flags.settings.codec(format)?.placeholders(flags.placeholders);
        if let Some(payload) = flags.payload {
            only_with("--payload", Format::Nmf, format)?;
            codec = codec.payload_format(payload);
        }
        Ok(Self { reading, from: flags.from, options: flags.settings.options(), codec })
    }

    pub fn limits(&self) -> Limits {
        self.options.limits
    }

    /// Whether several files are consecutive messages.
    pub fn is_session(&self) -> bool {
        self.reading.is_some_and(|reading| reading.format == Format::Nbfse)
    }

    /// With `may_stream`, a long gzip file is left to be read through [`Input::gzip_reader`].
    pub fn open(&self, path: &Path, may_stream: bool) -> Result<Input, Failure> {
        let mut source = Source::open(path)?;
        let mut input = Input {
            name: display_name(path),
            bytes: Vec::new(),
            layers: Vec::new(),
            format: self.reading.map(|reading| reading.format),
            fault: None,
            is_detected: self.reading.is_none(),
            options: self.options,
            rest: None,
        };
        let limit = self.options.limits.max_input;
        let has_ended = source.fill(&mut input.bytes, STREAM_FROM.min(limit), path)?;
        if !has_ended && may_stream && limit > STREAM_FROM && self.is_plain_gzip(&input.bytes) {
            return Ok(Input { format: Some(Format::Gzip), rest: Some(source), ..input });
        }
        if !has_ended && source.length.is_none_or(|length| length <= limit) {
            source.fill(&mut input.bytes, limit, path)?;
        }
        let length = source.length.unwrap_or(0).max(input.bytes.len() as u64);
        input.fault =
            self.options.limits.admit_input(length).and_then(|()| self.peel(&mut input)).err();
        Ok(input)
    }

    fn is_plain_gzip(&self, start: &[u8]) -> bool {
        self.from.and_then(Form::as_text).is_none()
            && start.starts_with(&[0x1F, 0x8B])
            && self.reading.or_else(|| self.codec.detect(start).ok()) == Some(Format::Gzip.into())
    }

    fn peel(&self, input: &mut Input) -> wireproof::Result<()> {
        let text = match self.from.map(Form::as_text) {
            None => ByteText::detect(&input.bytes)?,
            Some(None) => None,
            Some(Some(form)) => Some((form, form.parse(&input.bytes)?)),
        };
        if let Some((form, bytes)) = text {
            input.layers.push(form.name());
            input.bytes = bytes;
        }
        let mut reading = self.reading.map_or_else(|| self.codec.detect(&input.bytes), Ok)?;
        if reading == Format::Fastser.into() && self.is_only_a_container(&input.bytes) {
            (reading.compression, input.is_detected) = (Some(Compression::Minilzo), true);
        }
        if let Some(layer) = reading.compression {
            input.format = layer.name().parse().ok();
            input.bytes = layer.decompress(&input.bytes, self.options)?;
            input.layers.push(layer.name());
        }
        input.format = Some(reading.format);
        Ok(())
    }

    /// People call a FastSerializer stream by that name with or without its MiniLZO container.
    fn is_only_a_container(&self, bytes: &[u8]) -> bool {
        let is_valid = |format| self.codec.with_format(format).check(bytes).is_ok();
        is_valid(Format::Minilzo) && !is_valid(Format::Fastser)
    }

    /// The codec for `input`, or why it has none. `session` is used if the files form one.
    pub fn codec_for<'s>(
        &self,
        input: &mut Input,
        session: &'s mut Codec,
    ) -> wireproof::Result<&'s mut Codec> {
        input.fault.take().map_or(Ok(()), Err)?;
        if let Some(format) = input.format.filter(|_| !self.is_session()) {
            *session = self.codec.with_format(format);
        }
        Ok(session)
    }
}

impl Input {
    /// The format and its layers in words, such as `nbfs inside gzip inside base64`.
    pub fn reading(&self) -> String {
        let format = self.format.map(Format::name);
        let names: Vec<_> = format.into_iter().chain(self.layers.iter().rev().copied()).collect();
        names.join(" inside ")
    }

    /// Says on standard error whatever was worked out rather than given.
    pub fn announce(&self) {
        let was_text = matches!(self.layers[..], ["hex" | "base64", ..]);
        if (self.is_detected || was_text) && !self.reading().is_empty() {
            tell(format_args!("{}: reading as {}", self.name, self.reading()));
        }
    }

    pub fn warn(&self, notices: &[String]) {
        notices.iter().for_each(|notice| tell(format_args!("{}: warning: {notice}", self.name)));
    }

    /// What else the input is, when the format named with `-f` has refused it.
    pub fn second_opinion(&self) -> Option<String> {
        if self.is_detected || self.rest.is_some() {
            return None;
        }
        let codec = Codec::new(Format::Nbfx, self.options);
        let other = codec.detect(&self.bytes).ok().filter(|other| match other.compression {
            Some(_) => Some(other.format) == self.format,
            None => codec.with_format(other.format).check(&self.bytes).is_ok(),
        });
        let other = other.filter(|&other| Some(other) != self.format.map(Reading::from));
        let named = || refuse_foreign(&self.bytes).err().map(|error| error.cause().to_owned());
        other.map(|other| format!("without -f it reads as {other}")).or_else(named)
    }

    /// The content of a gzip input, with progress shown on a terminal.
    pub fn gzip_reader(&mut self, show_progress: bool) -> gzip::Reader<impl Read> {
        let length = self.rest.as_ref().map_or(Some(self.bytes.len() as u64), |rest| rest.length);
        let rest: Box<dyn Read> = match &mut self.rest {
            Some(source) => Box::new(&mut source.reader),
            None => Box::new(io::empty()),
        };
        let whole =
            progress::Watched::new(self.bytes.as_slice().chain(rest), length, show_progress);
        gzip::Reader::new(whole, self.options)
    }
}
