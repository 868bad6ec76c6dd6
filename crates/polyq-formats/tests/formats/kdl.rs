use ::kdl::KdlDocument;
use polyq_core::{Document, KdlRef, Node};
use polyq_formats::Format::Kdl;
use polyq_formats::Handle;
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
#[case("a 1_000.10 +0xf_f -0b11 0o17 1e+1_0", r#"{"a":[1000.10,255,-3,15,1e+10]}"#)]
#[case(
    "a true 0.12345678901234567890 123456789012345678901234567890123456789012",
    r#"{"a":[true,0.12345678901234567890,123456789012345678901234567890123456789012]}"#
)]
#[case("a \"\"\"\r\n\t\\s\\u{e9}\\\r\n  b\r\n \r\n\t\\\\\r\n\t\"\"\"", r#"{"a":" éb\n\n\\"}"#)]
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
#[case("a \"\u{7f}\"", "1:4 KDL does not allow a DEL")]
#[case("a #\"\"\"one line\"\"\"#", "1:3 in KDL, `\"\"\"` must end its line")]
#[case("a b \"\"\"\n x\n  \"\"\"", "1:5 a multi-line KDL string is not indented")]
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
    fn accepts_what_the_kdl_crate_accepts(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..9)) {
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

/// Valid documents of either version, with repeated names and more members than are scanned.
fn document() -> impl Strategy<Value = String> {
    any::<bool>().prop_flat_map(|is_version_2| {
        let value = if is_version_2 {
            r##"(\(t\) ?)?(x|"y\\n"|#"z"#|1|-2\.50|0x1f|#true|#null)"##
        } else {
            r##"(\(t\))?("x"|"y\\/"|r#"z"#|1|-2\.50|0x1f|true|null)"##
        };
        let entry = (" (/-)?([a-t]=|\"#args\"=)?", value).prop_map(|(key, value)| key + &value);
        let entries = prop_oneof![9 => 0..3_usize, 1 => 20..40_usize]
            .prop_flat_map(move |count| prop::collection::vec(entry.clone(), count));
        let name = r"(/-)?(\((array|object|t)\))?(-|-|a|b|[a-t])";
        let head = (name, entries).prop_map(|(name, entries)| name + &entries.concat()).boxed();
        let ended = |node: BoxedStrategy<String>| (node, "\n|;|\r\n  | // c\n").prop_map(|(node, end)| node + &end);
        let node = ended(head.clone()).prop_recursive(3, 30, 4, move |inner| {
            let children = prop_oneof![9 => prop::collection::vec(inner.clone(), 0..4), 1 => prop::collection::vec(inner, 20)];
            ended((head.clone(), children).prop_map(|(head, children)| format!("{head} {{{}}}", children.concat())).boxed())
        });
        prop::collection::vec(node, 0..4).prop_map(|nodes| nodes.concat())
    })
}

/// Checks that all that can be seen of a value, and of all below it, is the same.
fn assert_alike(ours: Handle<'_>, theirs: KdlRef<'_>, depth: usize) {
    assert_eq!(data(ours), data(theirs));
    assert_eq!(data(ours.detached().root()), data(theirs));
    assert_eq!(data(ours.kdl().unwrap()), data(theirs));
    assert_eq!((ours.annotation(), ours.size()), (theirs.annotation(), theirs.size()));
    assert_eq!(ours.kdl_node().map(|node| data(node.root())), theirs.as_node().map(|node| data(node.root())));
    assert!(ours.records().map(data).eq(theirs.records().map(data)));
    if theirs.as_node().is_some() {
        assert!(ours.values().map(data).eq(theirs.values().map(data)));
        assert!(ours.properties().map(data).eq(theirs.properties().map(data)));
        assert_eq!(ours.property("a").map(data), theirs.property("a").map(data));
    }
    let Some(depth) = depth.checked_sub(1) else { return };
    ours.items().zip(theirs.items()).for_each(|(ours, theirs)| assert_alike(ours, theirs, depth));
    theirs.members().for_each(|(key, member)| assert_alike(ours.get(key).unwrap(), member, depth));
    if !theirs.is_element() && (theirs.as_node().is_some() || depth == 2) {
        assert!(ours.elements().map(|(name, _)| name).eq(theirs.elements().map(|(name, _)| name)));
        ours.elements()
            .zip(theirs.elements())
            .for_each(|(ours, theirs)| assert_alike(ours.1, theirs.1, depth));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn reads_as_the_kdl_crate_does(text in document()) {
        let parsed = parse(&text, Kdl).unwrap();
        // The crate refuses some valid texts, such as a `;` after a hidden node.
        let theirs = KdlDocument::parse_v2(&text).or_else(|_| KdlDocument::parse_v1(&text));
        prop_assume!(theirs.is_ok());
        assert_alike(parsed.root(), theirs.as_ref().unwrap().root(), 3);
        let printed: String = parsed.root().elements().map(|(_, node)| node.kdl_node().unwrap().to_string()).collect();
        prop_assert!(text.replace(") ", ")").starts_with(&printed.replace(") ", ")")), "{printed:?}");
    }
}
