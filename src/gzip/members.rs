//! The one reader: members, field by field, from any buffered input.

use std::io::BufRead;
use std::ops::Range;

use super::header::{
    COMMENT, DEFLATE, FCOMMENT, FEXTRA, FHCRC, FNAME, FTEXT, Header, LONGEST_FIELD, MAGIC, NAME,
    RESERVED_FLAGS, SUBFIELD_HEAD, TextField, broken_subfield,
};
use super::{inflater::Inflater, rules, source::Source};
use crate::{Error, Options, Profile, Result};

/// How far a profile that refuses stray bytes anyway looks through them for another member.
const GAP_LOOKAHEAD: u64 = 64 << 10;

/// A field that has been read and found sound.
pub(super) enum Field<'a> {
    Magic { member: u64 },
    Method,
    Flags(u8),
    Mtime(u32),
    ExtraFlags(u8),
    Os(u8),
    ExtraLength(u16),
    Subfield { id: [u8; 2], data: &'a [u8] },
    MalformedExtra,
    Name(&'a [u8]),
    Comment(&'a [u8]),
    HeaderCrc(u16),
    Blocks { content_length: u64 },
    Crc(u32),
    Size(u32),
    Trailing,
}

/// Told of each field and its span.
pub(super) trait Observer: FnMut(Range<u64>, Field<'_>) {}
impl<F: FnMut(Range<u64>, Field<'_>)> Observer for F {}

#[derive(PartialEq)]
enum Stage {
    Start,
    Blocks,
    End,
}

pub(super) struct Members<B> {
    source: Source<B>,
    profile: Profile,
    stage: Stage,
    inflater: Inflater,
    /// The current member, counted from 1.
    number: u64,
    header: Header,
    crc: crc32fast::Hasher,
    content_length: u64,
}

impl<B: BufRead> Members<B> {
    pub(super) fn into_inner(self) -> B {
        self.source.into_inner()
    }

    pub(super) fn new(input: B, options: Options) -> Self {
        Self {
            source: Source::new(input),
            profile: options.profile,
            stage: Stage::Start,
            inflater: Inflater::new(&options.limits),
            number: 1,
            header: Header::default(),
            crc: crc32fast::Hasher::new(),
            content_length: 0,
        }
    }

    pub(super) fn header(&self) -> &Header {
        &self.header
    }

    /// What the last `advance` that answered true inflated.
    pub(super) fn content(&self) -> &[u8] {
        self.inflater.content()
    }

    /// Reads the first header, unless that has been done.
    pub(super) fn start(&mut self, observe: &mut impl Observer) -> Result<()> {
        if self.stage == Stage::Start {
            self.first_magic()
                .and_then(|()| self.read_header(observe))
                .map_err(|error| self.locate(error))?;
            self.stage = Stage::Blocks;
        }
        Ok(())
    }

    /// Reads on until there is more content; false once the whole input has proved valid.
    pub(super) fn advance(&mut self, observe: &mut impl Observer) -> Result<bool> {
        self.start(observe)?;
        while self.stage == Stage::Blocks {
            if self.read_blocks(observe).map_err(|error| self.locate(error))? {
                return Ok(true);
            }
            self.end_member(observe).map_err(|error| self.locate(error))?;
        }
        Ok(false)
    }

    fn locate(&self, error: Error) -> Error {
        error.within(format_args!("member {}", self.number))
    }

    fn first_magic(&mut self) -> Result<()> {
        for (expected, name) in MAGIC.into_iter().zip(["ID1", "ID2"]) {
            let [found] = self.source.array(name).map_err(|error| error.with_offset(0))?;
            if found != expected {
                let cause = format!("{found:02x} where the magic number 1f 8b has {expected:02x}");
                return Err(rules::MAGIC.at(0, cause));
            }
        }
        Ok(())
    }

    /// Reads a field of fixed size, which `interpret` checks and names.
    fn fixed<const N: usize>(
        &mut self,
        name: &str,
        observe: &mut impl Observer,
        interpret: impl FnOnce([u8; N], u64) -> Result<Field<'static>>,
    ) -> Result<[u8; N]> {
        let start = self.source.offset();
        let bytes = self.source.array(name)?;
        observe(start..self.source.offset(), interpret(bytes, start)?);
        Ok(bytes)
    }

    /// Reads what follows the magic number.
    fn read_header(&mut self, observe: &mut impl Observer) -> Result<()> {
        let after_magic = self.source.offset();
        observe(after_magic - 2..after_magic, Field::Magic { member: self.number });
        self.fixed("CM", observe, |[method], at| match method {
            DEFLATE => Ok(Field::Method),
            _ => Err(rules::METHOD.at(at, format!("the method is {method}"))),
        })?;
        let [flags] = self.fixed("FLG", observe, |[flags], at| match flags & RESERVED_FLAGS {
            0 => Ok(Field::Flags(flags)),
            bits => Err(rules::FLAGS.at(at, format!("the reserved bits {bits:#04x} are set"))),
        })?;
        let mtime =
            self.fixed("MTIME", observe, |le, _| Ok(Field::Mtime(u32::from_le_bytes(le))))?;
        let [extra_flags] = self.fixed("XFL", observe, |[xfl], _| Ok(Field::ExtraFlags(xfl)))?;
        let [os] = self.fixed("OS", observe, |[os], _| Ok(Field::Os(os)))?;
        self.header = Header {
            text: flags & FTEXT != 0,
            header_crc: flags & FHCRC != 0,
            mtime: u32::from_le_bytes(mtime),
            extra_flags,
            os,
            ..Header::default()
        };
        self.read_optional_fields(flags, observe)?;
        self.inflater.restart(self.source.offset());
        self.crc.reset();
        self.content_length = 0;
        Ok(())
    }

    fn read_optional_fields(&mut self, flags: u8, observe: &mut impl Observer) -> Result<()> {
        if flags & FEXTRA != 0 {
            self.read_extra(observe)?;
        }
        if flags & FNAME != 0 {
            let (span, name) = self.read_text(&NAME)?;
            observe(span, Field::Name(self.header.raw_name.insert(name)));
        }
        if flags & FCOMMENT != 0 {
            let (span, comment) = self.read_text(&COMMENT)?;
            observe(span, Field::Comment(self.header.raw_comment.insert(comment)));
        }
        if self.header.header_crc {
            let actual = self.header.crc16();
            self.fixed("CRC16", observe, |le, at| match u16::from_le_bytes(le) {
                stored if stored == actual => Ok(Field::HeaderCrc(stored)),
                stored => Err(rules::HEADER_CRC
                    .at(at, format!("{stored:04x} is stored, and the header gives {actual:04x}"))),
            })?;
        }
        Ok(())
    }

    fn read_extra(&mut self, observe: &mut impl Observer) -> Result<()> {
        let length =
            self.fixed("XLEN", observe, |le, _| Ok(Field::ExtraLength(u16::from_le_bytes(le))))?;
        let start = self.source.offset();
        let extra = self.source.take(u16::from_le_bytes(length).into(), "the extra field")?;
        self.header.raw_extra = Some(extra);
        let mut at = start;
        for (id, data) in self.header.subfields() {
            let end = at + (SUBFIELD_HEAD + data.len()) as u64;
            observe(at..end, Field::Subfield { id, data });
            at = end;
        }
        let rest = &self.header.raw_extra.as_deref().unwrap_or_default()[(at - start) as usize..];
        if !rest.is_empty() {
            rules::EXTRA.broken(self.profile, at, broken_subfield(rest))?;
            observe(at..self.source.offset(), Field::MalformedExtra);
        }
        Ok(())
    }

    fn read_text(&mut self, field: &TextField) -> Result<(Range<u64>, Vec<u8>)> {
        let start = self.source.offset();
        let mut text = Vec::new();
        while text.pop_if(|last| *last == 0).is_none() {
            field.admit_length(text.len(), start)?;
            let length = self.source.offer(|at_hand| {
                let piece = &at_hand[..at_hand.len().min(LONGEST_FIELD + 1 - text.len())];
                let length = memchr::memchr(0, piece).map_or(piece.len(), |zero| zero + 1);
                text.extend_from_slice(&piece[..length]);
                (length, length)
            })?;
            if length == 0 {
                let cause = format!("the input ends before the {}'s zero byte", field.noun);
                return Err(field.unterminated.at(start, cause));
            }
        }
        Ok((start..self.source.offset(), text))
    }

    fn read_blocks(&mut self, observe: &mut impl Observer) -> Result<bool> {
        let outcome = self.inflater.advance(&mut self.source);
        let end = match &outcome {
            Ok(true) => {
                self.crc.update(self.inflater.content());
                self.content_length += self.inflater.content().len() as u64;
                return outcome;
            }
            Ok(false) => self.source.offset(),
            Err(error) => error.offset(),
        };
        let span = self.inflater.start()..end;
        if !span.is_empty() {
            observe(span, Field::Blocks { content_length: self.content_length });
        }
        outcome
    }

    /// Reads the trailer, then the next header if there is one.
    fn end_member(&mut self, observe: &mut impl Observer) -> Result<()> {
        let (crc, length) = (self.crc.clone().finalize(), self.content_length);
        self.fixed("CRC32", observe, |le, at| match u32::from_le_bytes(le) {
            stored if stored == crc => Ok(Field::Crc(stored)),
            stored => Err(rules::CRC
                .at(at, format!("{stored:08x} is stored, and the content gives {crc:08x}"))),
        })?;
        self.fixed("ISIZE", observe, |le, at| match u32::from_le_bytes(le) {
            stored if stored == length as u32 => Ok(Field::Size(stored)),
            stored => Err(rules::SIZE
                .at(at, format!("{stored} is stored, and the content's length is {length}"))),
        })?;
        if self.next_magic(observe)? {
            return self.read_header(observe);
        }
        self.stage = Stage::End;
        Ok(())
    }

    /// Reads the magic number of another member; false if there is none.
    fn next_magic(&mut self, observe: &mut impl Observer) -> Result<bool> {
        let start = self.source.offset();
        let Some(first) = self.source.next_byte()? else { return Ok(false) };
        if first == MAGIC[0] && self.source.peek()?.is_none_or(|second| second == MAGIC[1]) {
            self.number += 1;
            self.source.array::<1>("ID2").map_err(|error| error.with_offset(start))?;
            return Ok(true);
        }
        self.skip_stray_bytes(start)?;
        observe(start..self.source.offset(), Field::Trailing);
        Ok(false)
    }

    /// .NET stops quietly at stray bytes. That loses data if a member follows, so look for one.
    fn skip_stray_bytes(&mut self, start: u64) -> Result<()> {
        let refused = rules::TRAILING.applies(self.profile);
        let mut recent = [0; 3];
        while let Some(byte) = self.source.next_byte()? {
            recent = [recent[1], recent[2], byte];
            if recent == [MAGIC[0], MAGIC[1], DEFLATE] {
                let next = self.source.offset() - 3;
                let cause = format!("stray bytes follow the member, up to another at {next}");
                return Err(rules::GAP.at(start, cause));
            }
            if refused && self.source.offset() - start >= GAP_LOOKAHEAD {
                break;
            }
        }
        rules::TRAILING
            .broken(self.profile, start, "the bytes after the member do not begin another")
            .map_err(|error| error.with_hint("--profile dotnet ignores them, as GZipStream does"))
    }
}
