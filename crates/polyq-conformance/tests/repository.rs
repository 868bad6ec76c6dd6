//! The project's own cases and examples are true.

use std::path::{Path, PathBuf};

use polyq_conformance::{Runner, SpecChecker};
use rstest::rstest;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

#[test]
fn every_case_passes() {
    let report = Runner::default().run(&[in_repository("conformance")]).unwrap();
    assert_eq!(report.failed(), 0, "\n{report}");
}

#[test]
fn every_case_says_whose_rule_it_tests() {
    let kinds = ["source", "ruling", "polyq"];
    let report = Runner::default().run(&[in_repository("conformance")]).unwrap();
    let unclear: Vec<_> = (report.outcomes().iter())
        .filter(|case| case.tags.iter().filter(|tag| kinds.contains(&tag.as_str())).count() != 1)
        .map(|case| format!("{}:{}", case.file.display(), case.line))
        .collect();
    assert!(unclear.is_empty(), "each needs exactly one of the tags {kinds:?}:\n{}", unclear.join("\n"));
}

#[test]
fn the_manual_shows_the_recipe_that_ci_runs() {
    let [script, manual] = ["scripts/check-sources", "docs/spec-checking.md"]
        .map(|path| std::fs::read_to_string(in_repository(path)).unwrap());
    let (_, recipe) = script.split_once("\n}\n\n").unwrap();
    assert!(recipe.matches("polyq spec").count() == 5 && manual.contains(recipe));
}

#[rstest]
#[case::spec(&["spec"])]
#[case::manual(&["README.md", "docs"])]
fn every_example_is_true(#[case] paths: &[&str]) {
    let paths: Vec<_> = paths.iter().copied().map(in_repository).collect();
    let report = SpecChecker::default().run(&paths).unwrap();
    let problems = report.failures.iter().chain(&report.unreadable);
    let problems: Vec<_> =
        problems.map(|error| format!("{error}\n{}", error.help().unwrap_or_default())).collect();
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}
