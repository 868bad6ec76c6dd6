//! Exit statuses, and what a user is told.

use rstest::rstest;
use serde_json::{Value, json};

use crate::Folder;

#[rstest]
#[case("select -d expr n>1", 0, "", "")]
#[case("select -d expr n>1 -e", 1, "", "")]
#[case("select -d expr n -e --count", 0, "1\n", "")]
#[case("eval -d expr n>1 -e", 1, "false\n", "")]
#[case("select -d expr n=1", 2, "", "`n==1`")]
#[case("check -d expr size>", 2, "", "size> \n   ·      ▲")]
#[case("check -d expr tags.contains(#urgent)", 2, "", "tags.contains(\"urgent\")")]
#[case("check -d expr color==#fff", 2, "", "color==\"#fff\"")]
#[case("select state=hover", 2, "", "-d json-filter")]
#[case("select state=hover", 2, "", "yours is valid in: tokens")]
#[case("select -d jq .", 2, "", "tokens, kql, jmespath, json-filter, expr")]
#[case("select -d expr", 2, "", "there is no query")]
#[case("select -d expr n --pick [", 2, "", "the pick `[`, in the `jmespath` dialect")]
#[case("select -d expr n --at n", 2, "", "/n")]
#[case("select -d expr n --at /m", 3, "", "did you mean `n`?")]
#[case("select -d expr n --timezone Mars", 2, "", "unknown time zone")]
#[case("select -d expr n --this a.md", 2, "", "no notes are searched")]
#[case("select -d expr formula.a --formula a=formula.a", 2, "", "a -> a")]
#[case("select -d expr n == 1", 3, "", "put the whole query in single quotes")]
#[case("select -d jmespath n==`1`", 0, "true\n", "[?n==`1`]")]
#[case("eval -d jmespath 'contains(m, `1`)'", 3, "", "x || ''")]
#[case("eval -d expr n/0", 0, "null\n", "warning[invalid-type]: query:1:1: division by zero")]
#[case("eval -d expr ((n)) --max query-nesting=1", 2, "", "limit-exceeded")]
#[case("eval -d expr n --max query-nesting=9999", 2, "", "from 0 to 512")]
#[case("check -d jmespath 'name == \"Bob\"'", 0, "", "suspicious")]
#[case("translate -d expr n>1 --to json-filter", 0, "{\"n\": {\"$gt\": 1}}\n", "")]
#[case("translate -d expr n>1 --to tokens", 2, "", "untranslatable")]
fn each_ending_has_its_status(
    #[case] arguments: &str,
    #[case] status: i32,
    #[case] out: &str,
    #[case] err: &str,
) {
    Folder::empty().pipe(r#"{"n": 1}"#, arguments).expect(status, out, err);
}

#[rstest]
#[case("check -d expr 'é = 1'", json!({"severity": "error", "code": "syntax", "span": {"start": 0, "end": 2}}))]
#[case("eval -d expr n/0", json!({"severity": "warning", "code": "invalid-type", "span": {"start": 0, "end": 3}}))]
#[case("eval -d expr n bad.json", json!({"code": "invalid-document", "file": "bad.json", "line": 2, "column": 3}))]
#[case("eval -d expr n absent.json", json!({"code": "io", "span": null}))]
#[case("eval -d jmespath abs(@)", json!({"file": "<stdin>", "line": 1, "column": null}))]
#[case("translate -d expr --to jmespath a+1>2&&b+1>2", json!({"labels": [
    {"start": 0, "end": 3, "label": "arithmetic translates only between constants"},
    {"start": 7, "end": 10, "label": "arithmetic translates only between constants"},
]}))]
#[case("eval --no-such-flag", json!({"severity": "error", "code": "invalid-value"}))]
fn errors_can_be_json(#[case] arguments: &str, #[case] expected: Value) {
    let ran = Folder::with(&[("bad.json", "[1,\n  x]")])
        .pipe(r#"{"n": 1}"#, &format!("{arguments} --error-format json"));
    let error: Value = serde_json::from_str(&ran.err).unwrap();
    assert!(
        ["severity", "code", "message", "span", "help"].iter().all(|key| error.get(key).is_some()),
        "{error}"
    );
    assert!(expected.as_object().unwrap().iter().all(|(key, value)| error[key] == *value), "{error}");
}

#[test]
fn sql_comes_with_its_parameters() {
    let out = Folder::empty().run("translate -d expr n>1 --to sqlite --column body -o json").ok();
    let clause: Value = serde_json::from_str(&out).unwrap();
    assert!(clause["sql"].as_str().unwrap().contains("body") && clause["params"] == json!([1]), "{clause}");
}

#[rstest]
fn help_and_completions_name_each_dialect(
    #[values("--help", "select --help", "completions zsh")] arguments: &str,
) {
    let out = Folder::empty().run(arguments).ok();
    assert!(polyq::Dialect::ALL.iter().all(|dialect| out.contains(dialect.name())), "{out}");
}

#[rstest]
#[case("check '[?age > 20]'", false)]
#[case("check -d jmespath '[?age > 20]'", false)]
#[case("check -d jmespath .a.b", false)]
#[case("check -d jmespath $.a", false)]
#[case("check -d jmespath max-age", false)]
#[case("check -d jmespath 'a >> b[size > 1.5]'", true)]
#[case("check -d jmespath 'a[name $= \".rs\"]'", true)]
#[case("eval -n -d expr 1 --pick 'a >> b'", false)]
fn kql_is_suggested_only_for_its_own_syntax(#[case] arguments: &str, #[case] is_suggested: bool) {
    let ran = Folder::empty().run(arguments);
    let suggests = ran.err.lines().any(|line| line.contains("valid in") && line.contains("kql"));
    assert_eq!((ran.status, suggests), (2, is_suggested), "{}", ran.err);
}

#[rstest]
fn help_and_usage_errors_follow_the_choice_of_colour(
    #[values("--help", "select --no-such-flag")] arguments: &str,
    #[values(("--color always", true), ("--color=never", false))] choice: (&str, bool),
) {
    let mut command = Folder::empty().command(&format!("{} {arguments}", choice.0));
    command.current_dir(".").env("CLICOLOR_FORCE", "1");
    let ran = crate::finish(command, "");
    assert_eq!((ran.out + &ran.err).contains('\x1b'), choice.1);
}
