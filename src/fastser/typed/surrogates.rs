//! The surrogates that come with the original, for [`Writer::surrogate`] and [`Reader::surrogate`].
//!
//! Their layouts are also built in, so these types need no declaration in a schema.

use super::{Reader, Surrogate};
use crate::Result;
use crate::fastser::op::{Kind, Op};
use crate::fastser::rules;
use crate::fastser::value::Value;
use crate::fastser::write::Writer;

macro_rules! framework_name {
    ($type:literal, $assembly:literal) => {
        concat!(
            $type,
            ", ",
            $assembly,
            ", Version=4.0.0.0, Culture=neutral, PublicKeyToken=b03f5f7f11d50a3a"
        )
    };
}

/// A `System.Web.UI.Pair`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair<'a>(pub Value<'a>, pub Value<'a>);

impl<'a> Surrogate<'a> for Pair<'a> {
    const TYPE_NAME: &'static str = framework_name!("System.Web.UI.Pair", "System.Web");

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        [&self.0, &self.1].into_iter().try_for_each(|value| writer.object(value))
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self(reader.object()?, reader.object()?))
    }
}

/// A `System.Web.UI.Triplet`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Triplet<'a>(pub Value<'a>, pub Value<'a>, pub Value<'a>);

impl<'a> Surrogate<'a> for Triplet<'a> {
    const TYPE_NAME: &'static str = framework_name!("System.Web.UI.Triplet", "System.Web");

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        [&self.0, &self.1, &self.2].into_iter().try_for_each(|value| writer.object(value))
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self(reader.object()?, reader.object()?, reader.object()?))
    }
}

/// A `System.Collections.Hashtable`: its keys and values in stored order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hashtable<'a>(pub Vec<(Value<'a>, Value<'a>)>);

impl<'a> Surrogate<'a> for Hashtable<'a> {
    const TYPE_NAME: &'static str = "System.Collections.Hashtable";

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        let (keys, values): (Vec<_>, Vec<_>) = self.0.iter().cloned().unzip();
        writer.optimized_object_array(&keys)?;
        writer.optimized_object_array(&values)
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let at = reader.offset();
        let (keys, values) = (reader.optimized_object_array()?, reader.optimized_object_array()?);
        if keys.len() != values.len() {
            let cause = format!("{} keys and {} values", keys.len(), values.len());
            return Err(rules::DICTIONARY_LENGTH.at(at, cause));
        }
        Ok(Self(keys.into_iter().zip(values).collect()))
    }
}

/// A `System.Drawing.Color`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color<'a> {
    /// `Color.Empty`.
    Empty,
    /// A `KnownColor`, by its number.
    Known(i32),
    /// A colour that has only a name.
    Named(Option<&'a str>),
    /// Red, green, blue and alpha.
    Rgba([u8; 4]),
}

impl Color<'_> {
    const KNOWN: u32 = 1;
    const NAMED: u32 = 2;
    const COMPONENTS: u32 = 4;
    /// Shifted left for green, blue and alpha.
    const HAS_RED: u32 = 8;
}

impl<'a> Surrogate<'a> for Color<'a> {
    const TYPE_NAME: &'static str = framework_name!("System.Drawing.Color", "System.Drawing");

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        match *self {
            Self::Empty => write_flags(writer, 0),
            Self::Known(number) => {
                write_flags(writer, Self::KNOWN).and_then(|()| writer.optimized(number))
            }
            Self::Named(name) => {
                write_flags(writer, Self::NAMED).and_then(|()| writer.string(name))
            }
            Self::Rgba(parts) => {
                let mut present = (0..4).filter(|&index| parts[index] != 0);
                let flags: u32 = present.clone().map(|index| Self::HAS_RED << index).sum();
                write_flags(writer, Self::COMPONENTS + flags)?;
                present.try_for_each(|index| writer.fixed(parts[index]))
            }
        }
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let flags = read_flags(reader)?;
        if flags & Self::KNOWN != 0 {
            return reader.optimized().map(Self::Known);
        } else if flags & Self::NAMED != 0 {
            return reader.string().map(Self::Named);
        } else if flags & Self::COMPONENTS == 0 {
            return Ok(Self::Empty);
        }
        let mut parts = [0; 4];
        for index in (0..4).filter(|index| flags & Self::HAS_RED << index != 0) {
            parts[index] = reader.fixed()?;
        }
        Ok(Self::Rgba(parts))
    }
}

