//! The XML declaration: XML 1.0, 2.8.

use super::characters::is_white_space;
use super::unescape::Source;
use crate::Result;
use crate::base::quoted;

/// Checks `declaration`, a slice of the source that runs from `<?xml` to `?>`.
pub(super) fn check(source: Source<'_>, declaration: &str) -> Result<()> {
    let mut rest = &declaration["<?xml".len()..];
    for name in ["version", "encoding", "standalone"] {
        let Some((value, after)) = pseudo_attribute(rest, name) else {
            if name == "version" {
                let cause = "an XML declaration must begin with a version, such as version=\"1.0\"";
                return Err(source.syntax(source.offset_of(rest), cause));
            }
            continue;
        };
        if !is_valid(name, value) {
            let cause = format!("{} is no valid {name} in an XML declaration", quoted(value));
            return Err(source.syntax(source.offset_of(value), cause));
        }
        rest = after;
    }
    let rest = rest.trim_start_matches(is_white_space);
    if rest != "?>" {
        let cause = "an XML declaration holds only version, encoding and standalone, in that order";
        return Err(source.syntax(source.offset_of(rest), cause));
    }
    Ok(())
}

/// If `text` starts with white space and `name="value"`: the value, and what follows it.
fn pseudo_attribute<'a>(text: &'a str, name: &str) -> Option<(&'a str, &'a str)> {
    let text = text.strip_prefix(is_white_space)?.trim_start_matches(is_white_space);
    let text = text.strip_prefix(name)?.trim_start_matches(is_white_space);
    let text = text.strip_prefix('=')?.trim_start_matches(is_white_space);
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    text[1..].split_once(quote)
}

fn is_valid(name: &str, value: &str) -> bool {
    match name {
        "version" => value.strip_prefix("1.").is_some_and(|minor| {
            !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
        }),
        "encoding" => {
            value.starts_with(|first: char| first.is_ascii_alphabetic())
                && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        }
        _ => matches!(value, "yes" | "no"),
    }
}
