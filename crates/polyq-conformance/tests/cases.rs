//! Case files: what passes, and that everything wrong is caught.

use std::fs;

use polyq::{Code, Dialect};
use polyq_conformance::{Report, Runner};
use rstest::rstest;
use serde_json::{Value, json};

const DATA: [(&str, &str); 5] = [
    ("data/a.json", r#"[{"n": 1}, {"n": 2}]"#),
    ("data/b.yaml", "n: 3"),
    ("vault/.obsidian/app.json", "{}"),
    ("vault/in/a.md", "[[b]]"),
    ("vault/b.md", "---\nn: 4\n---\n"),
];

/// Runs a folder that holds `cases.json` and the data.
fn run_with(runner: Runner, cases: impl AsRef<[u8]>, data: &[(&str, &str)]) -> polyq::Result<Report> {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in data {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    fs::write(folder.path().join("cases.json"), cases).unwrap();
    runner.run(&[folder.path()])
}

fn run(group: &str, case: &str) -> Report {
    let data = if group.contains(r#""data"#) { &DATA } else { &DATA[2..] };
    run_with(Runner::default(), format!(r#"[{{{group}, "cases": [{{{case}}}]}}]"#), data).unwrap()
}

const GIVEN: &str =
    r#""given": {"z": 7, "big": 123456789012345678901234567890, "list": [{"n": 1}, {"n": 2}]}"#;
const NOTES: &str =
    r#""dialect": "expr", "files": {"a.md": "---\nn: 1\n---\n[[b]]", "b.md": "---\n[\n---\n"}"#;

#[rstest]
#[case(GIVEN, r#""expression": "z", "result": 7.0"#)]
#[case(GIVEN, r#""expression": "big", "result": 123456789012345678901234567890"#)]
#[case(GIVEN, r#""expression": "keys(@)", "result": ["z", "big", "list"]"#)]
#[case(GIVEN, r#""expression": "{b: z, a: z}", "result": {"a": 7, "b": 7}"#)]
#[case(GIVEN, r#""expression": "list[0]", "pick": "n", "result": 1"#)]
#[case(GIVEN, r#""expression": "n > 1", "dialect": "expr", "at": "/list", "pick": "n", "select": [2]"#)]
#[case(GIVEN, r#""expression": "list", "count": 2"#)]
#[case(GIVEN, r#""expression": "abs(list)", "error": "invalid-type""#)]
#[case(GIVEN, r#""expression": "z / 0", "dialect": "expr", "result": null, "warning": "invalid-type""#)]
#[case(GIVEN, r#""expression": "abs(list)", "bench": "parse""#)]
#[case(r#""dialect": "expr""#, r#""expression": "now() == now()", "result": true"#)]
#[case(r#""text": "a: .inf""#, r#""expression": "@", "result": {"a": null}"#)]
#[case(r#""text": "{", "format": "json""#, r#""expression": "a", "error": "invalid-document""#)]
#[case(r#""text": "---\na: 1\n---\n", "format": "markdown""#, r#""expression": "a", "result": 1"#)]
#[case(r#""file": "data/a.json""#, r#""expression": "[1].n", "result": 2"#)]
#[case(r#""file": "data", "dialect": "expr""#, r#""expression": "n > 1", "pick": "n", "select": [2, 3]"#)]
#[case(r#""file": "vault", "dialect": "expr""#, r#""expression": "n", "pick": "path", "select": ["b.md"]"#)]
#[case(
    r#""file": "vault/in/a.md", "dialect": "expr""#,
    r#""expression": "file.links[0].asFile().n", "result": 4"#
)]
#[case(
    NOTES,
    r#""expression": "file.hasLink(this)", "this": "b.md", "count": 1, "warning": "invalid-document""#
)]
#[case(NOTES, r#""expression": "file.mtime < now() && file.size", "note": "a.md", "result": 18"#)]
#[case(NOTES, r#""expression": "[].n", "dialect": "jmespath", "result": [1]"#)]
#[case(GIVEN, r#""expression": "list[].n", "select": [2.0, 1], "unordered": true"#)]
#[case(GIVEN, r#""expression": "'a' < 'b'", "order-strings": true, "result": true"#)]
#[case(
    r#""given": 0, "arg": {"a": 1, "b": 2}"#,
    r#""expression": "[$a, $b]", "arg": {"b": [3]}, "result": [1, [3]]"#
)]
#[case(GIVEN, r#""expression": "formula.y", "dialect": "expr", "formula": {"y": "z + 1"}, "result": 8"#)]
#[case(
    r#""given": {"a": "x"}, "key": {"k": "a"}"#,
    r#""expression": "k=x", "dialect": "tokens", "count": 1"#
)]
#[case(
    r#""dialect": "expr", "now": "2026-03-01T23:30:00Z""#,
    r#""expression": "today()", "timezone": "+02:00", "result": "2026-03-02""#
)]
#[case(
    r#""dialect": "bases", "files": {"a.md": "", "B.md": ""}"#,
    r#""expression": "link('b').asFile().path", "note": "a.md", "result": "B.md""#
)]
fn a_true_case_passes(#[case] group: &str, #[case] case: &str) {
    let report = run(group, case);
    assert_eq!((report.passed(), report.failed()), (1, 0), "{report}");
}

