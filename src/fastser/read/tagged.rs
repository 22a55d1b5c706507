//! Tagged objects, and the user types among them.

use super::walker::{Frame, Step, Task};
use super::{Reader, Walker};
use crate::base::quoted;
use crate::fastser::schema::{self, Field, UserType};
use crate::fastser::{Kind, Shape, Value, code, nrbf, rules};
use crate::{Error, Result};

impl<'a> Reader<'a> {
    /// A string or null.
    #[inline]
    pub(super) fn optional_string(&mut self) -> Result<Option<&'a str>> {
        let (at, code) = (self.offset(), self.cursor.byte()?);
        if !code::is_string(code) {
            return Err(unexpected(code, at, "a string"));
        }
        Ok(if let Value::String(text) = self.scalar(code)? { Some(text) } else { None })
    }

    pub(super) fn type_name(&mut self) -> Result<&'a str> {
        let at = self.offset();
        self.optional_string()?
            .ok_or_else(|| rules::TYPE_NULL.at(at, "null in place of a type name"))
    }

    pub(super) fn layout(&self, name: &str, at: usize) -> Result<&'a [Field]> {
        match schema::find_type(self.schema, name) {
            Some(UserType::Layout(fields)) => Ok(fields),
            _ => Err(unknown_type(name, at, "layout", r#"[{"op":"string"}]"#)),
        }
    }

    /// The layout of the type that a schema's op names.
    pub(super) fn layout_of_field(&self, field: Option<&Field>, at: usize) -> Result<&'a [Field]> {
        let name = field.and_then(|field| field.type_name.as_deref());
        self.layout(name.ok_or_else(|| super::ops::needs_schema(at))?, at)
    }

    fn enumeration(&mut self, optimized: bool) -> Result<Value<'a>> {
        let (at, name) = (self.offset(), self.type_name()?);
        let number = match (schema::find_type(self.schema, name), optimized) {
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
            // A varint shows its own length: the narrowest signed kind that gives it is assumed.
            (None, true) => {
                let wide = self.automatic_integer(Kind::Int64, false)?;
                let narrow = wide.integer().filter(|&number| number >> 21 == 0);
                narrow.and_then(|number| Value::from_integer(Kind::Int32, number)).unwrap_or(wide)
            }
            _ => return Err(unknown_type(name, at, "underlying", r#""int32""#)),
        };
        Ok(Value::enumeration(name, number))
    }
}

impl<'a> Walker<'_, 'a> {
    pub(super) fn tagged(&mut self) -> Result<Step<'a>> {
        let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
        self.tagged_after(code, at)
    }

    /// The tagged object whose `code`, at `at`, has been read.
    pub(super) fn tagged_after(&mut self, code: u8, at: usize) -> Result<Step<'a>> {
        let (reader, record) = (&mut *self.reader, code::name(code));
        let value = match code {
            _ if code::is_scalar(code) => return self.scalar(code, true, at),
            code::Other => Value::Other(nrbf::take(&mut reader.cursor, reader.options)?.into()),
            code::BitArray => Value::BitArray(reader.bits()?.unpack()),
            code::Type => Value::Type(reader.type_name()?),
            code::EmptyTypedArray => Value::EmptyArray(reader.type_name()?),
            code::Enum | code::OptimizedEnum => reader.enumeration(code == code::OptimizedEnum)?,
            code::SingleInstance => {
                let cause = "SingleInstance outside an object token";
                rules::INSTANCE_MISPLACED.broken(reader.options.profile, at, cause)?;
                return self.single_instance(at);
            }
            code::ArrayList => {
                return self.object_list(Shape::ArrayList, None, at, record).map(Step::Open);
            }
            code::EmptyObjectArray => return self.empty_array(Kind::Object, code, at),
            code::NonOptimizedTypedArray..=code::PartiallyOptimizedTypedArray => {
                return self.user_array(code, at, None);
            }
            code::OtherTypedArray => {
                let name = Some(reader.type_name()?);
                return self
                    .object_list(Shape::Array(Kind::Class), name, at, record)
                    .map(Step::Open);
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
        self.note_value(code, &value);
        self.done(value, true, at)
    }

    pub(super) fn scalar(&mut self, code: u8, tagged: bool, at: usize) -> Result<Step<'a>> {
        let value = self.reader.scalar(code)?;
        self.note_value(code, &value);
        self.done(value, tagged, at)
    }

    pub(super) fn string(&mut self) -> Result<Step<'a>> {
        let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
        if code::is_string(code) {
            self.scalar(code, false, at)
        } else {
            Err(unexpected(code, at, "a string"))
        }
    }

    pub(super) fn single_instance(&mut self, at: usize) -> Result<Step<'a>> {
        let value = Value::SingleInstance(self.reader.raw_string()?);
        self.note_value(code::SingleInstance, &value);
        self.done(value, true, at)
    }

    fn user_type(&mut self, shape: Shape, record: &'static str, at: usize) -> Result<Step<'a>> {
        let name = self.reader.type_name()?;
        self.note(record, || quoted(name));
        let fields = self.reader.layout(name, at + 1)?;
        Ok(Step::Open(Frame::new(shape, Some(name), at, self.own_record(fields))))
    }

    /// The task of reading a type's layout, whose fields no other layout sees.
    pub(super) fn own_record(&self, fields: &'a [Field]) -> Task<'a> {
        Task::Record { fields, next: 0, base: self.slots.len(), scoped: true }
    }
}

/// The error for finding `code` where `wanted` should be.
#[cold]
pub(super) fn unexpected(code: u8, at: usize, wanted: &str) -> Error {
    let rule = match code {
        code::NullSequence
        | code::DBNullSequence
        | code::DuplicateValue
        | code::DuplicateValueSequence => &rules::CODE_MISPLACED,
        ..=code::SurrogateHandled => &rules::CODE_UNEXPECTED,
        _ => &rules::CODE_RESERVED,
    };
    rule.at(at, format!("{} where {wanted} should be", code::describe(code)))
}

#[cold]
fn unknown_type(name: &str, at: usize, key: &str, example: &str) -> Error {
    let name = quoted(name);
    rules::TYPE_UNKNOWN.at(at, format!("the schema gives no \"{key}\" for {name}")).with_hint(
        format!("declare it in the schema, such as \"types\":{{{name}:{{\"{key}\":{example}}}}}"),
    )
}
