//! The one way in: from whatever someone holds to its messages, each with where it came from.

mod body;
mod captured;
mod conversation;
mod direction;
mod document;
mod framed;
mod input;
mod message;
mod opening;
mod origin;
mod pasted;
mod printer;
mod refusal;
mod run;
mod salvage;
mod saved_http;
mod serialized;
mod store;
mod tally;
mod verdict;

use std::io::{self, Write};

pub use input::Input;
pub use verdict::{Piece, Verdict};

use super::{ByteText, Codec, Compression};
use crate::Format;
use printer::Printer;
use run::{Run, Task};

/// What [`Pipeline::decode`] prints of each message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// XML, JSON or the plain bytes, as [`Codec::decode`] gives them.
    #[default]
    TextForm,
    /// The payload of a Service Bus body, as [`Codec::unwrap_payload`] gives it.
    Payload,
    /// The content of the compressed layer, whatever it is.
    Content,
}

/// Reads input through all of its layers, as the command does: text forms, captures, HTTP and
/// compression. Whatever is not set is worked out by validating.
///
/// Each call reports a [`Verdict`] for every part of the input that has its own, such as a
/// direction of a captured connection, and last for the input as a whole. The input is valid if
/// none of them has a fault.
///
/// ```
/// use wireproof::codec::{Codec, Pipeline};
/// use wireproof::{Format, Options};
///
/// let mut pipeline = Pipeline::new(Codec::new(Format::Nbfx, Options::default()));
/// let (mut xml, mut verdicts) = (Vec::new(), Vec::new());
/// pipeline.decode(b"[66, 2, 1]"[..].into(), &mut xml, &mut |verdict| verdicts.push(verdict))?;
/// assert_eq!(xml, b"<Envelope></Envelope>\n");
/// assert_eq!(verdicts[0].reading(), "nbfs inside decimal");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pipeline {
    settings: Settings,
    /// With `nbfse` as the format, each input goes on from the last.
    session: Option<Codec>,
}

#[derive(Clone, Debug)]
struct Settings {
    codec: Codec,
    format: Option<Format>,
    compression: Option<Compression>,
    form: Form,
    skip: u64,
    product: Product,
    salvage: bool,
    json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Detected,
    Bytes,
    Text(ByteText),
}

impl Pipeline {
    /// A pipeline with the settings of `codec`, whose own format plays no part.
    pub fn new(codec: Codec) -> Self {
        let (format, compression, skip, product, salvage, json) = Default::default();
        let form = Form::Detected;
        Self {
            settings: Settings { codec, format, compression, form, skip, product, salvage, json },
            session: None,
        }
    }

    /// Sets the format. In a capture or among several HTTP bodies, it is the one to look for.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.settings.format = Some(format);
        self
    }

    /// Sets the compressed layer around the format.
    #[must_use]
    pub fn compression(mut self, layer: Compression) -> Self {
        self.settings.compression = Some(layer);
        self
    }

    /// Sets how the bytes are written as text; `None` if they are not.
    #[must_use]
    pub fn text_form(mut self, form: Option<ByteText>) -> Self {
        self.settings.form = form.map_or(Form::Bytes, Form::Text);
        self
    }

    /// Starts so many bytes in, after any text form is read. Offsets count from there.
    #[must_use]
    pub fn skip(mut self, bytes: u64) -> Self {
        self.settings.skip = bytes;
        self
    }

    /// Sets what [`Self::decode`] prints.
    #[must_use]
    pub fn product(mut self, product: Product) -> Self {
        self.settings.product = product;
        self
    }

    /// Makes [`Self::decode`] print what a damaged input still holds. The fault stays in its verdict.
    #[must_use]
    pub fn salvage(mut self, wanted: bool) -> Self {
        self.settings.salvage = wanted;
        self
    }

    /// Makes [`Self::decode`] print one JSON object a message.
    #[must_use]
    pub fn json(mut self, wanted: bool) -> Self {
        self.settings.json = wanted;
        self
    }

    /// Validates `input`. Captures, connections and plain gzip are read as they arrive.
    ///
    /// # Errors
    /// The input could not be read. A refusal is no error: it is in a verdict.
    pub fn check(&mut self, input: Input<'_>, report: &mut dyn FnMut(Verdict)) -> io::Result<()> {
        self.run(input, Task::Check, report)
    }

    /// Prints each message once it is whole. Of one that is refused nothing is printed, unless it
    /// had passed 4 MiB.
    ///
    /// # Errors
    /// As [`Self::check`], or the failure of `out`.
    pub fn decode(
        &mut self,
        input: Input<'_>,
        out: &mut dyn Write,
        report: &mut dyn FnMut(Verdict),
    ) -> io::Result<()> {
        let printer = Printer::new(out, &self.settings, input.name.clone());
        self.run(input, Task::Decode(printer), report)
    }

    /// As [`Self::check`], and each verdict has its [`Verdict::pieces`], to explain or to read.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn open(&mut self, input: Input<'_>, report: &mut dyn FnMut(Verdict)) -> io::Result<()> {
        self.run(input, Task::Keep, report)
    }

    fn run(
        &mut self,
        input: Input<'_>,
        task: Task<'_>,
        report: &mut dyn FnMut(Verdict),
    ) -> io::Result<()> {
        if self.settings.format != Some(Format::Nbfse) {
            self.session = None;
        }
        Run::new(&self.settings, task, report).input(input, &mut self.session)
    }
}
