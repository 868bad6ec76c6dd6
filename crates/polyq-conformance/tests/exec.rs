//! Testing another implementation.
#![cfg(unix)]

use std::fs;
use std::process::Command;
use std::time::Duration;

use polyq_conformance::Runner;
use rstest::rstest;
use serde_json::{Value, json};

/// Why each case failed, or an empty string if it passed.
fn failures(runner: Runner, groups: Value) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, groups.to_string()).unwrap();
    let report = runner.run(&[file.path()]).unwrap();
    let reasons = report.outcomes().iter().map(|outcome| outcome.failure.as_ref().map(ToString::to_string));
    reasons.map(Option::unwrap_or_default).collect()
}

#[test]
fn the_example_adapter_tests_the_jmespath_crate() {
    let adapter =
        std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples/jmespath_adapter");
    // `cargo test` builds the examples, unless it is told to run one test target.
    let command = if adapter.exists() {
        format!("'{}'", adapter.display())
    } else {
        let build = Command::new(env!("CARGO")).args(["build", "--example", "jmespath_adapter"]).status();
        assert!(build.unwrap().success());
        format!("'{}' run --quiet --example jmespath_adapter", env!("CARGO"))
    };
    let cases = json!([
        {"expression": "a[?n > `1`].n", "result": [2]},
        {"expression": "a", "pick": "n", "select": [1, 2]},
        {"expression": "b", "count": 0},
        {"expression": "abs(a)", "error": "invalid-type"},
        {"expression": "abs(a)", "bench": "parse"},
        {"expression": "a[0].n", "result": 2},
        {"expression": "`bare`", "result": "bare", "comment": "the crate lacks these literals"},
    ]);
    let groups = json!([{"given": {"a": [{"n": 1}, {"n": 2}]}, "cases": cases}]);
    let failures = failures(Runner::default().exec(command), groups);
    assert_eq!(failures[..5], [""; 5]);
    assert!(failures[5].starts_with("wrong result") && failures[6].starts_with("unexpected error `syntax`"));
}

#[rstest]
#[case::crash("exit 7", "ended without a reply (exit status: 7)")]
#[case::hang("sleep 600 & wait", "timed out")]
#[case::noise("echo starting up; echo '{\"result\": 0}'", "reply is malformed")]
#[case::flood("yes", "reply is malformed")]
#[case::empty("echo {}", "either `result` or `error`")]
#[case::misspelt("echo '{\"result\": 1, \"warning\": []}'", "unknown key `warning`")]
#[case::unknown_code("echo '{\"error\": \"oops\"}'", "unknown error code")]
#[case::other_id("echo '{\"id\": 9, \"result\": 1}'", "has the id 9, and the request had 2")]
#[case::skip_and_result("echo '{\"skip\": \"x\", \"result\": 1}'", "without `result`")]
#[case::noise_after("echo '{\"result\": 1}'; echo done", "stray line after its reply")]
fn one_bad_reply_fails_one_case(#[case] misbehaviour: &str, #[case] reason: &str) {
    let script = format!(
        r#"while read -r line; do case $line in *bad*) {misbehaviour};; *) echo '{{"result": 1}}';; esac; done"#
    );
    let cases = ["good", "bad", "good"].map(|expression| json!({"expression": expression, "result": 1}));
    let failures =
        failures(Runner::default().exec(script).timeout(Duration::from_secs(3)), json!([{"cases": cases}]));
    assert_eq!([&failures[0], &failures[2]], [""; 2]);
    assert!(failures[1].contains(reason), "{}", failures[1]);
}

#[rstest]
#[case::reply_twice(r#"{\"id\": $id, \"result\": 1}"#)]
#[case::reply_without_id(r#"{\"result\": 1}"#)]
fn a_stray_reply_fails_the_case_that_caused_it(#[case] stray: &str) {
    let script = format!(
        r#"while read -r line; do id=${{line#*:}}; id=${{id%%,*}}; echo "{{\"id\": $id, \"result\": 1}}"
           case $line in *bad*) echo "{stray}";; esac; done"#
    );
    let cases =
        ["good", "bad", "good", "good"].map(|expression| json!({"expression": expression, "result": 1}));
    let failures = failures(Runner::default().exec(script), json!([{"cases": cases}]));
    assert_eq!([&failures[0], &failures[2], &failures[3]], [""; 3]);
    assert!(failures[1].contains("stray line"), "{}", failures[1]);
}

#[rstest]
fn a_command_that_cannot_start_ends_the_run(
    #[values("no-such-command 2> /dev/null", "sh no-such-file 2> /dev/null", "echo usage; exit 1", "")]
    command: &str,
) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, r#"[{"cases": [{"expression": "a", "result": 1}]}]"#).unwrap();
    let error = Runner::default().exec(command).run(&[file.path()]).unwrap_err();
    assert!(error.message().starts_with(&format!("cannot start `{command}`")), "{error}");
}

#[test]
fn a_crash_on_the_first_case_does_not_end_the_run() {
    let script = r#"while read -r line; do case $line in *bad*) exit 7;; esac; echo '{"result": 1}'; done"#;
    let cases = ["bad", "good"].map(|expression| json!({"expression": expression, "result": 1}));
    let failures = failures(Runner::default().exec(script), json!([{"cases": cases}]));
    assert_eq!(failures, ["the implementation ended without a reply (exit status: 7)", ""]);
}

#[test]
fn a_command_that_never_reads_times_out() {
    let groups = json!([{"given": "x".repeat(1 << 20), "cases": [{"expression": "@", "result": 1}]}]);
    let runner = Runner::default().exec("sleep 600").timeout(Duration::from_millis(100));
    assert!(failures(runner, groups)[0].contains("timed out"));
}

#[test]
fn a_request_is_the_case_without_its_expectation() {
    let echo = r#"while read -r line; do printf '{"result": [%s], "warnings": ["io"]}\n' "$line"; done"#;
    let groups = json!([
        {"text": "a 1", "format": "kdl", "cases": [{"expression": "a", "dialect": "kql", "at": "/a", "select": [
            {"id": 1, "call": "select", "dialect": "kql", "expression": "a", "text": "a 1", "format": "kdl", "at": "/a"},
        ]}]},
        {"files": {"a.md": ""}, "cases": [{"expression": "b", "note": "a.md", "arg": {"n": 1}, "warning": "io", "result": [
            {"id": 2, "call": "eval", "dialect": "jmespath", "expression": "b", "files": {"a.md": ""}, "note": "a.md", "arg": {"n": 1}},
        ]}]},
    ]);
    assert_eq!(failures(Runner::default().exec(echo), groups), [""; 2]);
}
