//! The order of the modules, which the compiler does not keep.

use std::fs;

#[test]
fn each_module_imports_only_from_those_declared_in_earlier_groups() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/src/fastser");
    let outline = fs::read_to_string(format!("{root}/mod.rs")).unwrap();
    let name = |line: &str| Some(line.split_once("mod ")?.1.strip_suffix(';')?.to_owned());
    let groups: Vec<Vec<_>> =
        outline.split("\n\n").map(|group| group.lines().filter_map(name).collect()).collect();
    let level = |module: &str| groups.iter().position(|group| group.iter().any(|it| it == module));
    let mut imports = 0;
    for module in groups.concat().into_iter().filter(|module| module != "generate") {
        let files = match fs::read_dir(format!("{root}/{module}")) {
            Ok(folder) => folder.map(|entry| entry.unwrap().path()).collect(),
            Err(_) => vec![format!("{root}/{module}.rs").into()],
        };
        for file in files {
            let is_top = file.ends_with("mod.rs") || file.parent() == Some(root.as_ref());
            let source = fs::read_to_string(&file).unwrap();
            for import in source
                .split(if is_top { "\nuse super::" } else { "\nuse crate::fastser::" })
                .skip(1)
            {
                let names = import.trim_start_matches('{').split([';', '}', ':']).next().unwrap();
                for imported in names.split(", ") {
                    assert!(
                        level(imported).is_some_and(|it| Some(it) < level(&module)),
                        "{file:?} imports {imported}"
                    );
                    imports += 1;
                }
            }
        }
    }
    assert!(imports > 100, "only {imports} imports were seen");
}