#[rstest]
#[case(GIVEN, r#""expression": "z", "result": 8"#, "- 8\n  + 7")]
#[case(GIVEN, r#""expression": "z", "result": "7""#, "wrong result")]
#[case(GIVEN, r#""expression": "z", "result": null"#, "wrong result")]
#[case(GIVEN, r#""expression": "z", "result": 7.000000000000001"#, "wrong result")]
#[case(GIVEN, r#""expression": "big", "result": 123456789012345678901234567891"#, "wrong result")]
#[case(GIVEN, r#""expression": "list[0]", "result": {"n": 1, "m": null}"#, "wrong result")]
#[case(GIVEN, r#""expression": "list[].n", "select": [2, 1]"#, "wrong matches")]
#[case(GIVEN, r#""expression": "list", "count": 1"#, "wrong count")]
#[case(GIVEN, r#""expression": "z", "error": "syntax""#, "expected the error `syntax`, got 7")]
#[case(GIVEN, r#""expression": "z.", "error": "invalid-type""#, "got `syntax`")]
#[case(GIVEN, r#""expression": "z", "pick": "keys(@)", "error": "invalid-type""#, "got 7")]
#[case(GIVEN, r#""expression": "z.", "result": null"#, "unexpected error `syntax`")]
#[case(GIVEN, r#""expression": "z.", "bench": "parse""#, "unexpected error `syntax`")]
#[case(GIVEN, r#""expression": "z", "result": 7, "warning": "suspicious""#, "warning `suspicious`, got none")]
#[case(
    GIVEN,
    r#""expression": "z/0", "dialect": "expr", "result": null, "warning": "io""#,
    "got `invalid-type`"
)]
#[case(GIVEN, r#""expression": "z", "result": 7, "warnign": "io""#, "did you mean `warning`?")]
#[case(GIVEN, r#""expression": "z""#, "no expectation")]
#[case(GIVEN, r#""result": 7"#, "needs an `expression`")]
#[case(GIVEN, r#""expression": "z", "result": 7, "count": 1"#, "exclude each other")]
#[case(GIVEN, r#""expression": "z", "count": 1.5"#, "whole number")]
#[case(GIVEN, r#""expression": "z", "select": 7"#, "must be a list")]
#[case(GIVEN, r#""expression": "z.", "error": "sintax""#, "unknown error code")]
#[case(GIVEN, r#""expression": "z", "dialect": "jq", "result": 7"#, "unknown dialect")]
#[case(GIVEN, r#""expression": "z", "pick": "[", "error": "syntax""#, "in `pick`")]
#[case(GIVEN, r#""expression": "z", "note": "a.md", "result": 7"#, "there are none")]
#[case(NOTES, r#""expression": "n", "note": "c.md", "error": "io""#, "no note `c.md`")]
#[case(r#""gvien": 1"#, r#""expression": "@", "result": null"#, "did you mean `given`?")]
#[case(r#""given": 1, "text": "1""#, r#""expression": "@", "result": 1"#, "exclude each other")]
#[case(r#""file": "absent.json""#, r#""expression": "@", "error": "io""#, "absent.json")]
#[case(r#""file": "data""#, r#""expression": "@", "result": 1"#, "needs one document")]
#[case(GIVEN, r#""expression": "list[].n", "select": [2, 1, 1], "unordered": true"#, "in any order")]
#[case(GIVEN, r#""expression": "z", "result": 7, "unordered": true"#, "goes with `select`")]
#[case(GIVEN, r#""expression": "z", "result": 7, "tags": "source""#, "list of strings")]
#[case(GIVEN, r#""expression": "z", "now": "soon", "error": "invalid-value""#, "in `now`")]
#[case(GIVEN, r#""expression": "z", "arg": "a=1", "result": 7"#, "expected an object")]
fn a_wrong_case_is_caught(#[case] group: &str, #[case] case: &str, #[case] reason: &str) {
    let report = run(group, case);
    assert_eq!((report.passed(), report.failed()), (0, 1), "{report}");
    assert!(report.to_string().contains(reason), "{report}");
}

const MIXED: &str = r#"[
  {"comment": "sums", "dialect": "expr", "cases": [
    {"expression": "1 + 1", "result": 2},
    {"expression": "'<&\u001b' + '\"'", "comment": "odd\u0007", "result": 3}]},
  {"cases": [{"expression": "@", "result": null}]}
]"#;

