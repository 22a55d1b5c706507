//! Conditions written as text, such as `version >= 2 && !flags[3]`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::term::Term;
use super::{Holds, Reference};
use crate::Result;
use crate::base::quoted;
use crate::fastser::tape::Json;

/// Brackets and negations nest no deeper, which bounds every recursion over a term.
const MAX_DEPTH: usize = 32;
/// `!=` is `==`, negated. The longer signs come first.
const COMPARISONS: [(&str, &[Ordering]); 6] = [
    ("==", &[Equal]),
    ("!=", &[Equal]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

/// `json` is the string, and `resolve` finds a field by its name.
pub(super) fn parse(
    json: Json<'_>,
    resolve: &mut dyn FnMut(&str) -> Result<Reference>,
) -> Result<Term> {
    let mut parser = Parser { json, rest: json.word()?.trim_start(), resolve };
    let term = parser.any(0)?;
    if parser.rest.is_empty() { Ok(term) } else { parser.expected("&&, || or the end") }
}

struct Parser<'t, 'r> {
    json: Json<'t>,
    rest: &'t str,
    resolve: &'r mut dyn FnMut(&str) -> Result<Reference>,
}

impl<'t> Parser<'t, '_> {
    fn any(&mut self, depth: usize) -> Result<Term> {
        let mut terms = vec![self.all(depth)?];
        while self.take("||") || self.take_word("or") {
            terms.push(self.all(depth)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Term::Any(terms) })
    }

    fn all(&mut self, depth: usize) -> Result<Term> {
        let mut terms = vec![self.negation(depth)?];
        while self.take("&&") || self.take_word("and") {
            terms.push(self.negation(depth)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Term::All(terms) })
    }

    fn negation(&mut self, depth: usize) -> Result<Term> {
        if depth > MAX_DEPTH {
            return Err(self
                .json
                .malformed(format!("the condition nests deeper than {MAX_DEPTH}")));
        }
        if self.take("!") || self.take_word("not") {
            return Ok(Term::Not(self.negation(depth + 1)?.into()));
        }
        let left = self.masked(depth)?;
        let Some(&(sign, orders)) = COMPARISONS.iter().find(|(sign, _)| self.take(sign)) else {
            return Ok(left);
        };
        let right = self.masked(depth)?;
        let common = match (left.holds(), right.holds()) {
            (Holds::Anything, other) | (other, Holds::Anything) => Some(other),
            (left, right) => (left == right && left != Holds::Bits).then_some(left),
        };
        if common
            .is_none_or(|holds| orders != [Equal] && matches!(holds, Holds::Text | Holds::Bits))
        {
            return Err(self
                .json
                .malformed(format!("{sign} cannot compare what stands beside it")));
        }
        let comparison = Term::Compare(Box::new([left, right]), orders);
        Ok(if sign == "!=" { Term::Not(comparison.into()) } else { comparison })
    }

    fn masked(&mut self, depth: usize) -> Result<Term> {
        let term = self.operand(depth)?;
        if self.rest.starts_with("&&") || !self.take("&") {
            return Ok(term);
        }
        if matches!(term.holds(), Holds::Text | Holds::Bits) {
            return Err(self
                .json
                .malformed("& needs a number; a bit of a bit array is name[index]"));
        }
        Ok(Term::Masked(term.into(), self.number()?))
    }

    fn operand(&mut self, depth: usize) -> Result<Term> {
        if self.take("(") {
            let term = self.any(depth + 1)?;
            return if self.take(")") { Ok(term) } else { self.expected(")") };
        }
        let name = match self.rest.chars().next() {
            Some(quote @ ('\'' | '"')) => return Ok(Term::Text(self.in_quotes(quote)?.into())),
            Some('-' | '0'..='9') => return self.number().map(Term::Number),
            Some('`') => self.in_quotes('`')?,
            _ => match self.word() {
                "" => return self.expected("a field or a value"),
                "null" => return Ok(Term::Null),
                word @ ("true" | "false") => return Ok(Term::Number((word == "true").into())),
                name => name,
            },
        };
        let field = (self.resolve)(name)?;
        if !self.take("[") {
            return Ok(Term::Field(field));
        }
        match usize::try_from(self.number()?) {
            _ if field.holds == Holds::Text => {
                Err(self.json.malformed(format!("{} has no bits", quoted(name))))
            }
            Ok(index) if self.take("]") => Ok(Term::Bit(field, index)),
            _ => self.expected("an index from 0 up, and ]"),
        }
    }

    fn number(&mut self) -> Result<i128> {
        let (before, is_negative) = (self.rest, self.take("-"));
        let word = self.word();
        let size =
            word.strip_prefix("0x").map_or(word.parse(), |digits| u64::from_str_radix(digits, 16));
        let Ok(size) = size.map(i128::from) else {
            self.rest = before;
            return self.expected("a whole number");
        };
        Ok(if is_negative { -size } else { size })
    }

    fn in_quotes(&mut self, quote: char) -> Result<&'t str> {
        let Some((text, rest)) = self.rest[1..].split_once(quote) else {
            return self.expected("text with a closing quote");
        };
        self.rest = rest.trim_start();
        Ok(text)
    }

    fn word(&mut self) -> &'t str {
        let rest =
            self.rest.trim_start_matches(|it: char| it.is_alphanumeric() || "_.".contains(it));
        let word = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest.trim_start();
        word
    }

    fn take_word(&mut self, wanted: &str) -> bool {
        let before = self.rest;
        let is_there = self.word() == wanted;
        if !is_there {
            self.rest = before;
        }
        is_there
    }

    fn take(&mut self, sign: &str) -> bool {
        let after = self.rest.strip_prefix(sign);
        self.rest = after.map_or(self.rest, str::trim_start);
        after.is_some()
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let place = if self.rest.is_empty() { "its end".into() } else { quoted(self.rest) };
        Err(self.json.malformed(format!("the condition needs {what} at {place}")))
    }
}
