//! The compressed layers that another format can arrive in.

use std::{fmt, str::FromStr};

use super::Codec;
use crate::base::{Budget, limits};
use crate::gzip::Wrapping;
use crate::{Options, Result, UnrecognizedText, gzip, minilzo};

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
}

impl Compression {
    /// The content of `input`, which counts as input held in memory.
    ///
    /// # Errors
    /// The first rule that the layer breaks.
    pub fn decompress(self, input: &[u8], options: Options) -> Result<Vec<u8>> {
        let budget = &mut Budget::new(&options.limits);
        match self {
            Self::Gzip => gzip::inflate_held(Wrapping::Gzip, input, options, budget),
            Self::Deflate => gzip::inflate_held(Wrapping::Bare, input, options, budget),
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
        }
    }

    /// The name that `--compression` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
            Self::Minilzo => "minilzo",
        }
    }
}

impl Codec {
    /// Takes `layer` off a document in one of the other formats, and says what the user should know.
    ///
    /// A [`tolerant`](Self::tolerant) codec also takes gzip that stops after a flush, as WCF's client
    /// streams it. That has no checksum, so only the document's own end shows that it is whole.
    ///
    /// # Errors
    /// As [`Compression::decompress`].
    pub fn decompress(
        &self,
        layer: Compression,
        input: &[u8],
    ) -> Result<(Vec<u8>, Option<String>)> {
        const NO_END: &str = "the gzip data has no final block and no checksum";
        if self.tolerant
            && layer == Compression::Gzip
            && let Some(content) = gzip::inflate_flushed(input, self.options)
        {
            return Ok((content?, Some(NO_END.into())));
        }
        Ok((layer.decompress(input, self.options)?, None))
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
        let found =
            [Self::Gzip, Self::Deflate, Self::Minilzo].into_iter().find(|c| c.name() == text);
        found.ok_or(UnrecognizedText { expected: "gzip, deflate or minilzo" })
    }
}
