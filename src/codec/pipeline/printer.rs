//! Printing messages: each whole or not at all, and all within one output limit.

use std::io::{self, Write};

use serde_json::Map;

use super::Settings;
use super::origin::Origin;
use crate::base::{WholeMessages, limits};
use crate::codec::ByteText;
use crate::{Format, Limits, Result};

/// What a message is printed as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Xml,
    Json,
    Bytes,
}

pub(super) struct Printer<'a> {
    out: WholeMessages<'a>,
    limits: Limits,
    as_objects: bool,
    path: Option<String>,
    is_full: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(out: &'a mut dyn Write, settings: &Settings, path: Option<String>) -> Self {
        let limits = settings.codec.options.limits;
        Self {
            out: WholeMessages::new(out, &limits),
            limits,
            as_objects: settings.json,
            path,
            is_full: false,
        }
    }

    /// Whether the output limit has been reached, so that nothing more can be printed.
    pub(super) fn is_full(&self) -> bool {
        self.is_full
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// `print` writes the text form, and returns the format that the message was in.
    pub(super) fn message(
        &mut self,
        origin: &Origin,
        kind: Kind,
        print: impl FnOnce(&mut dyn Write) -> Result<Option<Format>>,
    ) -> Result<()> {
        let printed = if self.as_objects {
            self.object(origin, kind, print)
        } else {
            self.comment(origin, kind).and_then(|()| print(&mut self.out).map(drop))
        };
        if let Err(error) = &printed {
            self.is_full = error.rule() == &limits::OUTPUT;
            self.out.drop_message();
        }
        self.out.end_message()?;
        printed
    }

    fn comment(&mut self, origin: &Origin, kind: Kind) -> Result<()> {
        if kind == Kind::Xml && origin.needs_comment() {
            // A comment cannot hold two hyphens in a row, and an address can. `%2D` is one there.
            let text = origin.to_string().replace("--", "-%2D");
            writeln!(self.out, "<!-- {text} -->")?;
        }
        Ok(())
    }

    fn object(
        &mut self,
        origin: &Origin,
        kind: Kind,
        print: impl FnOnce(&mut dyn Write) -> Result<Option<Format>>,
    ) -> Result<()> {
        let mut printed = Vec::new();
        let format = print(&mut self.limits.cap_output(&mut printed))?;
        let mut object = Map::new();
        object.extend(self.path.as_deref().map(|path| ("path".into(), path.into())));
        origin.add_to(&mut object);
        object.insert("format".into(), format.map(Format::name).into());
        let start = serde_json::to_string(&object).map_err(io::Error::from)?;
        self.out.write_all(&start.as_bytes()[..start.len() - 1])?;
        match (kind, str::from_utf8(&printed)) {
            (Kind::Json, Ok(json)) => write!(self.out, ",\"json\":{}", json.trim_end())?,
            (Kind::Xml, Ok(xml)) => {
                self.text_member("xml", xml.strip_suffix('\n').unwrap_or(xml))?
            }
            (_, Ok(text)) => self.text_member("text", text)?,
            (_, Err(_)) => self.text_member("base64", &ByteText::Base64.print(&printed))?,
        }
        Ok(self.out.write_all(b"}\n")?)
    }

    fn text_member(&mut self, key: &str, text: &str) -> io::Result<()> {
        write!(self.out, ",\"{key}\":")?;
        Ok(serde_json::to_writer(&mut self.out, text)?)
    }
}
