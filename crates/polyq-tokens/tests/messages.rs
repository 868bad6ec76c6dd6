//! What a newcomer is told about each mistake.

mod common;

use rstest::rstest;

use crate::common::FRONTEND;

const MISTAKES: &[&str] = &[
    "componnet=button",
    "colorscheme=dark",
    "color-scheme=dark",
    "name.component=button",
    "value=blue",
    "schema=*color.json",
    "state",
    "button",
    "component=button|checkbox",
    "state!=hover,focus",
    "scale=mobile,state=hover|focus",
    "state=hover,",
    "|state=hover",
    "state=hover,,scale=mobile",
    "state=hover||state=focus",
    "(state=hover)",
    "scale=mobile,(state=hover|state=focus)",
    "[state=hover][scale=mobile]",
    r#"{"state": "hover"}"#,
    r#"state="hover""#,
    "state=“hover”",
    "state='hover",
    "=https://example.com/color.json",
    "state==hover",
    "state!==hover",
    "state=!hover",
    "state<>hover",
    "state:hover",
    "state=~hov",
    "scale>2",
    "property^=color",
    "property$=color",
    "property*=color",
    "property LIKE 'color%'",
    "state IN (hover, focus)",
    "state IS NULL",
    "!state=hover",
    "!state",
    "NOT state=hover",
    "component=button AND state=hover",
    "component=button && state=hover",
    "state=hover or state=focus",
    "component=button state=hover",
    "component=action button",
    "state=a=b",
    "property=color%",
    "property=#fff",
    "component=café",
    r"property=a\*",
];

const SUSPICIOUS: &[&str] = &["state=", "scale=mobile,scale=desktop", "state!=hover|state!=focus"];

#[test]
fn mistakes() {
    insta::assert_snapshot!(FRONTEND.syntax_errors(MISTAKES));
}

#[test]
fn suspicious() {
    insta::assert_snapshot!(FRONTEND.only_hints(SUSPICIOUS));
}

#[rstest]
fn sound_filters_get_no_hint(
    #[values("", "state=hover|state=focus", "state!=hover,state!=focus", "property=a*,property=*b")]
    query: &str,
) {
    assert!(FRONTEND.hints_for(query).is_empty());
}
