//! A literal means in a query what it means in a document, as the `kdl` crate reads it.

use kdl::{KdlDocument, KdlValue};
use polyq_ir::{Data, Limits, Number};
use polyq_testkit::seeded;
use proptest::prelude::*;
use rstest::rstest;

fn in_a_query(literal: &str) -> Option<Data> {
    let program = polyq_kql::parse(&format!("[k != {literal}]"), &Limits::default()).ok()?;
    let mut found = None;
    program.root().walk(|expr| found = found.take().or(expr.as_literal().cloned()));
    found
}

fn in_a_document(literal: &str) -> Option<Data> {
    let document = KdlDocument::parse_v2(&format!("node {literal}")).ok()?;
    let [node] = document.nodes() else { return None };
    let [entry] = node.entries() else { return None };
    Some(match entry.value() {
        KdlValue::String(text) => text.as_str().into(),
        KdlValue::Integer(integer) => (*integer).into(),
        KdlValue::Float(float) => (*float).into(),
        KdlValue::Bool(value) => (*value).into(),
        KdlValue::Null => Data::Null,
    })
}

#[rstest]
fn keywords_agree(#[values("#true", "#false", "#null", "#inf", "#-inf")] literal: &str) {
    assert_eq!(in_a_query(literal).unwrap(), in_a_document(literal).unwrap());
}

/// The `kdl` crate stops at 128 bits. These are 2^128, -(2^129 - 1) and 2^130.
#[rstest]
#[case(format!("0x1{}", "0".repeat(32)), "340282366920938463463374607431768211456")]
#[case(format!("-0o{}", "7".repeat(43)), "-680564733841876926926749214863536422911")]
#[case(format!("+0b1{}", "_0".repeat(130)), "1361129467683753853853498429727072845824")]
fn a_wide_integer_is_exact(#[case] literal: String, #[case] decimal: &str) {
    assert_eq!(in_a_query(&literal), Number::parse(decimal).map(Data::from));
}

proptest! {
    #![proptest_config(seeded(500, 1))]

    #[test]
    fn numbers_agree(
        literal in r"[+-]?(0x[0-9a-fA-F_]{0,30}|0o[0-8_]{0,9}|0b[0-2_]{0,9}|[0-9_]{0,9}(\.[0-9_]{0,4})?([eE][+-]?[0-9_]{0,2})?)"
    ) {
        prop_assert_eq!(in_a_query(&literal), in_a_document(&literal));
    }

    #[test]
    fn bare_strings_agree(literal in r"[+.-]{0,2}(true|inf|nan|[a1é_,:'~@%&?+.-]{1,3})") {
        // The crate takes this for a string; the specification reserves it.
        prop_assume!(literal != "-inf");
        prop_assert_eq!(in_a_query(&literal), in_a_document(&literal));
    }

    #[test]
    fn quoted_strings_agree(
        literal in r#""([aé \n#]|\\[nrtbfs"\\/x \n]|\\u\{(0|e9|d800|10ffff|110000|0000041)?\}){0,4}""#
    ) {
        prop_assert_eq!(in_a_query(&literal), in_a_document(&literal));
    }

    #[test]
    fn raw_strings_agree(literal in r##"#{1,2}"[a"#\\\n]{0,4}"#{1,2}"##) {
        // The crate lets three quotes open a single line; the specification's grammar does not.
        prop_assume!(!literal.trim_start_matches('#').starts_with(r#"""""#));
        prop_assert_eq!(in_a_query(&literal), in_a_document(&literal));
    }

    #[test]
    fn multi_line_strings_agree(
        body in r#"\n([ \t]{0,3}(a|é"b|\\s|\\n|a\\ b)?(\n|\r\n|\x{2028})){0,3} {0,2}"#,
        hashes in "#?",
    ) {
        let literal = format!(r#"{hashes}"""{body}"""{hashes}"#);
        prop_assert_eq!(in_a_query(&literal), in_a_document(&literal));
    }
}
