//! An op's `if` or `unless`: as text, or as an object about one field.

use serde_json::{Value as JsonValue, json};

use super::expression;
use super::term::Term;
use super::{Holds, Reference};
use crate::Result;
use crate::fastser::tape::Json;

#[derive(Clone, Debug)]
pub(super) struct Condition {
    /// True for `if`, false for `unless`.
    pub(super) wanted: bool,
    pub(super) term: Term,
    /// As it is printed.
    pub(super) json: JsonValue,
}

impl Condition {
    pub(super) fn parse(
        json: Json<'_>,
        wanted: bool,
        resolve: &mut dyn FnMut(Json<'_>, &str) -> Result<Reference>,
    ) -> Result<Self> {
        if let Some(text) = json.text() {
            let term = expression::parse(json, &mut |name| resolve(json, name))?;
            return Ok(Self { wanted, term, json: text.into() });
        }
        json.allow_keys(&["field", "bit", "mask", "equals"])?;
        let name = json.require("field")?;
        let field = resolve(name, name.word()?)?;
        let mut printed = json!({"field": name.word()?});
        let is_number = matches!(field.holds, Holds::Number | Holds::Anything);
        let term = match (json.get("bit"), json.get("mask"), json.get("equals")) {
            (Some(bit), None, None) if field.holds != Holds::Text => {
                let bit =
                    bit.natural(if field.holds == Holds::Number { 63 } else { i32::MAX as u64 })?;
                printed["bit"] = bit.into();
                Term::Bit(field, bit as usize)
            }
            (None, Some(mask), None) if is_number => {
                let mask = word(mask)?;
                match mask.is_power_of_two() {
                    true => printed["bit"] = mask.ilog2().into(),
                    false => printed["mask"] = exact(mask.into()),
                }
                Term::Masked(Term::Field(field).into(), mask.into())
            }
            (None, None, Some(equals)) if equals.is_null() || is_text_for(equals, &field) => {
                printed["equals"] = equals.text().into();
                Term::equal(
                    Term::Field(field),
                    equals.text().map_or(Term::Null, |it| Term::Text(it.into())),
                )
            }
            (None, mask, Some(equals)) if is_number => {
                let (mask, number) = (mask.map_or(Ok(u64::MAX), word)?, integer(equals)?);
                if mask != u64::MAX {
                    printed["mask"] = exact(mask.into());
                }
                printed["equals"] = equals.boolean().map_or(exact(number), JsonValue::from);
                let bits = Term::Masked(Term::Field(field).into(), mask.into());
                Term::equal(bits, Term::Number((number as u64).into()))
            }
            _ => {
                let cause = "a condition needs \"bit\", or else \"mask\", \"equals\" or both, to suit its field";
                return Err(json
                    .malformed(cause)
                    .with_hint("it can also be text, such as \"version >= 2\""));
            }
        };
        Ok(Self { wanted, term, json: printed })
    }
}

/// A string of digits stands for a number too, so it is text only beside a field that holds text.
fn is_text_for(equals: Json<'_>, field: &Reference) -> bool {
    let may_be_text = field.holds == Holds::Anything && integer(equals).is_err();
    equals.text().is_some() && (field.holds == Holds::Text || may_be_text)
}

fn integer(json: Json<'_>) -> Result<i128> {
    let digits = json.number().or(json.text());
    let number = json.boolean().map(i128::from).or_else(|| digits?.parse().ok());
    let fits = |number: &i128| (i64::MIN.into()..=u64::MAX.into()).contains(number);
    number.filter(fits).ok_or_else(|| json.malformed("expected a whole number of up to 64 bits"))
}

fn word(json: Json<'_>) -> Result<u64> {
    integer(json).map(|number| number as u64)
}

/// jq and JavaScript would round a larger number, so that is printed as a string.
fn exact(number: i128) -> JsonValue {
    if number.unsigned_abs() < 1 << 53 { json!(number as i64) } else { number.to_string().into() }
}
