//! Every reference to a page of the docs leads somewhere.

use std::fs;
use std::path::Path;

use wireproof::codec;
use wireproof::conformance::vectors;

use crate::assert_none;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn exists(from: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let path = if file.is_empty() { from.into() } else { from.with_file_name(file) };
    let is_anchor = |line: &str| {
        line.starts_with('#')
            && line.trim_matches(['#', ' ']).to_lowercase().replace(' ', "-") == anchor
    };
    path.exists() && (anchor.is_empty() || fs::read_to_string(path).unwrap().lines().any(is_anchor))
}

#[test]
fn rules_and_vectors_cite_sections_that_exist() {
    let readme = Path::new(PROJECT).join("README.md");
    let cited =
        codec::rules().map(|it| it.section()).chain(vectors().iter().map(|it| &*it.section));
    let ours: std::collections::BTreeSet<_> = cited.filter(|it| it.starts_with("docs/")).collect();
    assert_none(ours.into_iter().filter(|link| !exists(&readme, link)).map(String::from));
}

#[test]
fn links_between_pages_resolve() {
    let project = Path::new(PROJECT);
    let docs = fs::read_dir(project.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in docs.filter(|it| it.extension().unwrap() == "md").chain([project.join("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        let broken = links.filter(|link| !exists(&page, link));
        assert_none(broken.map(|link| format!("{}: {link}", page.display())));
    }
}
