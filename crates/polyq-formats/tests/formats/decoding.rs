use polyq_formats::Format::{self, Json, Json5, JsonLines, Jsonc, Kdl, Markdown, Toml, Yaml, Yaml11};
use polyq_formats::plumbing::Shape;
use polyq_formats::{Encoding, Input, decode};
use rstest::rstest;

use crate::support::{describe, open, parse, refusal, scanned, settings};

const TEXT: &str = "{\"é\": \"😀\"}\r\n";

#[rstest]
fn utf_16_is_known_with_or_without_a_mark(
    #[values("", "\u{feff}")] mark: &str,
    #[values(u16::to_le_bytes, u16::to_be_bytes)] bytes_of: fn(u16) -> [u8; 2],
) {
    let bytes: Vec<u8> = [mark, TEXT].concat().encode_utf16().flat_map(bytes_of).collect();
    assert_eq!(decode(&bytes, None).unwrap(), TEXT);
}

#[rstest]
#[case(b"\xEF\xBB\xBFcaf\xC3\xA9", "latin1")]
#[case(b"caf\xE9", "Latin-1")]
#[case(b"caf\xE9", "cp1252")]
#[case(b"c\0a\0f\0\xE9\0", "UTF16")]
fn a_label_counts_unless_there_is_a_mark(#[case] bytes: &[u8], #[case] label: &str) {
    assert_eq!(decode(bytes, Some(label.parse().unwrap())).unwrap(), "café");
}

#[rstest]
#[case(b"a\n\xC3\xA9 caf\xE9", "2:6 the text is not valid UTF-8")]
#[case(b"\xFF\xFEa\0\n\0\x00\xD8b\0", "2:1 the text is not valid UTF-16LE")]
#[case(b"\xFF\xFEa\0b", "1:2 the text is not valid UTF-16LE")]
fn bad_bytes_are_refused_with_their_place(#[case] bytes: &[u8], #[case] expected: &str) {
    let error = decode(bytes, None).unwrap_err();
    assert_eq!(describe(&error), expected);
    assert!(error.help().unwrap().contains("--encoding"));
}

#[test]
fn unsupported_encodings_are_named() {
    assert!(decode(b"\xFF\xFE\0\0[\0\0\0", None).unwrap_err().message().contains("UTF-32"));
    assert_eq!("klingon".parse::<Encoding>().unwrap_err().message(), "unknown encoding `klingon`");
}

#[rstest]
#[case("a b/data.JSON", Some(Json))]
#[case("log.ndjson", Some(JsonLines))]
#[case(".ci.Yml", Some(Yaml))]
#[case("note.md", Some(Markdown))]
#[case("a.JSONL.gz", Some(JsonLines))]
#[case("a.json5.zst", Some(Json5))]
#[case("a.tokens", Some(Json))]
#[case("a.mdx", Some(Markdown))]
#[case("json.gz", None)]
#[case("json", None)]
#[case("a.txt", None)]
fn an_extension_names_a_format(#[case] path: &str, #[case] expected: Option<Format>) {
    assert_eq!(Format::from_path(path), expected);
}

#[rstest]
#[case(Json, &["", "{a: 1}", "[\n1]", "[1]\n[2]", "[\"a\"]", "[[1]]", "[]", "12", "\"a: b\"", "// c\n{}", "null"])]
#[case(Toml, &["a = 1", "a.b=1", "# c\n[a]", "[[a.b]] # c", "\"a b\" = 1", "[\"a\"]\nb = 1", "[1]\n[a]"])]
#[case(Yaml, &["a: 1", "a:\r\n  b", "a b: c", "- a", "- a: b=1", "---", "%YAML 1.2", "\"a\": 1", "# c", "- {a: 1}"])]
#[case(Kdl, &["a 1", "a", "a b=1", "a {", "a \"b: c\"", "// c\na", "/-a", "(t)a", "- a=#true", "- { a }", "a // b: c"])]
#[case(Yaml, &["- FOO=1\n- BAR=2", "- FOO=\"a\"", "- run --a=1 --b=\"c\"", "- A=1 B=2"])]
#[case(Kdl, &["- a=\"1\" { b c }", "- name=\"Ada\" age=36"])]
fn content_shows_a_format(#[case] expected: Format, #[case] texts: &[&str]) {
    for text in texts {
        assert_eq!(Format::from_content(text), expected, "{text}");
    }
}

