//! HAR files (HTTP Archive 1.2), as browsers and proxies export them.

use serde::Deserialize;

use super::{Ending, Head, Kind, Message};
use crate::Result;
use crate::base::json_error;
use crate::codec::{ByteText, rules};

#[derive(Deserialize)]
struct Archive {
    log: Log,
}

#[derive(Deserialize)]
struct Log {
    entries: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    request: Option<Box<Side>>,
    response: Option<Box<Side>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Side {
    method: String,
    url: String,
    status: i32,
    status_text: Option<String>,
    headers: Vec<Header>,
    #[serde(alias = "postData")]
    content: Option<Content>,
}

#[derive(Deserialize)]
struct Header {
    name: String,
    value: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Content {
    mime_type: Option<String>,
    text: Option<String>,
    #[serde(alias = "_encoding")]
    encoding: Option<String>,
}

pub(in crate::codec) fn starts(text: &str) -> bool {
    let first_key = text.trim_start().strip_prefix('{').map(str::trim_start);
    first_key.is_some_and(|rest| rest.starts_with("\"log\"") && rest.contains("\"entries\""))
}

/// Each request and response, in order.
pub(in crate::codec) fn messages(text: &str) -> Result<impl Iterator<Item = Message>> {
    let archive: Archive =
        serde_json::from_str(text).map_err(|error| json_error(&rules::HAR, text, &error))?;
    Ok(archive.log.entries.into_iter().flat_map(|entry| {
        let request = entry
            .request
            .map(|it| message(Head::new(Kind::Request, &format!("{} {}", it.method, it.url)), *it));
        let response = entry.response.map(|it| {
            let words = format!("{} {}", it.status, it.status_text.as_deref().unwrap_or_default());
            message(Head::new(Kind::Response { status: it.status as u16 }, words.trim_end()), *it)
        });
        request.into_iter().chain(response)
    }))
}

fn message(mut head: Head, side: Side) -> Message {
    let content = side.content.unwrap_or_default();
    let header = |name: &str| side.headers.iter().find(|it| it.name.eq_ignore_ascii_case(name));
    let content_type = header("content-type").map(|it| &it.value).or(content.mime_type.as_ref());
    head.content_type = content_type.map(|it| it.to_ascii_lowercase()).unwrap_or_default();
    head.codings.extend(header("content-encoding").map(|it| it.value.to_ascii_lowercase()));
    match body(&head, content) {
        Ok(body) => Message { head, body, ending: Ending::Whole },
        Err(fault) => Message { head, body: Vec::new(), ending: Ending::Broken(fault) },
    }
}

fn body(head: &Head, content: Content) -> Result<Vec<u8>> {
    let text = content.text.unwrap_or_default();
    let is_binary = head.declared_format().is_some();
    let base64 = || ByteText::Base64.parse(text.as_bytes());
    if content.encoding.is_some_and(|it| it.eq_ignore_ascii_case("base64")) {
        return base64();
    }
    // HAR 1.2 has no way to mark a request's body as base64, and exporters use it all the same.
    if let Some(Ok(bytes)) = is_binary.then(base64) {
        return Ok(bytes);
    }
    match text.chars().map(u8::try_from).collect() {
        Ok(one_byte_each) => Ok(one_byte_each),
        Err(_) if is_binary && text.contains('\u{FFFD}') => {
            let cause = "the exporter has stored this body as text, which replaced bytes by U+FFFD";
            Err(rules::MANGLED.at(0, cause).with_hint("save the raw request, or capture it"))
        }
        Err(_) => Ok(text.into_bytes()),
    }
}
