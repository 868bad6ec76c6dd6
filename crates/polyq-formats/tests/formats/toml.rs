use polyq_core::{Document, Node};
use polyq_formats::Format::{Json, Toml};
use proptest::prelude::*;
use rstest::rstest;

use crate::support::{assert_refused, data, parse, read, seeded};

#[rstest]
#[case("", "{}")]
#[case("z = 1\n[b.c]\n[a]\n[b]\nx.y = 'é'", r#"{"z":1,"b":{"c":{},"x":{"y":"é"}},"a":{}}"#)]
#[case(
    "[[t]]\na = 1\n[t.s]\n[[t]]\nb = [{c.d = true}, []]",
    r#"{"t":[{"a":1,"s":{}},{"b":[{"c":{"d":true}},[]]}]}"#
)]
#[case("n = [1.10, +1_0, 0xff, 0o7, 0b11, 1e+06, -inf]", r#"{"n":[1.10,10,255,7,3,1e+06,null]}"#)]
#[case("n = 123456789012345678901234567890", r#"{"n":123456789012345678901234567890}"#)]
#[case(
    "d = [1979-05-27 07:32:00.50z, 1979-05-27, 07:32]",
    r#"{"d":["1979-05-27T07:32:00.50Z","1979-05-27","07:32:00"]}"#
)]
fn reads_as_json_would(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Toml), expected);
}

#[test]
fn a_table_knows_its_line() {
    let parsed = parse("[[t]]\na = 1\n\n[[t]]", Toml).unwrap();
    assert_eq!(parsed.root().get("t").unwrap().items().map(|table| table.line()).collect::<Vec<_>>(), [1, 4]);
}

#[rstest]
#[case("a = 1\na = 2", "2:1 invalid TOML: duplicate key `a`")]
#[case("[[a.b]]\n[a]\nb.c.d = 1", "3:1 invalid TOML: duplicate key `b`")]
#[case("a = b", "1:5 invalid TOML: string values must be quoted")]
#[case("a = 2023-02-30", "1:5 invalid TOML")]
#[case("a = [1", "1:7 invalid TOML: unclosed array")]
fn a_mistake_is_named(#[case] text: &str, #[case] expected: &str) {
    assert_refused(text, Toml, expected);
}

fn line() -> impl Strategy<Value = String> {
    let value = r#"1|"x"|\[\]|\[\{a = 1\}\]|\{\}|\{[ab](\.[ab])? = (1|\{\}), [ab](\.[ab])? = 2\}|[01_+-]{1,3}|0x[1_g]{0,2}"#;
    ("[ab](\\.[ab]){0,2}", value, 0..4).prop_map(|(key, value, form)| match form {
        0 => format!("[{key}]"),
        1 => format!("[[{key}]]"),
        _ => format!("{key} = {value}"),
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn agrees_with_the_toml_crate(lines in prop::collection::vec(line(), 1..5)) {
        let text = lines.join("\n");
        let theirs = text.parse::<toml::Table>().ok().map(|table| serde_json::to_string(&table).unwrap());
        let theirs = theirs.map(|json| data(parse(&json, Json).unwrap().root()));
        let ours = parse(&text, Toml).ok().map(|parsed| data(parsed.root()));
        // That crate lets a dotted key add to a list of tables, which the specification forbids.
        let may_do_so = text.contains("[[") && lines.iter().any(|line| !line.starts_with('[') && line.contains('.'));
        prop_assert!(ours == theirs || ours.is_none() && may_do_so);
    }
}

#[test]
fn a_table_that_a_dotted_key_defined_gets_no_header() {
    assert_refused("[a.b.c]\n[a]\nb.y = 2\n[a.b]", Toml, "4:4 invalid TOML: duplicate key `b`");
}

#[test]
fn only_an_escaped_carriage_return_stays() {
    assert_eq!(read("a = \"\"\"\r\nx\\r\\n\r\ny\\\r\n z\"\"\"", Toml), r#"{"a":"x\r\n\nyz"}"#);
}
