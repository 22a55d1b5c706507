//! MIME content types (RFC 2045 5.1), as far as framing needs them.

pub(super) struct ContentType<'a> {
    /// `type/subtype`, in the sender's letter case.
    pub(super) media_type: &'a str,
    pub(super) charset: Option<&'a str>,
}

impl<'a> ContentType<'a> {
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (_, rest) = token(text)?;
        let (_, mut rest) = token(rest.strip_prefix('/')?)?;
        let mut parsed = Self { media_type: &text[..text.len() - rest.len()], charset: None };
        while !skip_blanks(rest).is_empty() {
            let (name, after_name) = token(skip_blanks(skip_blanks(rest).strip_prefix(';')?))?;
            let value = skip_blanks(skip_blanks(after_name).strip_prefix('=')?);
            let (value, after_value) = token(value).or_else(|| quoted_string(value))?;
            if name.eq_ignore_ascii_case("charset") {
                parsed.charset = Some(value);
            }
            rest = after_value;
        }
        Some(parsed)
    }
}

fn skip_blanks(text: &str) -> &str {
    text.trim_start_matches([' ', '\t'])
}

/// Splits a token off the front.
fn token(text: &str) -> Option<(&str, &str)> {
    let rest = text
        .trim_start_matches(|c: char| c.is_ascii_graphic() && !r#"()<>@,;:\"/[]?="#.contains(c));
    (rest.len() < text.len()).then(|| text.split_at(text.len() - rest.len()))
}

/// Splits a quoted string off the front, and drops its quotes.
fn quoted_string(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('"')?;
    let mut escaped = false;
    let end = inner.find(|c| {
        let closes = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    })?;
    Some((&inner[..end], &inner[end + 1..]))
}
