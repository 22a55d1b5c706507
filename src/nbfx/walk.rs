//! A message record by record, for showing it. The reader alone decides whether it is valid.

use std::ops::Range;

use super::read::{Fields, StringTable};
use super::record_type::{self as types, Family};
use super::{Dictionary, Name, Value};
use crate::{Profile, Result};

pub(super) struct Record<'a> {
    pub(super) span: Range<usize>,
    pub(super) depth: usize,
    pub(super) name: &'static str,
    /// The dictionary id that the record holds.
    pub(super) id: Option<u32>,
    pub(super) content: Content<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Nothing,
    Name(Name<'a>),
    Declaration { prefix: &'a str, uri: &'a str },
    Value(Value<'a>),
    ArrayItems { code: u8, count: usize },
    Table { size: usize, first_id: Option<u32> },
    TableString(&'a str),
}

/// Whether a message begins with a string table.
#[derive(Clone, Copy)]
pub(super) enum Table {
    Absent,
    /// With the id of its first string, if that is known.
    Present(Option<u32>),
}

/// Visits each record that ends by offset `sound_to`.
pub(super) fn walk(
    message: &[u8],
    dictionary: &Dictionary,
    table: Table,
    sound_to: u64,
    visit: &mut dyn FnMut(&Record<'_>),
) {
    let sound = &message[..sound_to.min(message.len() as u64) as usize];
    let body = match table {
        Table::Absent => Ok(0),
        Table::Present(first_id) => walk_table(message, first_id, sound.len(), visit),
    };
    let Ok(body) = body else { return };
    let fields = Fields::new(sound, body, dictionary, &Fields::lenient_options());
    let mut walker = Walker { fields, visit, depth: 0, start: body, in_array: false };
    // Every walk ends by running out of sound bytes.
    while walker.record().is_ok() {}
}

fn walk_table(
    message: &[u8],
    first_id: Option<u32>,
    sound_to: usize,
    visit: &mut dyn FnMut(&Record<'_>),
) -> Result<usize> {
    let mut table = StringTable::open(message, Profile::Dotnet)?;
    let mut show = |span: Range<usize>, depth, name, content| {
        if span.end <= sound_to {
            visit(&Record { span, depth, name, id: None, content });
        }
    };
    show(
        0..table.offset(),
        0,
        types::STRING_TABLE,
        Content::Table { size: table.size(), first_id },
    );
    while let (start, Some(text)) = (table.offset(), table.next_string()?) {
        show(start..table.offset(), 1, types::TABLE_STRING, Content::TableString(text));
    }
    Ok(table.offset())
}

struct Walker<'a, 'v> {
    fields: Fields<'a>,
    visit: &'v mut dyn FnMut(&Record<'_>),
    depth: usize,
    start: usize,
    in_array: bool,
}

impl<'a> Walker<'a, '_> {
    fn show(&mut self, name: &'static str, content: Content<'a>) {
        let span = self.start..self.fields.cursor.offset();
        self.start = span.end;
        let id = self.fields.last_id.take();
        (self.visit)(&Record { span, depth: self.depth, name, id, content });
    }

    fn show_typed(&mut self, code: u8, content: Content<'a>) {
        self.show(types::name(code).unwrap_or_default(), content);
    }

    fn record(&mut self) -> Result<()> {
        let code = self.fields.cursor.byte()?;
        match code {
            types::FIRST_ELEMENT..=types::LAST_ELEMENT => {
                let name = self.fields.name(Family::Element, code)?;
                self.show_typed(code, Content::Name(name));
                self.depth += 1;
            }
            types::FIRST_XMLNS..=types::LAST_XMLNS => {
                let (prefix, uri) = self.fields.declaration(code)?;
                self.show_typed(code, Content::Declaration { prefix, uri });
            }
            types::FIRST_ATTRIBUTE..=types::LAST_ATTRIBUTE => {
                let name = self.fields.name(Family::Attribute, code)?;
                self.show_typed(code, Content::Name(name));
                self.depth += 1;
                let code = self.fields.cursor.byte()?;
                self.text(code)?;
                self.leave();
            }
            types::COMMENT => {
                let text = self.fields.string()?;
                self.show_typed(code, Content::Value(Value::Text(text)));
            }
            types::ARRAY => {
                self.show_typed(code, Content::Nothing);
                self.depth += 1;
                self.in_array = true;
            }
            types::END_ELEMENT => {
                self.show_typed(code, Content::Nothing);
                self.leave();
                if std::mem::take(&mut self.in_array) {
                    self.array_items()?;
                }
            }
            _ => self.text(code)?,
        }
        Ok(())
    }

    fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    fn text(&mut self, code: u8) -> Result<()> {
        if code != types::START_LIST {
            self.scalar(code)?;
            self.depth = self.depth.saturating_sub((code & types::WITH_END).into());
            return Ok(());
        }
        self.show_typed(code, Content::Nothing);
        self.depth += 1;
        while let Some(code) = Some(self.fields.cursor.byte()?).filter(|&c| c != types::END_LIST) {
            self.scalar(code)?;
        }
        self.show_typed(types::END_LIST, Content::Nothing);
        self.leave();
        Ok(())
    }

    fn scalar(&mut self, code: u8) -> Result<()> {
        let value = self.fields.scalar(code & !types::WITH_END)?;
        self.show_typed(code, Content::Value(value));
        Ok(())
    }

    fn array_items(&mut self) -> Result<()> {
        let (code, _, count) = self.fields.array_head()?;
        self.show(types::ARRAY_ITEMS, Content::ArrayItems { code, count });
        self.depth += 1;
        for _ in 0..count {
            let value = self.fields.scalar(code & !types::WITH_END)?;
            self.show(types::ARRAY_ITEM, Content::Value(value));
        }
        self.depth = self.depth.saturating_sub(2);
        Ok(())
    }
}
