//! Checks the manual's reference pages against the tables of built-ins.

use std::path::Path;

use rstest::rstest;

use crate::builtins::{Builtin, FILE_PROPERTIES};
use crate::variant::Variant;

/// The variant's page, which a packaged crate does not have.
fn page(variant: Variant) -> Option<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let is_packaged = root.join("Cargo.toml.orig").exists();
    let path = root.join(format!("../../docs/{}-functions.md", variant.name()));
    (!is_packaged).then(|| std::fs::read_to_string(path).unwrap())
}

/// What the page must list, in order. That of Bases has only what differs.
fn usages(variant: Variant) -> Vec<String> {
    let of_files = FILE_PROPERTIES.iter().map(|name| format!("file.{name}"));
    let mut usages: Vec<_> = match variant {
        Variant::Mdbase => variant.builtins().map(Builtin::usage).chain(of_files).collect(),
        Variant::Bases => variant.own_builtins().iter().map(Builtin::usage).collect(),
    };
    usages.sort_unstable();
    usages
}

#[rstest]
fn the_page_has_one_row_for_each_builtin_and_no_other(
    #[values(Variant::Mdbase, Variant::Bases)] variant: Variant,
) {
    assert!(usages(variant).windows(2).all(|pair| pair[0] != pair[1]));
    let Some(page) = page(variant) else { return };
    let mut rows: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    rows.sort_unstable();
    assert_eq!(rows, usages(variant));
}

#[rstest]
fn the_page_has_an_example_of_each_builtin(#[values(Variant::Mdbase, Variant::Bases)] variant: Variant) {
    let Some(page) = page(variant) else { return };
    let examples: String = page.split("```").filter(|block| block.starts_with("js query=")).collect();
    for usage in usages(variant) {
        let start = usage.split_inclusive('(').next().unwrap();
        assert!(examples.contains(start), "no example of {usage}");
    }
}
