//! The page of `explain --html`. Input reaches it only as JSON, which its script shows as text.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;
use wireproof::codec::{ByteText, Piece, Verdict};

const PAGE: &str = include_str!("page.html");
const SCRIPT: &str = concat!(include_str!("list.js"), include_str!("page.js"));
/// A multiple of 3, so that the base64 of the pieces is that of the whole.
const BASE64_PIECE: usize = 3 << 14;

/// Input that could not be given a codec still gets a page, with its bytes and the fault.
pub fn write(
    name: &str,
    verdict: &Verdict,
    piece: Option<Piece>,
    out: &mut impl Write,
) -> wireproof::Result<()> {
    write!(out, "{PAGE}<script id=\"data\" type=\"application/json\">[[")?;
    let (bytes, codec) = piece.map_or((Vec::new(), None), |piece| (piece.bytes, piece.codec));
    let (mut written, mut separator) = (Ok(()), "");
    let explained = codec.map(|mut codec| {
        codec.explain(&bytes, &mut |it| {
            if written.is_ok() {
                let row = (it.span.start, it.span.end, it.depth, it.record, it.meaning, it.source);
                written = write_data(out, std::mem::replace(&mut separator, ","), &row);
            }
        })
    });
    written?;
    let fault = explained.as_ref().map_or(verdict.fault.as_ref(), |it| it.as_ref().err());
    let fault = fault.map(|error| {
        let rule = format!("{} ({})", error.rule().summary(), error.rule().section());
        json!({ "offset": error.offset(), "message": error.to_string(), "rule": rule })
    });
    let heading = json!({ "name": name, "reading": verdict.reading(), "fault": fault });
    write_data(out, "],", &heading)?;
    write!(out, ",\"")?;
    for piece in bytes.chunks(BASE64_PIECE) {
        out.write_all(ByteText::Base64.print(piece).as_bytes())?;
    }
    Ok(writeln!(out, "\"]</script>\n<script>\n{SCRIPT}</script>\n</body>\n</html>")?)
}

fn write_data(out: &mut impl Write, separator: &str, data: &impl Serialize) -> io::Result<()> {
    // Inside a script element only `<` can start markup.
    write!(out, "{separator}{}", serde_json::to_string(data)?.replace('<', "\\u003c"))
}
