//! Walks the MS-NRBF records of BinaryFormatter data, to find its end and its byte arrays.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::{rules, text};
use crate::base::Cursor;
use crate::{Options, Result};

const HEADER: [u8; 17] = [0, 1, 0, 0, 0, 255, 255, 255, 255, 1, 0, 0, 0, 0, 0, 0, 0];
const ROOT_ID: i32 = 1;

const CLASS_WITH_ID: u8 = 1;
const SYSTEM_CLASS: u8 = 4;
const CLASS: u8 = 5;
const STRING: u8 = 6;
const BINARY_ARRAY: u8 = 7;
const TYPED_PRIMITIVE: u8 = 8;
const REFERENCE: u8 = 9;
const NULL: u8 = 10;
const MESSAGE_END: u8 = 11;
const LIBRARY: u8 = 12;
const SHORT_NULL_RUN: u8 = 13;
const NULL_RUN: u8 = 14;
const PRIMITIVE_ARRAY: u8 = 15;
const OBJECT_ARRAY: u8 = 16;
const STRING_ARRAY: u8 = 17;

/// How a member or element is stored.
#[derive(Clone, Copy)]
enum Slot {
    Record,
    /// A `Byte`, and other primitives by their width.
    Byte,
    Bytes(u8),
    Char,
    Decimal,
}

/// A class and one of its members.
type Owner<'a> = (&'a str, &'a str);

pub(crate) struct ByteArray<'a> {
    /// The member that holds it, or holds the array that it is in.
    pub(crate) owner: Option<Owner<'a>>,
    pub(crate) offset: usize,
    pub(crate) bytes: &'a [u8],
}

/// A class or array whose values are still to come.
enum Open<'a> {
    /// The members' places in `Walk::members`.
    Class(Range<usize>),
    Array {
        left: usize,
        owner: Option<Owner<'a>>,
    },
}

struct Walk<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    options: Options,
    members: Vec<(Slot, Owner<'a>)>,
    classes: HashMap<i32, Range<usize>>,
    /// That of the record in hand, and of each id that has been referred to.
    owner: Option<Owner<'a>>,
    owners: HashMap<i32, Owner<'a>>,
    /// `None` if only the stream's end is wanted.
    byte_arrays: Option<Vec<ByteArray<'a>>>,
    objects: HashSet<i32>,
    libraries: HashSet<i32>,
    /// Each referenced id, with the offset of the reference.
    references: Vec<(i32, usize)>,
}

/// Takes one whole stream off `cursor`.
pub(super) fn take<'a>(cursor: &mut Cursor<'a>, options: Options) -> Result<&'a [u8]> {
    let (start, rest) = (cursor.offset(), cursor.rest());
    walk(cursor, options, None).map(|_| &rest[..cursor.offset() - start])
}

/// The byte arrays of the stream that starts at `start`, and where it ends.
pub(crate) fn byte_arrays(
    input: &[u8],
    start: usize,
    options: Options,
) -> Result<(Vec<ByteArray<'_>>, usize)> {
    let mut cursor = Cursor::starting_at(start, &input[start..], &rules::TRUNCATED);
    walk(&mut cursor, options, Some(Vec::new())).map(|arrays| (arrays, cursor.offset()))
}

/// Whether `input` starts as BinaryFormatter data does.
pub(crate) fn starts(input: &[u8]) -> bool {
    input.starts_with(&HEADER[..9])
}

fn walk<'a>(
    cursor: &mut Cursor<'a>,
    options: Options,
    byte_arrays: Option<Vec<ByteArray<'a>>>,
) -> Result<Vec<ByteArray<'a>>> {
    let start = cursor.offset();
    if cursor.array()? != HEADER {
        return Err(rules::NRBF_HEADER.at(start, "not the header that BinaryFormatter writes"));
    }
    let (members, classes, owner, owners, objects, libraries) = Default::default();
    let references = vec![(ROOT_ID, start + 1)];
    Walk {
        cursor,
        options,
        members,
        classes,
        owner,
        owners,
        byte_arrays,
        objects,
        libraries,
        references,
    }
    .run()
}

