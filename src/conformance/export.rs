//! The suite as files, for use without wireproof.

use std::{fs, io, path::Path, sync::LazyLock};

use serde_json::Value;

use super::{Vector, compare::Content, vector::vector_lines, vectors};
use crate::Format;

const MANIFEST_NAME: &str = "suite.json";
const MANIFEST: &str = include_str!("../../spec-vectors/suite.json");
const SCHEMA: &str = include_str!("../../spec-vectors/vector.schema.json");
const README: &str = include_str!("../../spec-vectors/README.md");

/// The version of the built-in suite.
pub fn suite_version() -> &'static str {
    static FIELDS: LazyLock<Value> =
        LazyLock::new(|| serde_json::from_str(MANIFEST).expect("the manifest is JSON"));
    FIELDS["suite"].as_str().expect("the manifest names the suite's version")
}

/// Writes the built-in vectors of `formats` into `folder`, as JSON lines and as loose files.
///
/// # Errors
/// If writing fails, or `folder` holds anything other than an export of this same suite.
pub fn export(folder: &Path, formats: &[Format]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let is_export = fs::read(folder.join(MANIFEST_NAME)).is_ok_and(|it| it == MANIFEST.as_bytes());
    if !is_export && fs::read_dir(folder)?.next().is_some() {
        return Err(io::Error::new(io::ErrorKind::DirectoryNotEmpty, "the folder is not empty"));
    }
    fs::write(folder.join(MANIFEST_NAME), MANIFEST)?;
    fs::write(folder.join("vector.schema.json"), SCHEMA)?;
    fs::write(folder.join("README.md"), README)?;
    for &format in formats {
        fs::write(folder.join(format!("{format}.jsonl")), vector_lines(format))?;
    }
    for vector in vectors().iter().filter(|vector| formats.contains(&vector.format)) {
        let folder = folder.join(vector.format.name()).join(vector.class.name());
        fs::create_dir_all(&folder)?;
        for (ending, content) in loose_files(vector)? {
            fs::write(folder.join(format!("{}.{ending}", vector.id)), content)?;
        }
    }
    Ok(())
}

/// Each file's content, after the end of its name.
fn loose_files(vector: &Vector) -> io::Result<Vec<(String, Vec<u8>)>> {
    let mut files = vec![("vector.json".into(), serde_json::to_vec_pretty(vector)?)];
    let mut add = |ending: &str, contents: Vec<Vec<u8>>| {
        let numbered = contents.len() > 1;
        files.extend((1..).zip(contents).map(|(number, content)| {
            (if numbered { format!("{number:03}.{ending}") } else { ending.into() }, content)
        }));
    };
    add("bin", vector.inputs().to_vec());
    add("source.txt", vector.source_text.iter().map(|text| text.clone().into()).collect());
    add("schema.json", vector.schema.iter().map(serde_json::to_vec).collect::<Result<_, _>>()?);
    let dictionary = vector.dictionary.iter().map(serde_json::to_vec);
    add("dictionary.json", dictionary.collect::<Result<_, _>>()?);
    if let Some(content) = Content::of(vector) {
        let ending = match content {
            Content::Xml(_) => "expected.xml",
            Content::Ops(_) => "expected.json",
            Content::Plain(_) => "expected.plain",
        };
        add(ending, content.text_forms(vector.schema.as_ref()));
    }
    Ok(files)
}
