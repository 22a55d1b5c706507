//! The page of `explain --html`. Input reaches it only as JSON, which its script shows as text.

use std::io::Write;

use serde_json::json;
use wireproof::codec::{ByteText, Codec};

use crate::input::Input;

const PAGE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");

/// Writes the whole page, then returns the verdict on the input.
pub fn write(codec: &mut Codec, input: &Input, out: &mut impl Write) -> wireproof::Result<()> {
    let mut records = Vec::new();
    let verdict = codec.explain(&input.bytes, &mut |it| {
        records.push((it.span.start, it.span.end, it.depth, it.record, it.meaning, it.source));
    });
    let fault = verdict.as_ref().err().map(|error| {
        let rule = format!("{} ({})", error.rule().summary(), error.rule().section());
        json!({ "offset": error.offset(), "message": error.to_string(), "rule": rule })
    });
    let heading = json!({
        "name": input.name,
        "reading": input.reading(),
        "base64": ByteText::Base64.print(&input.bytes),
        "fault": fault,
    });
    let data = serde_json::to_string(&(heading, records)).map_err(std::io::Error::from)?;
    // Inside a script element only `<` can start markup.
    let data = data.replace('<', "\\u003c");
    writeln!(out, "{PAGE}<script id=\"data\" type=\"application/json\">{data}</script>")?;
    writeln!(out, "<script>\n{SCRIPT}</script>\n</body>\n</html>")?;
    verdict
}
