//! From a path to the bytes of one format: reading, and taking off the layers around it.

use std::io::{self, Read};
use std::path::Path;

use wireproof::codec::{ByteText, Codec, Compression, Reading, refuse_foreign};
use wireproof::{Error, Format, Options};

use crate::outcome::{Failure, tell, warn};
use crate::progress;
use crate::settings::{Settings, one_of, only_with};
use crate::source::{Source, display_name};

/// A file of plain gzip or of framing that is longer than this is streamed rather than held.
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
    /// What the user should know about it.
    pub notices: Vec<String>,
    pub options: Options,
    is_detected: bool,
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

    /// Whether several files are consecutive messages.
    pub fn is_session(&self) -> bool {
        self.reading.is_some_and(|reading| reading.format == Format::Nbfse)
    }

    /// With `may_stream`, a connection or a long gzip file is left to be read through [`Input::whole`].
    pub fn open(&self, path: &Path, may_stream: bool) -> Result<Input, Failure> {
        let mut source = Source::open(path)?;
        let mut input = Input {
            name: display_name(path),
            bytes: Vec::new(),
            layers: Vec::new(),
            format: self.reading.map(|reading| reading.format),
            fault: None,
            notices: Vec::new(),
            is_detected: self.reading.is_none(),
            options: self.options,
            rest: None,
        };
        let limit = self.options.limits.max_input;
        let is_short = source.length.is_some_and(|length| length <= STREAM_FROM.min(limit));
        if may_stream && !is_short && self.may_be_connection() {
            let starts = self.codec.starts_connection(&mut source.reader, &mut input.bytes);
            if starts.map_err(|error| Failure::io(path, error))? {
                return Ok(Input { format: Some(Format::Nmf), rest: Some(source), ..input });
            }
        }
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

    fn may_be_connection(&self) -> bool {
        self.from.and_then(Form::as_text).is_none()
            && self.reading.is_none_or(|reading| reading == Format::Nmf.into())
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
            match self.codec.decompress(layer, &input.bytes) {
                Ok((content, notice)) => {
                    input.bytes = content;
                    input.layers.push(layer.name());
                    input.notices.extend(notice);
                }
                // The flag also describes what `encode` makes of it: a stream of compressed messages.
                Err(_) if reading.format == Format::Nmf && self.is_connection(&input.bytes) => {}
                Err(error) => return Err(error),
            }
        }
        input.format = Some(reading.format);
        Ok(())
    }

    fn is_connection(&self, mut bytes: &[u8]) -> bool {
        self.codec.starts_connection(&mut bytes, &mut Vec::new()).unwrap_or(false)
    }

    /// People call a FastSerializer stream by that name with or without its MiniLZO container.
    fn is_only_a_container(&self, bytes: &[u8]) -> bool {
        let is_valid = |format| self.codec.with_format(format).check(bytes).is_ok();
        is_valid(Format::Minilzo) && !is_valid(Format::Fastser)
    }

    /// Does `work` with the codec for `input`, and passes on its warnings. `session` is that codec
    /// if the files form one.
    pub fn read(
        &self,
        input: &mut Input,
        session: &mut Codec,
        work: impl FnOnce(&mut Input, &mut Codec) -> wireproof::Result<()>,
    ) -> wireproof::Result<()> {
        input.fault.take().map_or(Ok(()), Err)?;
        if let Some(format) = input.format.filter(|_| !self.is_session()) {
            *session = self.codec.with_format(format);
        }
        let verdict = work(input, session);
        input.notices.extend_from_slice(session.notices());
        warn(&input.name, &input.notices);
        verdict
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

    pub fn is_streamed(&self) -> bool {
        self.rest.is_some()
    }

    /// All the bytes, read or not. A terminal shows the progress, unless the input may be live.
    pub fn whole(&mut self, show_progress: bool) -> impl Read {
        let length = self.rest.as_ref().map_or(Some(self.bytes.len() as u64), |rest| rest.length);
        let may_be_live = length.is_none() && self.format == Some(Format::Nmf);
        let rest: Box<dyn Read> = match &mut self.rest {
            Some(source) => Box::new(&mut source.reader),
            None => Box::new(io::empty()),
        };
        let whole = self.bytes.as_slice().chain(rest);
        progress::Watched::new(whole, length, show_progress && !may_be_live)
    }
}
