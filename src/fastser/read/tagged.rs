//! Tagged objects, and the user types among them.

use super::events::{Consumer, Head, Packed, Record};
use super::ops::needs_schema;
use super::source::{Source, unexpected};
use super::walker::{Begun, Walker};
use crate::base::quoted;
use crate::fastser::op::{Kind, Shape};
use crate::fastser::schema::{self, Field, UserType};
use crate::fastser::value::{TAG_WEIGHT, Value};
use crate::fastser::{code, nrbf, rules};
use crate::{Error, Result};

impl<'a> Source<'a> {
    pub(super) fn layout(&self, name: &str, at: usize) -> Result<&'a [Field]> {
        match schema::find_type(self.schema, name) {
            Some(UserType::Layout(fields)) => Ok(fields),
            _ => Err(unknown_type(name, at, "layout", r#"[{"op":"string"}]"#)),
        }
    }

    /// The layout of the type that a schema's op names.
    pub(super) fn layout_of_field(&self, field: Option<&Field>, at: usize) -> Result<&'a [Field]> {
        let name = field.and_then(|field| field.type_name.as_deref());
        self.layout(name.ok_or_else(|| needs_schema(at))?, at)
    }

    fn enumeration(&mut self, optimized: bool) -> Result<Packed<'a>> {
        let (at, name) = (self.offset(), self.type_name()?);
        let declared = schema::find_type(self.schema, name);
        let value = match (declared, optimized) {
            (Some(&UserType::Enum(kind)), false) => self.any_fixed_value(kind)?,
            (Some(&UserType::Enum(kind)), true)
                if kind.auto_limit() >= Kind::Int32.auto_limit() =>
            {
                self.automatic_integer(kind, false)?
            }
            (Some(UserType::Enum(kind)), true) => {
                let cause = format!("{} is an enum of {}", quoted(name), kind.name());
                return Err(rules::ENUM_WIDTH.at(at - 1, cause));
            }
            (None, true) => self.automatic_integer(Kind::Int64, false)?,
            _ => return Err(unknown_type(name, at, "underlying", r#""int32""#)),
        };
        let number = value.integer().unwrap_or(0);
        let kind = match declared {
            Some(&UserType::Enum(kind)) => kind,
            // A varint shows its own length: the narrowest signed kind that gives it is assumed.
            _ if number >> 21 == 0 => Kind::Int32,
            _ => Kind::Int64,
        };
        Ok(Packed::Enum { name, kind, number })
    }
}

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    pub(super) fn tagged(&mut self) -> Begun<'a> {
        let (at, code) = (self.source.offset(), self.source.cursor.byte()?);
        self.tagged_after(code, at)
    }

    /// The tagged object whose `code`, at `at`, has been read.
    #[inline(never)]
    pub(super) fn tagged_after(&mut self, code: u8, at: usize) -> Begun<'a> {
        if code::is_scalar(code) {
            let value = self.source.scalar(code)?;
            return self.scalar(value, true, Record::Code(code), at);
        }
        if code == code::SingleInstance {
            let cause = "SingleInstance outside an object token";
            rules::INSTANCE_MISPLACED.broken(self.source.options.profile, at, cause)?;
        }
        let begun = self.payload(code, at)?;
        self.source.budget.spend(TAG_WEIGHT, at).map(|()| begun)
    }

    /// What follows a `code` that is not a scalar's.
    pub(super) fn payload(&mut self, code: u8, at: usize) -> Begun<'a> {
        let (source, record) = (&mut *self.source, Record::Code(code));
        let named = match code {
            code::Type => Value::Type(source.type_name()?),
            code::EmptyTypedArray => Value::EmptyArray(source.type_name()?),
            code::SingleInstance => Value::SingleInstance(source.raw_string()?),
            code::Other | code::BitArray | code::Enum | code::OptimizedEnum => {
                let value = match code {
                    code::Other => Packed::Other(nrbf::take(&mut source.cursor, source.options)?),
                    code::BitArray => Packed::BitArray(source.bits()?),
                    _ => source.enumeration(code == code::OptimizedEnum)?,
                };
                return self.packed(value, record, at);
            }
            code::ArrayList => return self.object_list(Head::of(Shape::ArrayList), record, at),
            code::EmptyObjectArray => return self.empty_array(Kind::Object, code, at),
            code::NonOptimizedTypedArray..=code::PartiallyOptimizedTypedArray => {
                return self.user_array(code, at, None);
            }
            code::OtherTypedArray => {
                let name = Some(source.type_name()?);
                return self.object_list(
                    Head { name, ..Head::of(Shape::Array(Kind::Class)) },
                    record,
                    at,
                );
            }
            code::OwnedDataSerializableAndRecreatable => {
                return self.user_type(Shape::Owned, record, at);
            }
            code::SurrogateHandled => return self.user_type(Shape::Surrogate, record, at),
            _ => {
                let kind = Kind::all().find(|kind| kind.array_code() == code);
                return self
                    .coded_array(kind.ok_or_else(|| unexpected(code, at, "an object"))?, at);
            }
        };
        self.scalar(named, false, record, at)
    }

    fn user_type(&mut self, shape: Shape, record: Record, at: usize) -> Begun<'a> {
        let name = self.source.type_name()?;
        // The head is passed on even if its type is unknown, so that it can be explained.
        let found = self.source.layout(name, at + 1);
        let head = Head {
            name: Some(name),
            layout: found.as_ref().map_or(&[], |it| it),
            ..Head::of(shape)
        };
        let begun = self.open_record(head, record, at, true);
        found.and(begun).map(Some)
    }
}

#[cold]
fn unknown_type(name: &str, at: usize, key: &str, example: &str) -> Error {
    let name = quoted(name);
    rules::TYPE_UNKNOWN.at(at, format!("the schema gives no \"{key}\" for {name}")).with_hint(
        format!("declare it in the schema, such as \"types\":{{{name}:{{\"{key}\":{example}}}}}"),
    )
}
