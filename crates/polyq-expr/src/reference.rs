//! Checks the manual's reference page against the table of built-ins.

use std::collections::BTreeSet;
use std::path::Path;

use crate::functions::{BUILTINS, Builtin, FILE_PROPERTIES};

/// The page, which a packaged crate does not have.
fn page() -> Option<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let is_packaged = root.join("Cargo.toml.orig").exists();
    (!is_packaged).then(|| std::fs::read_to_string(root.join("../../docs/expr-functions.md")).unwrap())
}

fn usages() -> BTreeSet<String> {
    let of_files = FILE_PROPERTIES.iter().map(|name| format!("file.{name}"));
    BUILTINS.iter().map(Builtin::usage).chain(of_files).collect()
}

#[test]
fn the_page_has_one_row_for_each_builtin_and_no_other() {
    assert_eq!(usages().len(), BUILTINS.len() + FILE_PROPERTIES.len());
    let Some(page) = page() else { return };
    let mut rows: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    rows.sort_unstable();
    assert_eq!(rows, Vec::from_iter(usages()));
}

#[test]
fn the_page_has_an_example_of_each_builtin() {
    let Some(page) = page() else { return };
    let examples: String = page.split("```").filter(|block| block.starts_with("js query=expr")).collect();
    for usage in usages() {
        let start = usage.split_inclusive('(').next().unwrap();
        assert!(examples.contains(start), "no example of {usage}");
    }
}