/// A `System.Web.UI.WebControls.Unit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// The `UnitType` number: 1 for pixels, up to 9; 0 for `Unit.Empty`.
    pub unit_type: u8,
    /// The measurement.
    pub value: f64,
}

impl Unit {
    const TYPE_MASK: u32 = 15;
    const ZERO: u32 = 16;
    const NEGATIVE: u32 = 32;
    const DOUBLE: u32 = Self::ZERO + Self::NEGATIVE;
    const SHORT: u32 = 64;
}

impl<'a> Surrogate<'a> for Unit {
    const TYPE_NAME: &'static str = framework_name!("System.Web.UI.WebControls.Unit", "System.Web");

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        let (kind, whole) = (u32::from(self.unit_type), self.value as i16);
        let (flags, payload) = match whole {
            _ if kind > Self::TYPE_MASK => {
                return Err(rules::VALUE_INVALID.at(0, format!("there is no unit type {kind}")));
            }
            _ if kind == 0 => (0, None),
            _ if f64::from(whole) != self.value => {
                (Self::DOUBLE, Some((Op::Fixed(Kind::Double), self.value.into())))
            }
            0 => (Self::ZERO, None),
            1..128 => (Self::SHORT, Some((Op::Optimized(Kind::Int32), i32::from(whole).into()))),
            -128..0 => (
                Self::SHORT + Self::NEGATIVE,
                Some((Op::Optimized(Kind::Int32), i32::from(!whole).into())),
            ),
            _ => (0, Some((Op::Fixed(Kind::Int16), whole.into()))),
        };
        write_flags(writer, kind + flags)?;
        payload.map_or(Ok(()), |(op, value)| writer.op(op, &value))
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let flags = read_flags(reader)?;
        let unit_type = (flags & Self::TYPE_MASK) as u8;
        let value = match flags & Self::DOUBLE {
            _ if unit_type == 0 => 0.0,
            Self::DOUBLE => reader.fixed()?,
            Self::ZERO => 0.0,
            sign => {
                let stored: i32 = if flags & Self::SHORT == 0 {
                    reader.fixed::<i16>()?.into()
                } else {
                    reader.optimized()?
                };
                f64::from(if sign == Self::NEGATIVE { !stored } else { stored })
            }
        };
        Ok(Self { unit_type, value })
    }
}

/// A `System.Web.UI.StateBag`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StateBag<'a> {
    /// Whether keys are compared without regard to case.
    pub ignore_case: bool,
    /// The entries marked as changed.
    pub dirty: Vec<(Option<&'a str>, Value<'a>)>,
    /// The other entries.
    pub clean: Vec<(Option<&'a str>, Value<'a>)>,
}

impl<'a> Surrogate<'a> for StateBag<'a> {
    const TYPE_NAME: &'static str = framework_name!("System.Web.UI.StateBag", "System.Web");

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        let bits = [self.ignore_case, !self.dirty.is_empty(), !self.clean.is_empty()];
        write_flags(writer, (0..3).map(|index| u32::from(bits[index]) << index).sum())?;
        for entries in [&self.dirty, &self.clean].into_iter().filter(|entries| !entries.is_empty())
        {
            writer.optimized(entries.len() as u32)?;
            for (key, value) in entries {
                writer.string(*key)?;
                writer.object(value)?;
            }
        }
        Ok(())
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let flags = read_flags(reader)?;
        let mut entries = |flag: u32| -> Result<Vec<_>> {
            let count: u32 = if flags & flag == 0 { 0 } else { reader.optimized()? };
            (0..count).map(|_| Ok((reader.string()?, reader.object()?))).collect()
        };
        Ok(Self { ignore_case: flags & 1 != 0, dirty: entries(2)?, clean: entries(4)? })
    }
}

/// An optimized bit vector has the bytes and the range of an optimized `u32`.
fn write_flags(writer: &mut Writer<'_>, flags: u32) -> Result<()> {
    writer.optimized(flags)
}

fn read_flags(reader: &mut Reader<'_>) -> Result<u32> {
    reader.optimized()
}
