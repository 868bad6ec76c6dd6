use polyq_core::{Document, Node};
use polyq_formats::Format::{self, Json, JsonLines};
use rstest::rstest;

use crate::support::{assert_refused, data, describe, parse, read, salvage};

#[rstest]
#[case("", Json, "[]", true)]
#[case("\u{feff} \r\n", JsonLines, "[]", true)]
#[case("[1, 2]", Json, "[1,2]", false)]
#[case("[1, 2]", JsonLines, "[[1,2]]", true)]
#[case("[1]\n[2]", Json, "[[1],[2]]", true)]
#[case("{}", Json, "{}", false)]
#[case("{}{} 1 \"a\"", Json, r#"[{},{},1,"a"]"#, true)]
#[case("{}\r\n\r\n\u{feff}{\r\n  \"a\": 1\r\n}", JsonLines, r#"[{},{"a":1}]"#, true)]
fn a_stream_reads_as_a_list(
    #[case] text: &str,
    #[case] format: Format,
    #[case] expected: &str,
    #[case] is_stream: bool,
) {
    assert_eq!(read(text, format), expected);
    assert_eq!(parse(text, format).unwrap().is_stream(), is_stream);
}

#[test]
fn order_and_spelling_pass_through() {
    let text = r#"{"z":1.10,"a":2.0,"m":123456789012345678901234567890123456789012,"e":-0,"f":1E999}"#;
    assert_eq!(read(text, Json), text);
}

#[rstest]
fn the_last_of_a_repeated_key_counts_once(#[values(1, 8, 16, 17, 300)] keys: usize) {
    let members =
        |spelling: &str, value| (0..keys).map(|n| format!("\"{spelling}{n}\":{value}")).collect::<Vec<_>>();
    let text = format!("{{{}}}", [members("k", 1), members(r"\u006b", 2)].concat().join(","));
    let parsed = parse(&text, Json).unwrap();
    assert_eq!(parsed.root().size(), keys);
    for (n, (key, value)) in parsed.root().members().enumerate() {
        assert_eq!((key, value.json_text()), (&*format!("k{n}"), Some("2")));
        assert_eq!(parsed.root().get(key).unwrap().json_text(), Some("2"));
    }
    assert!(parsed.root().get("k").is_none());
}

#[rstest]
#[case("{\n  // note\n  \"a\": 1}", "2:3 JSON does not allow comments")]
#[case("[1 /* one */]", "1:4 JSON does not allow comments")]
#[case("[1]\n# end", "2:1 JSON does not allow comments")]
#[case("[1, 2,]", "1:7 JSON does not allow a trailing comma")]
#[case("{\"a\": [1,\n]}", "2:1 JSON does not allow a trailing comma")]
#[case("{'a': 1}", "1:2 JSON does not allow single quotes")]
#[case("{\"é\": “b”}", "1:7 JSON does not allow curly quotes")]
#[case("{a: 1}", "1:2 a JSON key needs double quotes")]
#[case("[NaN]", "1:2 JSON has no NaN")]
#[case("[-Infinity]", "1:2 JSON has no NaN")]
#[case("[nul]", "1:2 expected a value in the JSON, found `nul`")]
#[case("[007]", "1:2 expected a value in the JSON, found `007`")]
#[case("2024-01-01", "1:1 expected a value in the JSON, found `2024-01-01`")]
#[case("{\"a\": 1 \"b\": 2}", "1:9 expected `,` or `}`")]
#[case("{\"a\": [1, 2\n", "1:12 the JSON ends in the middle")]
#[case("[1, 2", "1:6 the JSON ends in the middle")]
#[case("{\"a\": 1\n{\"a\": 2}\n", "1:8 the record ends in the middle")]
#[case("{\"a\": \"b\n", "1:9 a string is not closed")]
#[case("\"a\tb\"", "1:3 a string holds a control character")]
#[case(r#""C:\Users""#, "1:4 JSON has no such escape")]
#[case(r#""\ud800""#, "1:2 a string holds half of a surrogate pair")]
fn a_mistake_is_named(#[case] text: &str, #[case] expected: &str) {
    assert_refused(text, Json, expected);
}

#[rstest]
#[case("{\"a\":1}\n{\"a\":\n{\"a\":3}\nwhat\n  {\"a\":5}", &[2, 4])]
#[case("{\"a\":1}\n{\n  \"a\": [\n    {\"a\": x}\n  ]\n}\n{\n  \"a\": 3\n}\n{\"a\":5}", &[4])]
#[case("[\n  {\"a\":1},\n  {\n    \"a\": x\n  },\n  {\"a\":3}\n  {\"a\":5},\n  {x}\n]", &[4, 7, 8])]
#[case("{\"a\":1}\n{\n\"b\": [\n{\"a\":7},\n{\"a\":x},\n{\"a\":8}\n]\n}\n{\n\"a\": 3\n}\n{\"a\":5}", &[5])]
#[case("{\"a\":1}\n{\"b\": [\n{\"a\":7},\n{\"a\":\"]}\",x},\n{\"a\":8}\n]}\n{\"a\":3}\n{\"a\":5}", &[4])]
#[case("{\"a\":1}\n{\n\"b\": [\n{\"a\":7}\n{\"a\":8}\n]\n}\n{\"a\":3}\n{\"a\":5}", &[5])]
#[case("{\"a\":1}\n{\n\"b\": 2\n{\"a\":3}\n{\"a\":5}", &[4])]
#[case("[\n{\"a\":1},\n{\n\"b\": [\n{\"a\":x},\n{\"a\":8}\n]\n},\n{\"a\":3},\n{\"a\":5}\n]", &[5])]
#[case("{\"a\":1}\n200 OK\n{\"a\":3}\n404 not found\n1 2 12:00\n{\"a\":5}", &[2, 4, 5])]
fn reading_goes_on_after_a_broken_record(#[case] text: &str, #[case] lines: &[usize]) {
    let (parsed, broken) = salvage(text, Json, true);
    assert_eq!(data(parsed.root()).to_string(), r#"[{"a":1},{"a":3},{"a":5}]"#);
    let found: Vec<_> = broken.iter().map(|broken| broken.error.position().unwrap().line).collect();
    assert_eq!(found, lines, "{:?}", broken.iter().map(|broken| describe(&broken.error)).collect::<Vec<_>>());
    assert_eq!(broken[0].after, 1);
}

#[test]
fn a_fault_after_a_record_starts_after_that_record() {
    let (_, broken) = salvage("[12ab]", Json, true);
    assert_eq!(broken[0].error.position().unwrap().column, 4);
}
