use polyq_core::{Document, Node};
use polyq_formats::Format::{self, Json, Json5, Jsonc};
use polyq_formats::plumbing::Shape;
use polyq_formats::{Input, ReadOptions};
use proptest::prelude::*;
use rstest::rstest;

use crate::stream::damaged;
use crate::support::{assert_refused, data, parse, read, scanned, seeded, settings, trickle};

#[rstest]
#[case("// c\n{\"a\": /* , */ [1, 2,], \"//\": \"/*\",} // end", r#"{"a":[1,2],"//":"/*"}"#)]
#[case("[NaN, Infinity, -Infinity]", "[null,null,null]")]
#[case(r#"["\ud83d", "\ude00\ud83d\ude00", "\ud83d\u0041"]"#, "[\"\u{fffd}\",\"\u{fffd}😀\",\"\u{fffd}A\"]")]
#[case("1// c\n/**/2 NaN", "[1,2,null]")]
fn jsonc_is_read_and_json_names_the_way_out(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Jsonc), expected);
    assert_eq!(read(text, Json5), expected);
    assert!(parse(text, Json).unwrap_err().help().unwrap().contains("--format jsonc"));
}

#[rstest]
#[case("{a: 1, $é_1: 2, \\u0062: 3, null: 4, 'c\"': 5}", r#"{"a":1,"$é_1":2,"b":3,"null":4,"c\"":5}"#)]
#[case("[0x10, -0XfF, .5, 5., +1.10, 1.e2, +Infinity]", "[16,-255,0.5,5.0,1.10,1.0e2,null]")]
#[case("0x10", "16")]
#[case("'\\x41\\0\\v\\q\\'\t\\\r\nb'", r#""A\u0000\u000bq'\tb""#)]
#[case("\u{a0}[\u{c}1\u{2028}, // c\u{2029}2]", "[1,2]")]
fn json5_is_read(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Json5), expected);
    assert_eq!(data(parse(text, Json5).unwrap().root().detached().root()).to_string(), expected);
    assert!(parse(text, Jsonc).is_err());
}

#[rstest]
#[case(Jsonc, "{\"a\": 1, // c", "1:14 the JSON ends in the middle")]
#[case(Jsonc, "[1, /* c", "1:5 a comment is never closed")]
#[case(Jsonc, "{\"a\": Na", "1:9 the JSON ends in the middle")]
#[case(Jsonc, "[1,,]", "1:4 expected a value")]
#[case(Jsonc, "{,}", "1:2 expected a key")]
#[case(Jsonc, "[1 /**/ 2]", "1:9 expected `,` or `]`")]
#[case(Json5, "[010]", "1:2 expected a value")]
#[case(Json5, "{1a: 1}", "1:2 a JSON key needs")]
#[case(Json5, "'\\1'", "1:2 JSON has no such escape")]
#[case(Json5, "'a\nb'", "1:3 a string is not closed")]
fn a_mistake_is_still_named(#[case] format: Format, #[case] text: &str, #[case] expected: &str) {
    assert_refused(text, format, expected);
}

#[test]
fn only_strict_json_has_a_json_text() {
    let parsed = parse(r#"[[1 ], [1,], [/**/], NaN, "\ud800", {"a": [NaN]}, "//"]"#, Jsonc).unwrap();
    let texts: Vec<_> = parsed.root().items().map(|item| item.json_text()).collect();
    assert_eq!(texts, [Some("[1 ]"), None, None, None, None, None, Some("\"//\"")]);
    assert_eq!(parsed.root().json_text(), None);
}

#[rstest]
#[case(None, "1 2")]
#[case(Some(Json), "!1")]
fn lenient_json_yields_to_a_given_format(#[case] format: Option<Format>, #[case] expected: &str) {
    let mut options = ReadOptions::default();
    (options.lenient_json, options.format) = (true, format);
    let input = trickle(b"/* c */ [1, // c\n2,]", 1).options(&options);
    assert_eq!(scanned(input, Shape::Pages, &settings(1, 1, false)), expected);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn strict_json_reads_the_same_and_json_text_is_strict(text in damaged(), format in prop::sample::select(&[Jsonc, Json5][..])) {
        let scan = |format| scanned(Input::bytes(&text).format(format), Shape::Stream, &settings(64, 1, false));
        prop_assert!(parse(&text, Json).is_err() || scan(Json) == scan(format));
        for record in parse(&text, format).iter().flat_map(|parsed| parsed.root().records()) {
            prop_assert!(record.json_text().is_none_or(|json| serde_json::from_str::<serde_json::Value>(json).is_ok()));
        }
    }
}
