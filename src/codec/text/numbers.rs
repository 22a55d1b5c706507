//! Lists of numbers, bare or as any language writes an array.
//!
//! No language is parsed. The list is the stretch between brackets that has the most numbers. All
//! of that stretch must be numbers, and whatever is around it is taken for a declaration.

use std::borrow::Cow;

use super::{ByteText, refuse};
use crate::Result;
use crate::base::quoted;
use crate::codec::rules;

const HEX_MARKS: [&str; 6] = ["0x", "0X", "&H", "&h", "x", "X"];
const CASTS: [&str; 5] = ["(byte)", "(sbyte)", "(char)", "(uint8_t)", "(unsigned char)"];
const NODE_BUFFER: &str = "<Buffer";

/// Words without a mark are hex.
pub(super) fn parse_hex(text: &str) -> Result<Vec<u8>> {
    // Unmarked digits may be wrapped at any point, even in the middle of a byte.
    if text.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'\r' || byte == b'\n')
        && let Ok(bytes) = hex::decode(text.replace(['\r', '\n'], ""))
    {
        return Ok(bytes);
    }
    let code = without_asides(text);
    let list = list_in(&code)?;
    let is_array_in_code = list.contains(',') && words(list).any(|word| unmark(word).is_some());
    let mut bytes = Vec::new();
    for word in words(list).flat_map(|word| word.split('-')).filter(|word| !word.is_empty()) {
        let fault = |part, cause| Err(refuse(&rules::HEX, &code, part, cause));
        let digits = unmark(word).unwrap_or(word);
        if let Some(index) = digits.find(|character: char| !character.is_ascii_hexdigit()) {
            return fault(&digits[index..], "this is not a hex digit".into());
        }
        match (unmark(word), digits.len()) {
            (None, _) if is_array_in_code => return fault(word, "this number has no 0x".into()),
            (Some(_), 1) => bytes.extend(u8::from_str_radix(digits, 16)),
            _ if push_hex(digits, &mut bytes) => {}
            _ => return fault(word, format!("{} is not a whole number of bytes", quoted(word))),
        }
    }
    Ok(bytes)
}

/// Words without a mark are decimal, and may have a sign.
pub(super) fn parse_decimal(text: &str) -> Result<Vec<u8>> {
    let code = without_asides(text);
    let read = |word: &str| {
        signed_byte(word).ok_or_else(|| {
            let cause = format!("{} is not a number from -128 to 255", quoted(word));
            refuse(&rules::LITERAL, &code, word, cause)
        })
    };
    words(list_in(&code)?).map(read).collect()
}

fn signed_byte(word: &str) -> Option<u8> {
    let size = word.strip_prefix('-').unwrap_or(word);
    let value = match unmark(size) {
        Some(digits) => u8::from_str_radix(digits, 16).ok()?,
        // C would take a leading zero for octal, and a dump for hex.
        None if size.len() > 1 && size.starts_with('0') => return None,
        None => size.strip_suffix("u8").unwrap_or(size).parse().ok()?,
    };
    if size.len() == word.len() {
        Some(value)
    } else {
        (value <= 128).then(|| value.wrapping_neg())
    }
}

/// Appends the bytes of an even number of hex digits, or nothing.
pub(super) fn push_hex(digits: &str, bytes: &mut Vec<u8>) -> bool {
    let start = bytes.len();
    bytes.resize(start + digits.len() / 2, 0);
    let is_hex = !digits.is_empty() && hex::decode_to_slice(digits, &mut bytes[start..]).is_ok();
    if !is_hex {
        bytes.truncate(start);
    }
    is_hex
}

