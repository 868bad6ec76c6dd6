//! Each `console` block of the README, the manual and the specification shows what its commands print.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::POLYQ;

#[test]
fn every_transcript_is_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folders = ["docs", "spec"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let path = format!("{}:{}", Path::new(POLYQ).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut commands, mut wrong) = (0, String::new());
    for page in folders.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for exchange in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(&root);
            let printed = shell.env("PATH", &path).env_remove("COLUMNS").output().unwrap().stdout;
            let printed = String::from_utf8(printed).unwrap();
            if printed.trim_end() != shown.trim_end() {
                wrong += &format!("{}\n$ {command}\n{printed}\n", page.display());
            }
            commands += 1;
        }
    }
    assert!(commands > 0 && wrong.is_empty(), "these print something else:\n{wrong}");
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let listed = fs::read_to_string(root.join("crates/polyq-conformance/src/pages.rs")).unwrap();
    for folder in ["docs", "spec"] {
        for page in fs::read_dir(root.join(folder)).unwrap().map(Result::unwrap) {
            let name = format!("\"{folder}/{}\"", page.file_name().display());
            assert!(
                listed.contains(&name) || !fs::read_to_string(page.path()).unwrap().contains("```rust"),
                "{name}"
            );
        }
    }
}
