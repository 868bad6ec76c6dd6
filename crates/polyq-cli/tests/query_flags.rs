//! Parameters, schemas and the default dialect, through the built command.

use std::process::Command;

use rstest::rstest;

const SCHEMA: &str = "--schema samples/events.schema.json";

/// The exit status and all that `select` prints on the sample log. `POLYQ_DIALECT` is `default`.
fn select(default: &str, query: &str, flags: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_polyq"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).env("POLYQ_DIALECT", default);
    let output = command
        .args(["select", query, "samples/events.jsonl"])
        .args(flags.split_whitespace())
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[rstest]
#[case(
    "expr",
    "level == $level && took > $least",
    "--arg level=error --argjson least=500 --pick route",
    r#""/cart""#
)]
#[case("expr", "[?took > $least].level", "-d jmespath --argjson $least=500", r#""error""#)]
#[case("no-such-dialect", "took > 500", "-d expr --count", "1")]
#[case("jmespath", "[?took > `500`].keys(@)", SCHEMA, r#"["level","took"]"#)]
#[case("kql", "[took > 500] > []", SCHEMA, "\"error\"\n910.50")]
fn these_work(#[case] default: &str, #[case] query: &str, #[case] flags: &str, #[case] printed: &str) {
    assert_eq!(select(default, query, flags), (0, format!("{printed}\n")));
}

#[rstest]
#[case("", "took > 1", "", "which language")]
#[case("jq", "took > 1", "", "the variable POLYQ_DIALECT")]
#[case("expr", "took > $a", "", "--arg")]
#[case("expr", "took > $a", "--argjson a=x", "--arg a=TEXT")]
#[case("expr", "took > $a", "--argjson a=", "exactly one JSON value")]
#[case("expr", "took > $a", "--arg a=1 --argjson a=1", "bound twice")]
#[case("expr", "took > 1", "--schema samples/events.jsonl", "samples/events.jsonl:1:8: invalid schema")]
#[case("expr", "took > 1", &format!("{SCHEMA} --pick route"), "unknown field `route`")]
#[case("expr", "took > 1", &format!("{SCHEMA} --sort route"), "unknown field `route`")]
#[case("expr", "took > 1", &format!("{SCHEMA} --columns route"), "unknown field `route`")]
#[case("expr", "took > 1", &format!("{SCHEMA} --group-by route"), "unknown field `route`")]
fn these_are_refused(#[case] default: &str, #[case] query: &str, #[case] flags: &str, #[case] says: &str) {
    let (status, printed) = select(default, query, flags);
    assert!(status == 2 && printed.contains(says), "{status}: {printed}");
}