#[rstest]
#[case(Runner::default(), Some(vec![3, 4, 5]))]
#[case(Runner::default().dialect(Dialect::JmesPath), Some(vec![5]))]
#[case(Runner::default().filter("sums"), Some(vec![3, 4]))]
#[case(Runner::default().filter("odd"), Some(vec![4]))]
#[case(Runner::default().filter("1 + 1"), Some(vec![3]))]
#[case(Runner::default().filter("sums").dialect(Dialect::Kql), None)]
fn filters_choose_cases(#[case] runner: Runner, #[case] lines: Option<Vec<usize>>) {
    let report = run_with(runner, MIXED, &[]).ok();
    assert_eq!(report.map(|report| report.outcomes().iter().map(|outcome| outcome.line).collect()), lines);
}

const TAGGED: &str = r#"[{"tags": ["all"], "cases": [
    {"expression": "a", "result": null, "tags": ["one"]},
    {"expression": "b", "result": null, "tags": ["one", "two"]},
    {"expression": "c", "result": null, "tags": ["three"]}]}]"#;

#[rstest]
#[case(Runner::default().tag("all"), "abc", 0)]
#[case(Runner::default().tag("two").tag("three"), "bc", 0)]
#[case(Runner::default().tag("one").skip_tag("two"), "a", 0)]
#[case(Runner::default().skip_tag("two").skip_tag("three").skip_tag("tow"), "a", 1)]
fn tags_choose_cases(#[case] runner: Runner, #[case] queries: &str, #[case] warnings: usize) {
    let report = run_with(runner, TAGGED, &[]).unwrap();
    let ran: String = report.outcomes().iter().filter_map(|outcome| outcome.expression.clone()).collect();
    assert_eq!((&*ran, report.warnings().len()), (queries, warnings));
}

#[test]
fn an_annotation_is_one_line_whatever_the_case_holds() {
    let cases = r#"[{"cases": [{"comment": "a, b:\n100%", "expression": "@", "result": 1}]}]"#;
    let github = run_with(Runner::default(), cases, &[]).unwrap().to_github();
    let expected =
        "cases.json,line=1,title=a%2C b%3A\\n100%25::wrong result (- expected, + actual)%0A- 1%0A+ null\n";
    assert!(
        github.starts_with("::error file=") && github.ends_with(&format!("{expected}0 passed, 1 failed\n")),
        "{github}"
    );
}

#[rstest]
#[case::bom(format!("\u{feff}{}", MIXED.replace('\n', "\r\n")).into_bytes())]
#[case::utf16(format!("\u{feff}{MIXED}").encode_utf16().flat_map(u16::to_le_bytes).collect())]
fn a_case_file_may_be_saved_on_windows(#[case] bytes: Vec<u8>) {
    let report = run_with(Runner::default(), bytes, &[]).unwrap();
    assert_eq!((report.passed(), report.outcomes()[2].line), (2, 5));
}

#[rstest]
fn a_broken_file_does_not_hide_the_others(#[values("[{]", "{}", "", "[] []")] text: &str) {
    let report = run_with(Runner::default(), MIXED, &[("a.json", text)]).unwrap();
    assert_eq!((report.passed(), report.failed()), (2, 2));
    assert_eq!(report.unreadable().map(polyq::Error::code).collect::<Vec<_>>(), [Code::InvalidDocument]);
}

#[test]
fn reports_are_well_formed_whatever_the_cases_hold() {
    let report = run_with(Runner::default(), MIXED, &[]).unwrap();
    let (text, junit) = (report.to_string(), report.to_junit());
    assert!(text.ends_with("\n2 passed, 1 failed\n") && !text.contains(['\u{1b}', '\u{7}']), "{text}");

    let tokens = xmlparser::Tokenizer::from(&*junit).map(Result::unwrap);
    let elements = tokens.filter_map(|token| match token {
        xmlparser::Token::ElementStart { local, .. } => Some(local.as_str()),
        _ => None,
    });
    let expected = ["testsuites", "testsuite", "testcase", "testcase", "failure", "testcase"];
    assert_eq!(elements.collect::<Vec<_>>(), expected);

    let json: Value = serde_json::from_str(&report.to_json()).unwrap();
    let first = json!({
        "file": report.outcomes()[0].file, "line": 3, "dialect": "expr", "comment": null,
        "expression": "1 + 1", "passed": true, "failure": null,
    });
    assert_eq!((&json["passed"], &json["failed"], &json["cases"][0]), (&json!(2), &json!(1), &first));
    assert!(json["cases"][1]["failure"].as_str().unwrap().starts_with("wrong result"));
}