#[rstest]
#[case(Json, "```json\n{}\n```", "code fence")]
#[case(Yaml, "```yaml\na: 1\n```", "code fence")]
#[case(Toml, "```\na = 1\n```", "code fence")]
#[case(Json, "{\"a\":\u{a0}1}", "no-break space")]
#[case(Yaml, "a:\u{a0}1\nb: 2", "no-break space")]
#[case(Toml, "a =\u{a0}1", "no-break space")]
fn what_pasting_leaves_behind_is_named(#[case] format: Format, #[case] text: &str, #[case] cause: &str) {
    assert!(parse(text, format).unwrap_err().help().unwrap().contains(cause));
}

#[rstest]
#[case("[\n{}\n]", None, Json)]
#[case("[{},\r\n{}]", None, Json)]
#[case("[{}]\n", None, JsonLines)]
#[case("[\n{}\n]", Some(JsonLines), JsonLines)]
fn a_list_that_spans_lines_is_no_line_of_a_jsonl_file(
    #[case] text: &str,
    #[case] given: Option<Format>,
    #[case] expected: Format,
) {
    assert_eq!(open(Input::bytes(text).named("a.jsonl").format(given)).format(), expected);
}

#[rstest]
#[case(b"name,age\nAl,3\n", "CSV")]
#[case(b"\"a\",\"b c\"\r\n\"x\ny\",2\r\n", "CSV")]
#[case(b"name;preis\nTee;1,5\n", "CSV")]
#[case(b"name, age\nAl, 3\n", "CSV")]
#[case(b"a\tb\n1\t2\n", "TSV")]
#[case(b"<?xml version=\"1.0\"?>\n<a/>", "XML")]
#[case(b"<note>To: me</note>", "XML")]
#[case(b"\n<!DOCTYPE html>\n<p>502", "HTML")]
#[case(b"\x89PNG\r\n\x1a\n", "a binary image")]
#[case(b"\x7fELF\x02\x01\x01\0\0", "binary data")]
fn other_kinds_of_file_are_refused_by_content(#[case] bytes: &[u8], #[case] kind: &str) {
    let refusal = refusal(Input::bytes(bytes));
    assert!(refusal.starts_with(&format!("this is {kind}")), "{refusal}");
}

#[test]
fn other_kinds_of_file_are_refused_by_name_unless_a_format_is_given() {
    assert_eq!(
        refusal(Input::bytes("{}").named("a.CSV.gz")),
        "a.CSV.gz: this is CSV, which polyq does not read"
    );
    assert_eq!(open(Input::bytes("{}").named("a.csv").format(Json)).format(), Json);
}

#[rstest]
#[case("Internal Server Error", true)]
#[case("Sorry, try again\n", true)]
#[case("a 1; b 2\nc 3; d 4", true)]
#[case("a;\nb;\n", true)]
#[case("a {\n}", false)]
#[case("a b=1", false)]
#[case("a \"b,c\"\nd \"e,f\"", false)]
#[case("a #true", false)]
fn kdl_without_signs_is_kdl_only_by_default(#[case] text: &str, #[case] expected: bool) {
    assert_eq!(open(Input::bytes(text)).origin().is_kdl_by_default(), expected);
    assert!(!open(Input::bytes(text).named("a.kdl")).origin().is_kdl_by_default());
}

#[rstest]
#[case(Jsonc, "// c\n{\"é\": /* c\n*/ [NaN, \"a\\nb\",], // c\n}\n")]
#[case(Json5, "// c\n{é: [\n+NaN, 'a\\n\\\nb'],}\n")]
#[case(Yaml11, "é:\n- .nan\n- |-\n  a\n  b\n")]
#[case(Yaml, "%YAML 1.1\n---\n!!merge <<: {é: [.nan, !T \"a\n\n  b\"]}\n")]
#[case(Toml, "'é' = [nan, \"\"\"\na\nb\"\"\"]\n")]
#[case(Toml, "'é' = [nan, \u{27}\u{27}\u{27}\na\nb\u{27}\u{27}\u{27}]\n")]
#[case(Kdl, "é #nan \"\"\"\n a\n b\n \"\"\"\n")]
fn marks_encodings_and_line_ends_change_nothing(
    #[case] format: Format,
    #[case] text: &str,
    #[values("", "\u{feff}")] mark: &str,
    #[values("\n", "\r\n")] line_end: &str,
) {
    let text = [mark, &text.replace('\n', line_end)].concat();
    let wide: Vec<u8> = ["\u{feff}", text.trim_start_matches('\u{feff}')]
        .concat()
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    for bytes in [text.as_bytes(), &wide] {
        let read = scanned(Input::bytes(bytes).format(format), Shape::Stream, &settings(5, 1, false));
        assert_eq!(read, r#"={"é":[null,"a\nb"]}"#);
    }
}
