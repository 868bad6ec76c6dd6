use polyq_core::Document;
use polyq_formats::Format::{self, Json, JsonLines, Kdl, Toml, Yaml};
use polyq_formats::{Parsed, yaml_to_data};
use polyq_ir::{Code, Limits};
use rstest::rstest;

use crate::support::{data, on_small_stack, parse, read};

fn nest(open: &str, core: &str, close: &str, levels: usize) -> String {
    [open.repeat(levels), core.into(), close.repeat(levels)].concat()
}

#[rstest]
#[case::json_lists(Json, |levels| nest("[", "", "]", levels))]
#[case::json_objects(Json, |levels| nest("{\"a\":", "1", "}", levels))]
#[case::json_lines(JsonLines, |levels| nest("[", "", "]", levels))]
#[case::yaml_flow(Yaml, |levels| nest("[", "", "]", levels))]
#[case::yaml_block(Yaml, |levels| nest("- ", "a", "", levels))]
#[case::yaml_aliases(Yaml, |levels| (1..levels).fold("- &1 1\n".into(), |text: String, n| text + &format!("- &{} [*{n}]\n", n + 1)))]
#[case::toml_lists(Toml, |levels| format!("a = {}", nest("[", "", "]", levels - 1)))]
#[case::toml_inline(Toml, |levels| nest("a = {", "", "}", levels - 1))]
#[case::toml_dotted(Toml, |levels| nest("a.", "a = 1", "", levels - 1))]
#[case::toml_header(Toml, |levels| format!("[{}]", nest("a.", "a", "", levels - 2)))]
#[case::kdl_2(Kdl, |levels| nest("a \"}\" #\"}\"# /*}*/ { // }\n", "", "}", levels))]
#[case::kdl_1(Kdl, |levels| nest("a r\"\\\" \"\n}\" {\n", "", "}\n", levels))]
fn nesting_stops_at_the_limit(#[case] format: Format, #[case] nested: fn(usize) -> String) {
    on_small_stack(|| {
        assert!(data(parse(&nested(128), format).unwrap().root()).depth() >= 128);
        for levels in [129, 50_000] {
            let error = parse(&nested(levels), format).unwrap_err();
            assert_eq!(error.code(), Code::LimitExceeded, "{error}");
            assert!(error.position().is_some());
        }
        let mut limits = Limits::default();
        limits.document_nesting = 300;
        assert!(Parsed::parse(nested(300), format, &limits).is_ok());
        assert!(Parsed::parse(nested(301), format, &limits).is_err());
    });
}

#[rstest]
#[case::stars(format!("a /*{}*/ 1", "* ".repeat(50_000)))]
#[case::few_stars(format!("a /*{}*/ 1", "* ".repeat(190)))]
#[case::nested_comments(format!("a {} 1", nest("/* ", "", " */", 50_000)))]
#[case::few_nested_comments(format!("a {} 1", nest("/* ", "", " */", 49)))]
#[case::continued(format!("a \\ {}\n 1", nest("/* ", "", " */", 50_000)))]
#[case::braces_in_comments(format!("a 1 // {}", "{".repeat(50_000)))]
#[case::hidden_blocks(format!("a 1\n{}", nest("/-b {\n", "", "}\n", 5)))]
fn kdl_comments_of_any_size_are_read(#[case] text: String) {
    on_small_stack(|| assert_eq!(read(&text, Kdl), r#"{"a":1}"#));
}

#[rstest]
fn no_kdl_makes_the_parser_recurse_or_hang(
    #[values(
        "}",
        "[",
        "/-",
        "/- ",
        "(",
        "a{(t)}\n",
        "a{1.}\n",
        "a{#}\n",
        "a{b 0x}\n",
        "a{b=}\n",
        "a{(1)b}\n"
    )]
    piece: &str,
    #[values("a ", "a \"\\q\n", "a 1 2=")] start: &str,
) {
    on_small_stack(|| assert!(parse(&[start, &piece.repeat(5000)].concat(), Kdl).is_err()));
}

#[test]
fn a_string_of_kdl_2_hides_no_blocks_from_kdl_1() {
    let text = format!("a true /-\"\"\"\n\" {}\n\"\"\"", "{ a ".repeat(50_000));
    on_small_stack(|| assert!(parse(&text, Kdl).is_err()));
}

#[rstest]
fn hidden_kdl_blocks_nest_as_deeply_as_others(#[values("/-a {\n", "a /-{\n")] open: &str) {
    assert!(parse(&nest(open, "", "}\n", 128), Kdl).is_ok());
    assert_eq!(parse(&nest(open, "", "}\n", 129), Kdl).unwrap_err().code(), Code::LimitExceeded);
}

fn laughs(levels: usize) -> String {
    let level = |n: usize| format!("- &{} [{}]\n", n + 1, format!("*{n}, ").repeat(10));
    (0..levels).map(level).fold("- &0 lol\n".into(), |text, level| text + &level)
}

#[test]
fn aliases_expand_up_to_the_limit() {
    assert!(yaml_to_data(&laughs(6), &Limits::default()).is_ok());
    assert_eq!(parse(&laughs(60), Yaml).unwrap_err().code(), Code::LimitExceeded);
    let mut limits = Limits::default();
    // Ten aliases of a value and its three letters.
    limits.value_bytes = 10 * (16 + 3);
    assert!(Parsed::parse(laughs(1), Yaml, &limits).is_ok());
    limits.value_bytes -= 1;
    assert_eq!(Parsed::parse(laughs(1), Yaml, &limits).unwrap_err().code(), Code::LimitExceeded);
}

#[rstest]
#[case(Yaml, "0x")]
#[case(Toml, "a = 0x")]
fn a_hexadecimal_has_at_most_4096_digits(#[case] format: Format, #[case] prefix: &str) {
    assert!(parse(&[prefix, &"1".repeat(4096)].concat(), format).is_ok());
    assert_eq!(parse(&[prefix, &"1".repeat(4097)].concat(), format).unwrap_err().code(), Code::LimitExceeded);
}
