//! What a newcomer is told about each mistake.

use polyq_ir::{Code, Error, Limits};
use polyq_tokens::{Options, hints, parse};
use rstest::rstest;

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

fn report(query: &str, problem: &Error) -> String {
    let underlined = &query[problem.span().unwrap().range()];
    format!("{query}\n  at ‹{underlined}›: {problem}\n  {}\n", problem.help().unwrap().replace('\n', "\n  "))
}

#[test]
fn mistakes() {
    let reports = MISTAKES.iter().map(|query| {
        let error = parse(query, &Limits::default(), &Options::default()).expect_err(query);
        assert_eq!(error.code(), Code::Syntax);
        report(query, &error)
    });
    insta::assert_snapshot!(Vec::from_iter(reports).join("\n"));
}

#[test]
fn suspicious() {
    let reports = SUSPICIOUS.iter().map(|query| {
        let [hint] = &hints(query, &parse(query, &Limits::default(), &Options::default()).unwrap())[..]
        else {
            panic!("{query}")
        };
        assert_eq!(hint.code(), Code::Suspicious);
        report(query, hint)
    });
    insta::assert_snapshot!(Vec::from_iter(reports).join("\n"));
}

#[rstest]
fn sound_filters_get_no_hint(
    #[values("", "state=hover|state=focus", "state!=hover,state!=focus", "property=a*,property=*b")]
    query: &str,
) {
    assert!(hints(query, &parse(query, &Limits::default(), &Options::default()).unwrap()).is_empty());
}
