//! Checks for detection, and for bytes and text as people save them.

use wireproof::codec::{ByteText, Codec, Compression, Pipeline, Reading, saved_text};
use wireproof::{Format, Profile, Result};

use super::agreement::assert_clear;
use super::layers::{assert_laws, decode};
use super::memory;

/// Any bytes as a file of unknown kind.
pub fn detect(data: &[u8]) {
    assert_laws(data);
    assert_text_reads_back(data);
    assert_flushed_gzip_is_only_tolerated(data);
    if !matches!(clearly(data, || ByteText::detect(data)), Ok(Some(_))) {
        assert_detected_soundly(data);
    }
}

/// Offsets in text count its UTF-8, which takes at most three bytes for one.
fn clearly<T>(text: &[u8], read: impl FnOnce() -> Result<T>) -> Result<T> {
    memory::bounded(text.len(), read).inspect_err(|error| assert_clear(error, &text.repeat(3)))
}

fn assert_text_reads_back(bytes: &[u8]) {
    if let Ok(text) = clearly(bytes, || saved_text(bytes))
        && !text.starts_with('\0')
    {
        let units = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        let resaved: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
        assert_eq!(saved_text(&resaved).expect("UTF-16 with its mark"), text);
    }
}

/// The bytes in one stored block of a gzip file that stops after a flush.
fn assert_flushed_gzip_is_only_tolerated(content: &[u8]) {
    let Ok(length) = u16::try_from(content.len()) else { return };
    let head = b"\x1f\x8b\x08\0\0\0\0\0\0\xff\0";
    let flush = b"\0\0\0\xff\xff";
    let file = [head, &length.to_le_bytes()[..], &(!length).to_le_bytes(), content, flush].concat();
    let exact = Codec::new(Format::Nbfs, memory::options(Profile::Strict));
    let read = |codec: Codec| {
        let pipeline = Pipeline::new(codec).format(Format::Nbfs).compression(Compression::Gzip);
        decode(pipeline, file[..].into()).1.remove(0)
    };
    assert!(read(exact.clone()).fault.is_some(), "gzip with no end passed");
    let tolerated = read(exact.clone().tolerant(true));
    assert!(!tolerated.notices.is_empty(), "there was no warning");
    assert_eq!(tolerated.fault.is_none(), exact.clone().decode(content, &mut Vec::new()).is_ok());
}

fn assert_detected_soundly(input: &[u8]) {
    let options = memory::options(Profile::Strict);
    let settings = Codec::new(Format::Nbfx, options);
    let is_valid = |format| settings.with_format(format).check(input).is_ok();
    match memory::bounded(input.len(), || settings.detect(input)) {
        Ok(Reading { compression: Some(layer), format, .. }) => {
            if let Ok(content) = layer.decompress(input, options)
                && let Err(error) = settings.with_format(format).check(&content)
            {
                assert_clear(&error, &content);
            }
        }
        Ok(reading) if reading.format.is_binary_xml() && is_valid(reading.format) => {
            let decode = |format| {
                let mut xml = Vec::new();
                settings.with_format(format).decode(input, &mut xml).ok().map(|()| xml)
            };
            let chosen = decode(reading.format);
            for other in [Format::Nbfx, Format::Nbfs, Format::Nbfse].map(decode) {
                assert!(other.is_none() || other == chosen, "an ambiguity went unmentioned");
            }
        }
        Ok(_) => {}
        Err(error) => assert_clear(&error, input),
    }
}