/// The form that `text` is too much like to be anything else, even if it does not parse.
pub(super) fn meant_form(text: &str) -> Option<ByteText> {
    const ENOUGH_TO_TELL: usize = 12;
    let code = without_asides(text);
    let list = longest_list(&code);
    let significant = || words(list).flat_map(str::chars).filter(|c| !matches!(c, 'x' | '-'));
    let count = significant().count();
    let is_spaced = list.trim().contains([' ', ',']);
    let allowed_strays = if count >= ENOUGH_TO_TELL || is_spaced { count / 6 } else { 0 };
    let is_mostly = |is_digit: fn(&char) -> bool| {
        count > 0 && significant().filter(|c| !is_digit(c)).count() <= allowed_strays
    };
    if list.contains(',') && !list.contains("0x") && is_mostly(char::is_ascii_digit) {
        return Some(ByteText::Decimal);
    }
    (is_mostly(char::is_ascii_hexdigit) || code.contains(NODE_BUFFER)).then_some(ByteText::Hex)
}

fn words(list: &str) -> impl Iterator<Item = &str> {
    let is_separator =
        |it: char| it.is_whitespace() || matches!(it, ',' | ':' | ';' | '"' | '\'' | '\\' | '%');
    list.split(is_separator).filter(|word| !word.is_empty())
}

/// The digits of a word that is marked as hex.
fn unmark(word: &str) -> Option<&str> {
    let digits = HEX_MARKS.iter().find_map(|mark| word.strip_prefix(mark))?;
    Some(digits.strip_suffix("u8").unwrap_or(digits)).filter(|digits| !digits.is_empty())
}

fn is_number(word: &str) -> bool {
    unmark(word).unwrap_or(word).bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
}

fn stretches(code: &str) -> impl Iterator<Item = &str> {
    let inner = code.split_once(NODE_BUFFER).map(|(_, rest)| rest.trim_end().trim_end_matches('>'));
    inner.unwrap_or(code).split(['{', '}', '[', ']', '(', ')'])
}

fn longest_list(code: &str) -> &str {
    let numbers = |stretch: &&str| words(stretch).filter(|word| is_number(word)).count();
    let mut all = stretches(code).peekable();
    let first = all.next().unwrap_or(code);
    if all.peek().is_none() { first } else { stretches(code).max_by_key(numbers).unwrap_or(first) }
}

/// The one list in `code`. Nothing that could be more of the bytes is passed over.
fn list_in(code: &str) -> Result<&str> {
    let list = longest_list(code);
    if let Some(index) = list.find("...") {
        let error = refuse(&rules::LITERAL, code, &list[index..], "bytes are left out here");
        return Err(error.with_hint("have the program print all of them, as hex or base64"));
    }
    let is_another = |stretch: &&str| {
        !std::ptr::eq(*stretch, list)
            && words(stretch).nth(1).is_some()
            && words(stretch).all(is_number)
    };
    if let Some(another) = stretches(code).find(is_another) {
        return Err(refuse(&rules::LITERAL, code, another, "there is more than one list of bytes"));
    }
    Ok(list)
}

/// `text` with spaces in place of comments and casts, so that every position stays as it is.
fn without_asides(text: &str) -> Cow<'_, str> {
    let mut code = Cow::Borrowed(text);
    let mut position = 0;
    while let Some(found) = text[position..].find(['/', '#', '(']) {
        let start = position + found;
        let (before, rest) = text.split_at(start);
        let follows_a_word = before.ends_with(|it: char| it.is_alphanumeric() || "/+".contains(it));
        let length = if let Some(cast) = CASTS.iter().find(|cast| rest.starts_with(**cast)) {
            cast.len()
        } else if rest.starts_with("/*") {
            rest.find("*/").map_or(rest.len(), |end| end + 2)
        } else if (rest.starts_with("//") || rest.starts_with('#')) && !follows_a_word {
            rest.find(['\r', '\n']).unwrap_or(rest.len())
        } else {
            position = start + 1;
            continue;
        };
        position = start + length;
        let blank = |byte| if matches!(byte, b'\r' | b'\n') { char::from(byte) } else { ' ' };
        let spaces: String = rest[..length].bytes().map(blank).collect();
        code.to_mut().replace_range(start..position, &spaces);
    }
    code
}
