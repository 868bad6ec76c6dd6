use rstest::rstest;

use crate::{Folder, finish};

const RECORDS: &str =
    "{\"b\": 1.10, \"a\": [2.0, {}], \"s\": \"x \\\" y\"}\n{\"big\": 123456789012345678901234567890}\n";
const COMPACT: &str =
    "{\"b\":1.10,\"a\":[2.0,{}],\"s\":\"x \\\" y\"}\n{\"big\":123456789012345678901234567890}\n";

#[rstest]
#[case("select -d expr true", COMPACT)]
#[case("select -d expr true -o jsonl --pick @", COMPACT)]
#[case("eval -d jmespath @", COMPACT)]
#[case("select -d expr b -o json --pick a", "[\n  [\n    2.0,\n    {}\n  ]\n]\n")]
#[case("select -d expr true -o json --pick b", "[\n  1.10,\n  null\n]\n")]
#[case("select -d expr false -o json", "[]\n")]
#[case("eval -d jmespath [0].{b:b} --slurp -o json", "{\n  \"b\": 1.10\n}\n")]
#[case("eval -d jmespath s -o raw", "x \" y\nnull\n")]
#[case("select -d expr big --with-location --pick length(@)", "<stdin>:2:1\n")]
#[case("select -d expr true --count", "2\n")]
#[case("eval -d jmespath [].{k:keys(@)[0]} --slurp -o table", "k\nb\nbig\n")]
#[case(
    "select -d expr b --pick {b:b} --color always",
    "{\u{1b}[1m\u{1b}[34m\"b\"\u{1b}[0m:\u{1b}[36m1.10\u{1b}[0m}\n"
)]
fn results_print_as_they_were_written(#[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(Folder::empty().pipe(RECORDS, arguments).ok(), expected);
}

#[rstest]
#[case(
    "(t)a 0x10 1.50 bare \"quoted\" k=(u)#null #-inf { b; c {} } // note",
    "(t)a 0x10 1.50 bare \"quoted\" k=(u)#null #-inf {\n    b\n    c {}\n}\n"
)]
#[case::version_1("a true r\"x\\y\" \"k k\"=null", "a #true \"x\\\\y\" \"k k\"=#null\n")]
#[case::escapes(
    "\"\\u{1b}\" \"\\u{7}\\n\\u{202e}\" \"\"=1 \"1\"=2",
    "\"\\u{1b}\" \"\\u{7}\\n\\u{202e}\" \"\"=1 \"1\"=2\n"
)]
fn kdl_nodes_print_as_kdl(#[case] document: &str, #[case] expected: &str) {
    let print = |document| Folder::empty().pipe(document, "select -d kql top() --format kdl").ok();
    assert_eq!(print(document), expected);
    assert_eq!(print(expected), expected);
}

#[rstest]
#[case(
    80,
    "name        note                n\n日本語の名  a rather long note  1\né           \\u{1b}[2J\\n\n"
)]
#[case(26, "name        note         n\n日本語の名  a rather l…  1\né           \\u{1b}[2J\\n\n")]
#[case(12, "name       …\n日本語の…\né\n")]
fn a_table_fits_its_width(#[case] width: usize, #[case] expected: &str) {
    let rows = r#"[{"name": "日本語の名", "note": "a rather long note", "n": 1}, {"note": "\u001b[2J\n", "name": "é"}]"#;
    let folder = Folder::empty();
    let mut command = folder.command("select -d expr true -o table");
    command.env("COLUMNS", width.to_string());
    assert_eq!(finish(command, rows).ok(), expected);
}

#[test]
fn no_control_character_reaches_a_diagnostic() {
    let ran =
        Folder::with(&[("\u{1b}[2J.json", "{\"a\u{1b}[31m\u{9b}\": \u{7}}")]).run("select -d expr true .");
    assert!(ran.status == 3 && !ran.err.contains(|c: char| c.is_control() && c != '\n'), "{ran:?}");
}

#[rstest]
#[case("-d jmespath 'people[?age > `20`].name'", "people.age, people.name")]
#[case("-d jmespath 'max_by(people, &age)'", "people")]
#[case("-d json-filter '{\"a\\\\.b\": 1, \"c.d\": 2}'", "\"a.b\", c.d")]
#[case("-d kql 'a[b > 1]'", "the whole record")]
#[case("-d expr 'formula.f + 1' --formula f=size", "size")]
#[case("-d tokens ''", "no fields")]
fn explain_names_the_fields(#[case] arguments: &str, #[case] expected: &str) {
    let out = Folder::empty().run(&format!("explain {arguments}")).ok();
    assert!(out.ends_with(&format!("\nreads: {expected}\n")), "{out}");
}
