//! Files of known failures.

use std::fs;
use std::path::{Path, PathBuf};

use polyq_conformance::{Harness, Implementation, Report, Runner};
use rstest::rstest;
use serde_json::{Value, json};

struct Suite(tempfile::TempDir);

impl Suite {
    /// A suite in `cases.json`, whose failures are already listed.
    fn blessed(groups: &[Value]) -> Self {
        let suite = Self(tempfile::tempdir().unwrap());
        suite.write("cases.json", groups);
        assert_eq!(suite.run(Runner::default(), true).failed(), 0);
        suite
    }

    fn write(&self, name: &str, groups: &[Value]) {
        fs::write(self.0.path().join(name), format!("{:#}", json!(groups))).unwrap();
    }

    /// It is named like a case file, and lies among them.
    fn known(&self) -> PathBuf {
        self.0.path().join("known.json")
    }

    fn listed(&self) -> Vec<Value> {
        fs::read_to_string(self.known()).unwrap().lines().skip(1).map(|line| line.parse().unwrap()).collect()
    }

    fn try_run(&self, runner: Runner, bless: bool) -> polyq::Result<Report> {
        let harness = Harness::default().test(Implementation::polyq().known_failures(self.known()));
        runner.harness(harness.bless(bless)).run(&[self.0.path()])
    }

    fn run(&self, runner: Runner, bless: bool) -> Report {
        self.try_run(runner, bless).unwrap()
    }

    /// A letter for each case: passed, known, failed, or listed though it passes.
    fn verdicts(&self, runner: Runner) -> String {
        let report = self.run(runner, false);
        let letters =
            report.outcomes().iter().map(|outcome| match (&outcome.failure, &outcome.known_failure) {
                (None, None) => 'p',
                (None, Some(_)) => 'k',
                (Some(failure), _) if failure.message().starts_with("this passes") => 'l',
                (Some(_), _) => 'f',
            });
        letters.collect()
    }
}

/// A group whose one case passes if `given` is 1. All such cases have the same query, and no comment.
fn group(given: i32) -> Value {
    json!({"given": given, "tags": [format!("n{given}")], "cases": [{"expression": "@", "result": 1}]})
}

#[test]
fn an_entry_follows_its_case_among_others_with_the_same_query() {
    let suite = Suite::blessed(&[group(1), group(2)]);
    suite.write("cases.json", &[group(3), group(2), group(1)]);
    assert_eq!(suite.verdicts(Runner::default()), "fkp");
    assert_eq!(suite.verdicts(Runner::default().tag("n1")), "p");

    fs::rename(suite.0.path().join("cases.json"), suite.0.path().join("renamed.json")).unwrap();
    assert_eq!(suite.verdicts(Runner::default()), "fkp");
}

#[test]
fn an_edited_case_keeps_its_entry_and_fails_once_it_passes() {
    let suite = Suite::blessed(&[group(2)]);
    suite.write("cases.json", &[group(3)]);
    assert_eq!(suite.verdicts(Runner::default()), "k");
    suite.write("cases.json", &[group(1)]);
    assert_eq!(suite.verdicts(Runner::default()), "l");
    suite.run(Runner::default(), true);
    assert_eq!((suite.verdicts(Runner::default()), suite.listed()), ("p".to_owned(), vec![]));
}

#[test]
fn an_entry_for_a_case_that_is_gone_warns_until_it_is_blessed_away() {
    let suite = Suite::blessed(&[group(2)]);
    suite.write("cases.json", &[json!({"cases": [{"expression": "a", "result": null}]})]);
    let report = suite.run(Runner::default(), false);
    assert_eq!(
        (report.failed(), report.warnings()[0].message()),
        (0, "a listed case no longer exists: `@` in cases.json")
    );
    assert!(suite.run(Runner::default(), true).warnings().is_empty() && suite.listed().is_empty());
}

#[test]
fn blessing_keeps_remarks_and_the_cases_that_did_not_run() {
    let suite = Suite::blessed(&[group(2), group(3)]);
    let remarked =
        fs::read_to_string(suite.known()).unwrap().replace(r#"{"file""#, r#"{"why":"later","file""#);
    fs::write(suite.known(), remarked).unwrap();
    let before = suite.listed();
    suite.run(Runner::default().tag("n2"), true);
    assert_eq!((before.len(), suite.listed()), (2, before));
}

#[cfg(unix)]
#[test]
fn implementations_may_share_a_file() {
    let suite = Suite::blessed(&[group(1)]);
    suite.write("cases.json", &[group(1), group(2)]);
    let run = |answers: &[(&str, i32)], bless| {
        let tested = answers.iter().map(|(name, answer)| {
            let command = format!(r#"while read -r _; do echo '{{"result": {answer}}}'; done"#);
            Implementation::command(command).named(*name).known_failures(suite.known())
        });
        Runner::default()
            .harness(tested.fold(Harness::default().bless(bless), Harness::test))
            .run(&[suite.0.path()])
    };
    run(&[("right", 1), ("wrong", 0)], true).unwrap();
    run(&[("right", 1)], true).unwrap();
    assert_eq!(run(&[("wrong", 0), ("right", 1)], false).unwrap().failed(), 0);
    assert_eq!(run(&[("wrong", 1), ("right", 0)], false).unwrap().failed(), 4);
}

#[rstest]
#[case("[{\"cases\": []}]", "no file of known failures")]
#[case("{\"format\":\"polyq-known-failures\",\"version\":2}", "version 2")]
#[case(
    "{\"format\":\"polyq-known-failures\",\"version\":1}\n\n{\"fiel\":\"a\"}",
    "line 3 is no known failure"
)]
fn another_file_is_refused_and_never_overwritten(#[case] text: &str, #[case] reason: &str) {
    let suite = Suite::blessed(&[group(2)]);
    fs::write(suite.known(), text).unwrap();
    let error = suite.try_run(Runner::default(), true).unwrap_err();
    assert!(error.message().contains(reason), "{error}");
    assert_eq!(fs::read_to_string(suite.known()).unwrap(), text);
}

/// The stored cases come in pairs with one query, so that only the digests can tell which is listed.
#[test]
fn a_file_of_version_1_still_applies() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored");
    let polyq = Implementation::polyq().known_failures(stored.join("known-failures-1.jsonl"));
    let report =
        Runner::default().harness(Harness::default().test(polyq)).run(&[stored.join("cases.json")]).unwrap();
    assert_eq!(report.summary(), "5 known failures count as passed\n10 passed, 0 failed\n");
    assert!(report.warnings().is_empty());
}
