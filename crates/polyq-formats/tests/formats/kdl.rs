use ::kdl::KdlDocument;
use polyq_core::{Document, Node};
use polyq_formats::Format::Kdl;
use proptest::prelude::*;
use rstest::rstest;

use crate::support::{assert_refused, data, parse, read, seeded};

#[rstest]
#[case("", "{}")]
#[case("a #true b // end", r#"{"a":[true,"b"]}"#)]
#[case("a true r#\"}\"#", r#"{"a":[true,"}"]}"#)]
#[case("a \"two\nlines\"", r#"{"a":"two\nlines"}"#)]
#[case("a \"\"\"\n  }\"\n  \"\"\" #\"\\\"#", r#"{"a":["}\"","\\"]}"#)]
#[case("a /* } /* \" */ */ 1 \\ // {\n 2.50 /-{ b }\n/-c {\n}", r#"{"a":[1,2.50]}"#)]
#[case("a 1 \\", r#"{"a":1}"#)]
fn reads_either_version(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Kdl), expected);
}

#[rstest]
fn a_node_knows_its_line_and_prints_as_written(#[values("#true", "true")] value: &str) {
    let text = format!("a\nb {{\n\n  c {value}\n}}\n");
    let parsed = parse(&text, Kdl).unwrap();
    let [b, c] = [parsed.root().get("b").unwrap(), parsed.root().get("b").unwrap().get("c").unwrap()];
    assert_eq!((b.line(), c.line()), (2, 4));
    assert_eq!(c.kdl_node().unwrap().to_string().trim(), format!("c {value}"));
}

#[rstest]
#[case("a #true\nb #null\nc true", "3:3 KDL 2 does not allow a bare `true`")]
#[case("a true\nb null\nc #true", "3:3 KDL 1 does not allow a bare `#true`")]
#[case("a 1.\nb true", "1:3 invalid KDL: `1.` is not a number")]
#[case("a b\nc d= \n", "2:6 invalid KDL: expected a value after `=`")]
#[case("(true,)a null", "1:10 KDL 2 does not allow a bare `null`")]
#[case("(null)a", "1:2 KDL 2 does not allow a bare `null`")]
#[case("a {\n  b {\n}", "1:3 a KDL block is never closed")]
#[case("a\n}", "2:1 this `}` closes no KDL block")]
#[case("a\n{\n}", "2:1 invalid KDL: expected the name of a node")]
#[case("a \"b\nc \"d\"", "1:3 a KDL string is not closed")]
#[case("a /* b", "1:3 a KDL comment is never closed")]
#[case("a b\nc {} d", "2:6 invalid KDL: expected the end of the node")]
fn a_mistake_is_named_in_the_closer_version(#[case] text: &str, #[case] expected: &str) {
    assert_refused(text, Kdl, expected);
}

const PIECES: &[&str] = &[
    "a", "a", "b ", " ", " ", "\n", "\n", "\r\n", " {", "{", "}", "}\n", ";", "=", "(t)", "(", ")", " /-",
    "/*", "*/", "//", "\\", "\"", "\"x\"", "\"\"\"\n", "\"\"\"", "#", "#\"", "\"#", "r", "1", "1.", "-",
    "true", "#true", "é",
];

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn the_guard_changes_no_verdict(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..9)) {
        let text = format!("n{}", pieces.concat());
        // The crate panics on some broken KDL 1.
        let version_1 = || std::panic::catch_unwind(|| KdlDocument::parse_v1(&text).ok()).ok().flatten();
        let theirs = KdlDocument::parse_v2(&text).ok().or_else(version_1);
        let ours = parse(&text, Kdl).ok().map(|parsed| data(parsed.root()));
        // After a slashdash the crate's KDL 1 parser does without the space that the grammar asks for.
        prop_assume!(ours.is_some() || theirs.is_none() || !text.contains("/-") || KdlDocument::parse_v2(&text).is_ok());
        prop_assert_eq!(ours, theirs.map(|document| data(document.root())), "{:?}", text);
    }
}
