//! What a filter lowers to, with extra keys and at the limits.

use polyq_ir::{Code, Equality, Expr, Kind, Limits, Program, Result, Span, Step, Truthiness};
use polyq_tokens::{Options, print};
use rstest::rstest;

fn parse(text: &str) -> Result<Program> {
    polyq_tokens::parse(text, &Limits::default(), &Options::default())
}

fn keys(definitions: &[(&str, &str)]) -> Vec<(String, Vec<String>)> {
    definitions.iter().map(|&(key, path)| (key.into(), path.split('.').map(String::from).collect())).collect()
}

fn any_is(path: &[&str], text: &str) -> Expr {
    let at = Span::default();
    let test = Expr::equal(Expr::current(at), Expr::literal(text, at), Equality::Plain, at);
    Expr::new(
        Kind::AnyItem { value: Expr::path(path.iter().copied().map(Step::key).collect(), at), test },
        at,
    )
}

#[test]
fn and_binds_more_tightly_than_or() {
    let (rule, at) = (Truthiness::default(), Span::default());
    let both = vec![any_is(&["name", "state"], "a"), Expr::not(any_is(&["uuid"], "b"), rule, at)];
    let either = Expr::or(vec![Expr::and(both, rule, at), any_is(&["$schema"], "")], rule, at);
    assert_eq!(parse("state=a,uuid!=b|$schema=").unwrap(), Program::filter(either));
}

#[test]
fn each_node_has_its_own_text() {
    let text = " uuid = a* , scale= ";
    let mut texts = Vec::new();
    parse(text).unwrap().root().walk(|expr| texts.push(&text[expr.span().range()]));
    assert_eq!(texts, ["uuid = a* , scale=", "uuid = a*", "uuid", "a*", "a*", "scale=", "scale", "", "", ""]);
}

#[rstest]
#[case::new(&[("hue", "name.colorFamily")], "hue=a", &["name", "colorFamily"])]
#[case::over_a_standard_key(&[("state", "status")], "state=a", &["status"])]
#[case::the_last_counts(&[("k", "x"), ("k", "y")], "k=a", &["y"])]
#[case::beside_the_standard_keys(&[("k", "x")], "uuid=a", &["uuid"])]
fn an_extra_key_parses_and_prints(#[case] extra: &[(&str, &str)], #[case] text: &str, #[case] path: &[&str]) {
    let program =
        polyq_tokens::parse(text, &Limits::default(), &Options::default().keys(&keys(extra))).unwrap();
    assert_eq!(program.root(), &any_is(path, "a"));
    assert_eq!(print(&program, &Options::default().keys(&keys(extra))).unwrap(), text);
}

#[rstest]
fn an_extra_key_must_have_the_form_of_a_key(#[values("", "my-key", "1st", "a.b")] name: &str) {
    let error = polyq_tokens::parse("", &Limits::default(), &Options::default().keys(&keys(&[(name, "x")])))
        .unwrap_err();
    assert_eq!(error.code(), Code::InvalidValue);
}

#[test]
fn an_extra_key_is_suggested() {
    let error = polyq_tokens::parse(
        "colourFamily=a",
        &Limits::default(),
        &Options::default().keys(&keys(&[("colorFamily", "x")])),
    )
    .unwrap_err();
    assert_eq!(error.help(), Some("did you mean `colorFamily`?\ntry `colorFamily=a`"));
}

#[rstest]
#[case::no_key(any_is(&["value"], "a"), &[])]
#[case::an_overridden_key(any_is(&["uuid"], "a"), &[("uuid", "id")])]
#[case::a_literal_star(any_is(&["uuid"], "a*"), &[])]
#[case::a_separator(any_is(&["uuid"], "a|uuid=b"), &[])]
#[case::never(Expr::literal(false, Span::default()), &[])]
fn print_refuses_what_a_filter_cannot_say(#[case] test: Expr, #[case] extra: &[(&str, &str)]) {
    assert_eq!(
        print(&Program::filter(test), &Options::default().keys(&keys(extra))).unwrap_err().code(),
        Code::Untranslatable
    );
}

#[rstest]
#[case(128, Code::Syntax)]
#[case(129, Code::LimitExceeded)]
#[case(50_000, Code::LimitExceeded)]
fn parentheses_are_refused_at_any_depth(#[case] depth: usize, #[case] code: Code) {
    assert_eq!(parse(&format!("{}uuid=a{}", "(".repeat(depth), ")".repeat(depth))).unwrap_err().code(), code);
}

#[rstest]
fn a_long_filter_is_flat(#[values(",", "|")] separator: &str) {
    let text = vec!["state=a*b"; 10_000].join(separator);
    let program = parse(&text).unwrap();
    assert_eq!(program.depth(), 4);
    assert_eq!(print(&program, &Options::default()).unwrap(), text);
}