impl<'a> Walk<'_, 'a> {
    fn run(mut self) -> Result<Vec<ByteArray<'a>>> {
        let mut stack = Vec::new();
        while !stack.is_empty() || self.cursor.peek() != Some(MESSAGE_END) {
            let at = self.cursor.offset();
            let slot = match stack.last_mut() {
                Some(Open::Class(members)) => members
                    .next()
                    .map(|index| self.members[index])
                    .map(|(slot, owner)| (slot, Some(owner))),
                Some(Open::Array { left, owner }) => left.checked_sub(1).map(|rest| {
                    *left = rest;
                    (Slot::Record, *owner)
                }),
                None => Some((Slot::Record, None)),
            };
            match slot {
                None => drop(stack.pop()),
                Some((Slot::Record, owner)) => {
                    self.owner = owner;
                    let opened = self.record(stack.last_mut())?;
                    stack.extend(opened);
                    self.options.limits.admit_depth(stack.len(), at)?;
                }
                Some((primitive, _)) => self.primitives(primitive, 1)?,
            }
        }
        self.cursor.byte()?;
        match self.references.iter().find(|(id, _)| !self.objects.contains(id)) {
            Some((id, at)) => Err(rules::NRBF_ID.at(*at, format!("no object has the id {id}"))),
            None => Ok(self.byte_arrays.unwrap_or_default()),
        }
    }

    fn record(&mut self, parent: Option<&mut Open>) -> Result<Option<Open<'a>>> {
        while self.cursor.peek() == Some(LIBRARY) {
            self.library()?;
        }
        let at = self.cursor.offset();
        match (self.cursor.byte()?, parent) {
            (CLASS_WITH_ID, _) => return self.class_with_id().map(Some),
            (record @ (SYSTEM_CLASS | CLASS), _) => return self.class(record == CLASS).map(Some),
            (record @ (BINARY_ARRAY | PRIMITIVE_ARRAY | OBJECT_ARRAY | STRING_ARRAY), _) => {
                return self.array(record);
            }
            (STRING, _) => {
                self.define_object()?;
                self.string()?;
            }
            (TYPED_PRIMITIVE, Some(_)) => {
                let slot = self.primitive_type()?;
                self.primitives(slot, 1)?;
            }
            (REFERENCE, Some(_)) => {
                let id = self.int()?;
                self.references.push((id, at + 1));
                if let (Some(owner), Some(_)) = (self.owner, &self.byte_arrays) {
                    self.owners.entry(id).or_insert(owner);
                }
            }
            (NULL, Some(_)) => {}
            (record @ (SHORT_NULL_RUN | NULL_RUN), Some(Open::Array { left, .. })) => {
                let run =
                    if record == NULL_RUN { self.count()? } else { self.cursor.byte()?.into() };
                let rest = run.checked_sub(1).and_then(|more| left.checked_sub(more));
                let cause = || format!("a run of {run} nulls with room for {}", *left + 1);
                *left = rest.ok_or_else(|| rules::NRBF_LENGTH.at(at + 1, cause()))?;
            }
            (record, _) => {
                return Err(
                    rules::NRBF_RECORD.at(at, format!("record type {record} cannot stand here"))
                );
            }
        }
        Ok(None)
    }

    fn library(&mut self) -> Result<()> {
        self.cursor.byte()?;
        let (at, id) = (self.cursor.offset(), self.int()?);
        if !self.libraries.insert(id) {
            return Err(rules::NRBF_ID.at(at, format!("a second library has the id {id}")));
        }
        self.string().map(drop)
    }

    fn class_with_id(&mut self) -> Result<Open<'a>> {
        self.define_object()?;
        let (at, id) = (self.cursor.offset(), self.int()?);
        let members = self.classes.get(&id).cloned().map(Open::Class);
        members.ok_or_else(|| rules::NRBF_ID.at(at, format!("no earlier class has the id {id}")))
    }

    fn class(&mut self, has_library: bool) -> Result<Open<'a>> {
        let id = self.define_object()?;
        let (name, count, first) = (self.string()?, self.count()?, self.members.len());
        for _ in 0..count {
            let member = self.string()?;
            self.members.push((Slot::Record, (name, member)));
        }
        let at = self.cursor.offset();
        for (index, &binary_type) in self.cursor.take(count)?.iter().enumerate() {
            self.members[first + index].0 = self.type_details(binary_type, at + index)?;
        }
        if has_library {
            self.library_reference()?;
        }
        self.classes.insert(id, first..self.members.len());
        Ok(Open::Class(first..self.members.len()))
    }

    fn array(&mut self, record: u8) -> Result<Option<Open<'a>>> {
        let id = self.define_object()?;
        let owner = self.owner.or(self.owners.get(&id).copied());
        let (left, slot) = match record {
            BINARY_ARRAY => self.binary_array()?,
            PRIMITIVE_ARRAY => (self.count()?, self.primitive_type()?),
            _ => (self.count()?, Slot::Record),
        };
        match slot {
            Slot::Record => return Ok(Some(Open::Array { left, owner })),
            Slot::Byte => {
                let (offset, bytes) = (self.cursor.offset(), self.cursor.take(left)?);
                if let Some(arrays) = &mut self.byte_arrays {
                    arrays.push(ByteArray { owner, offset, bytes });
                }
            }
            _ => self.primitives(slot, left)?,
        }
        Ok(None)
    }

    /// The element count and type of an array of any rank.
    fn binary_array(&mut self) -> Result<(usize, Slot)> {
        let at = self.cursor.offset();
        let has_lower_bounds = match self.cursor.byte()? {
            0..=2 => false,
            3..=5 => true,
            other => return Err(rules::NRBF_TYPE.at(at, format!("there is no array type {other}"))),
        };
        let rank = self.count()?;
        let total =
            (0..rank).try_fold(1usize, |total, _| self.count().map(|n| total.saturating_mul(n)))?;
        if rank == 0 || total > text::MAX_COUNT {
            let cause = format!("an array of rank {rank} with {total} elements");
            return Err(rules::NRBF_LENGTH.at(at + 1, cause));
        }
        if has_lower_bounds {
            self.cursor.take(rank * 4)?;
        }
        let (at, binary_type) = (self.cursor.offset(), self.cursor.byte()?);
        Ok((total, self.type_details(binary_type, at)?))
    }

    /// Reads what follows from the BinaryTypeEnumeration value at `at`.
    fn type_details(&mut self, binary_type: u8, at: usize) -> Result<Slot> {
        match binary_type {
            0 => return self.primitive_type(),
            1 | 2 | 5 | 6 => {}
            3 => self.string().map(drop)?,
            4 => self.string().and_then(|_| self.library_reference())?,
            7 => drop(self.primitive_type()?),
            other => {
                return Err(rules::NRBF_TYPE.at(at, format!("there is no member type {other}")));
            }
        }
        Ok(Slot::Record)
    }

    fn primitive_type(&mut self) -> Result<Slot> {
        let at = self.cursor.offset();
        Ok(match self.cursor.byte()? {
            1 | 10 => Slot::Bytes(1),
            2 => Slot::Byte,
            3 => Slot::Char,
            5 => Slot::Decimal,
            7 | 14 => Slot::Bytes(2),
            8 | 11 | 15 => Slot::Bytes(4),
            6 | 9 | 12 | 13 | 16 => Slot::Bytes(8),
            other => {
                return Err(rules::NRBF_TYPE.at(at, format!("{other} is not a primitive type")));
            }
        })
    }

    fn primitives(&mut self, slot: Slot, count: usize) -> Result<()> {
        match slot {
            Slot::Bytes(width) => self.cursor.take(count.saturating_mul(width.into())).map(drop),
            Slot::Byte => self.cursor.take(count).map(drop),
            Slot::Char => text::chars(self.cursor, count).map(drop),
            Slot::Decimal | Slot::Record => (0..count).try_for_each(|_| self.string().map(drop)),
        }
    }

    /// Value types have negative ids, which nothing refers to and which need not be distinct.
    fn define_object(&mut self) -> Result<i32> {
        let (at, id) = (self.cursor.offset(), self.int()?);
        if !self.objects.insert(id) && id > 0 {
            return Err(rules::NRBF_ID.at(at, format!("a second object has the id {id}")));
        }
        Ok(id)
    }

    fn library_reference(&mut self) -> Result<()> {
        let (at, id) = (self.cursor.offset(), self.int()?);
        if !self.libraries.contains(&id) {
            return Err(rules::NRBF_ID.at(at, format!("no earlier library has the id {id}")));
        }
        Ok(())
    }

    fn string(&mut self) -> Result<&'a str> {
        text::raw_string(self.cursor, self.options.profile)
    }

    fn count(&mut self) -> Result<usize> {
        let (at, count) = (self.cursor.offset(), self.int()?);
        count.try_into().map_err(|_| rules::NRBF_LENGTH.at(at, format!("a count of {count}")))
    }

    fn int(&mut self) -> Result<i32> {
        self.cursor.array().map(i32::from_le_bytes)
    }
}
