//! The compressed layers that another format can arrive in.

use std::io::{self, Write};
use std::{fmt, str::FromStr};

use crate::base::{Budget, limits};
use crate::gzip::Wrapping;
use crate::{Format, Options, Result, UnrecognizedText, gzip, minilzo};

/// A compressed layer around the bytes of another format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, as from WCF's `CompressionFormat.GZip` or HTTP's `Content-Encoding`.
    Gzip,
    /// Bare DEFLATE, as from .NET's `DeflateStream`.
    Deflate,
    /// FastSerializer's container.
    Minilzo,
    /// zlib, as from .NET's `ZLibStream` or HTTP's `Content-Encoding: deflate`.
    Zlib,
}

impl Compression {
    /// Every layer.
    pub const ALL: &[Self] = &[Self::Gzip, Self::Deflate, Self::Minilzo, Self::Zlib];

    /// The content of `input`, which counts as input held in memory.
    ///
    /// # Errors
    /// The first rule that the layer breaks.
    pub fn decompress(self, input: &[u8], options: Options) -> Result<Vec<u8>> {
        let budget = &mut Budget::new(&options.limits);
        match self {
            Self::Gzip => gzip::inflate_held(Wrapping::Gzip, input, options, budget),
            Self::Deflate => gzip::inflate_held(Wrapping::Bare, input, options, budget),
            Self::Zlib => gzip::inflate_zlib(input, options, budget),
            Self::Minilzo => {
                limits::hold_content(options, budget, |options| minilzo::decompress(input, options))
            }
        }
    }

    /// Puts this layer around `content`.
    ///
    /// # Errors
    /// The content is too long for the container.
    pub fn compress(self, content: &[u8]) -> Result<Vec<u8>> {
        match self {
            Self::Gzip => Wrapping::Gzip.compress(content),
            Self::Deflate => Wrapping::Bare.compress(content),
            Self::Minilzo => minilzo::compress(content),
            Self::Zlib => Ok(miniz_oxide::deflate::compress_to_vec_zlib(content, 6)),
        }
    }

    /// The name that `--compression` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
            Self::Minilzo => "minilzo",
            Self::Zlib => "zlib",
        }
    }

    /// The format that this layer is by itself, if it is one.
    pub(super) const fn format(self) -> Option<Format> {
        match self {
            Self::Gzip => Some(Format::Gzip),
            Self::Minilzo => Some(Format::Minilzo),
            Self::Deflate | Self::Zlib => None,
        }
    }

    /// As [`Self::decompress`], with what the user should know.
    ///
    /// If `is_tolerant`, it also takes gzip that stops after a flush, as WCF's client streams it.
    /// That has no checksum, so only a document's own end shows that the content is whole.
    pub(super) fn take_off(
        self,
        input: &[u8],
        options: Options,
        is_tolerant: bool,
    ) -> Result<(Vec<u8>, Option<String>)> {
        const NO_END: &str = "the gzip data has no final block and no checksum";
        if is_tolerant
            && self == Self::Gzip
            && let Some(content) = gzip::inflate_flushed(input, options)
        {
            return Ok((content?, Some(NO_END.into())));
        }
        Ok((self.decompress(input, options)?, None))
    }

    pub(super) fn check(self, input: &[u8], options: Options) -> Result<()> {
        match self {
            Self::Minilzo => minilzo::check(input, options),
            _ => self.write_content(input, options, &mut io::sink()),
        }
    }

    /// Writes the content to `out`. Some of it can precede an error.
    pub(super) fn write_content(
        self,
        input: &[u8],
        options: Options,
        out: &mut dyn Write,
    ) -> Result<()> {
        match self {
            Self::Gzip => gzip::decode(input, options, out),
            Self::Deflate => gzip::inflate_raw(input, options, out),
            Self::Minilzo => minilzo::decode(input, options, out),
            Self::Zlib => gzip::zlib::inflate(input, options, out),
        }
    }

    /// Up to `most` bytes of the content, and whether that is all of it and the layer is sound.
    pub(super) fn start_of_content(
        self,
        input: &[u8],
        options: Options,
        most: usize,
    ) -> (Vec<u8>, bool) {
        let mut start = Start { bytes: Vec::new(), most };
        let is_whole = self.write_content(input, options, &mut start).is_ok();
        (start.bytes, is_whole)
    }
}

/// Takes `most` bytes, and fails after that.
struct Start {
    bytes: Vec<u8>,
    most: usize,
}

impl Write for Start {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = &bytes[..bytes.len().min(self.most - self.bytes.len())];
        self.bytes.try_reserve(taken.len())?;
        self.bytes.write(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Compression {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().copied().find(|layer| layer.name() == text);
        found.ok_or(UnrecognizedText { expected: "gzip, deflate, minilzo or zlib" })
    }
}
