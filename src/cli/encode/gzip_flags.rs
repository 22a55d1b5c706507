//! The flags that fill in a gzip header.

use std::path::Path;

use wireproof::gzip::Header;

use crate::source::is_standard_input;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "gzip")]
pub struct GzipFlags {
    /// The name to store [default: the file's base name]
    #[arg(long)]
    name: Option<String>,
    /// Store no name
    #[arg(short = 'n', long, conflicts_with = "name")]
    no_name: bool,
    /// A comment to store
    #[arg(long)]
    comment: Option<String>,
    /// The time to store, in seconds since 1970 [default: none]
    #[arg(long, value_name = "SECONDS")]
    mtime: Option<u32>,
    /// The OS byte, such as 0 for FAT or 3 for Unix [default: 255, unknown]
    #[arg(long, value_name = "N")]
    os: Option<u8>,
    /// The XFL byte: 2 for best compression, 4 for fastest [default: 0]
    #[arg(long, value_name = "N")]
    xfl: Option<u8>,
    /// A subfield of the extra field: two letters and hex data, such as Ap=6869
    #[arg(long, value_name = "ID=HEX", value_parser = parse_subfield)]
    extra: Vec<([u8; 2], Vec<u8>)>,
    /// Mark the content as text
    #[arg(long)]
    text: bool,
    /// End the header with a checksum
    #[arg(long)]
    header_crc: bool,
    /// Write the header that the NamedGZipStream class writes
    #[arg(long, conflicts_with_all = ["no_name", "comment", "mtime", "os", "xfl", "extra", "text", "header_crc"])]
    named_gzip_stream: bool,
    /// From 0 (stored) to 9 (smallest) [default: 6]
    #[arg(long, value_parser = clap::value_parser!(u8).range(0..=9))]
    level: Option<u8>,
}

impl GzipFlags {
    pub fn is_used(&self) -> bool {
        *self != Self::default()
    }

    pub fn level(&self) -> u8 {
        self.level.unwrap_or(6)
    }

    /// The header for the member made from `path`.
    pub fn header(&self, path: &Path) -> wireproof::Result<Header> {
        let base_name = path.file_name().filter(|_| !self.no_name && !is_standard_input(path));
        let name = self.name.as_deref().map(std::ffi::OsStr::new).or(base_name);
        if self.named_gzip_stream {
            return Header::named_gzip_stream(&name.unwrap_or_default().to_string_lossy());
        }
        let mut header = Header::default();
        header.raw_name = name.map(|name| name.as_encoded_bytes().into());
        header.raw_comment = self.comment.clone().map(String::into_bytes);
        header.mtime = self.mtime.unwrap_or(header.mtime);
        header.os = self.os.unwrap_or(header.os);
        header.extra_flags = self.xfl.unwrap_or(header.extra_flags);
        (header.text, header.header_crc) = (self.text, self.header_crc);
        self.extra.iter().try_for_each(|(id, data)| header.add_subfield(*id, data))?;
        Ok(header)
    }
}

fn parse_subfield(text: &str) -> Result<([u8; 2], Vec<u8>), &'static str> {
    let parts = text.split_once('=');
    let parsed = parts
        .and_then(|(id, data)| Some((id.as_bytes().try_into().ok()?, hex::decode(data).ok()?)));
    parsed.ok_or("expected two letters, = and hex digits, such as Ap=6869")
}
