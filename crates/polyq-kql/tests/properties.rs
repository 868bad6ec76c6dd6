//! Seeded properties of the parser and the formatter.

use polyq_ir::{Code, Limits, Program, Result};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const PIECES: &[&str] = &[
    "", " ", "\u{a0}", "\n", "\u{feff}", "[", "]", "(", ")", ">", "<", "+", "|", "=", "!=", "*", ",", ":",
    "\"", "\"\"\"", "#", "\\", "\\u", "/", "//", "/*", "*/", "'", "“", "é", "top()", "true", "1", ".",
    " and ", "val(",
];
const STRING: &str =
    r##"[a-cé_][a-c+.:'-]{0,3}|"([a1+ >=#é]|\\["ns\\]|\\u\{(0|85|feff)\}){0,3}"|#"[a\\]{0,2}"#|"true""##;
const NUMBER: &str = r"[+-]?([0-9][0-9_]{0,45}(\.[0-9]{1,2})?(e-?[0-9]{1,3})?|0x[0-9a-f]{1,40}|0b[01]{1,9})";

fn parse(text: &str) -> Result<Program> {
    polyq_kql::parse(text, &Limits::default())
}

/// A generator that compiles its pattern once.
fn matching(pattern: &str) -> BoxedStrategy<String> {
    proptest::string::string_regex(pattern).unwrap().boxed()
}

fn valid() -> impl Strategy<Value = String> {
    let (string, space) = (format!("({STRING})"), r"( |\n|/\* /\*\*/ \*/|\\ // c\n)?");
    let accessor = format!(r"({string}|prop\({string}\)|val\([0-2]?\)|(name|tag|values|props)\({space}\))");
    let operand = format!(r"({string}|{NUMBER}|\({string}\)|#(true|false|null|inf|-inf|nan))");
    let matcher = format!(r"(\[{space}({accessor}( ([!^$*<>]?=|<|>){space}{operand})?)?\])");
    let element = format!(r"(\({string}?\){string}?|{string}|{matcher}){matcher}{{0,2}}");
    let selector = format!(r"(top\(\)|{element})( (>|>>|\+|\+\+){space}{element}){{0,2}}");
    matching(&format!(r"{selector}({space}\|\|{selector})?"))
}

/// A valid query with some stretches replaced by stray pieces.
fn damaged() -> impl Strategy<Value = String> {
    let piece =
        prop_oneof![4 => select(PIECES).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    let edits = vec((any::<Index>(), 0..4_usize, piece), 1..5);
    (prop_oneof![3 => valid(), 1 => Just(String::new())], edits).prop_map(|(text, edits)| {
        let mut characters = Vec::from_iter(text.chars());
        for (place, length, piece) in edits {
            let start = place.index(characters.len() + 1);
            characters.splice(start..characters.len().min(start + length), piece.chars());
        }
        characters.into_iter().collect()
    })
}

fn check_round_trip(text: &str, program: &Program) {
    program.root().walk(|expr| assert!(text.get(expr.span().range()).is_some()));
    let printed = polyq_kql::print(program).unwrap();
    assert_eq!(&parse(&printed).expect(&printed), program, "{printed}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_printed_parses_to_an_equal_program(text in valid()) {
        check_round_trip(&text, &parse(&text).unwrap());
    }

    #[test]
    fn any_text_gives_a_program_or_a_helpful_error(text in damaged()) {
        let problems = match parse(&text) {
            Ok(program) => {
                check_round_trip(&text, &program);
                polyq_kql::hints(&text, &program)
            }
            Err(error) => vec![error],
        };
        for problem in problems {
            prop_assert!(matches!(problem.code(), Code::Syntax | Code::Suspicious));
            prop_assert!(problem.help().is_some() && problem.span().is_some(), "{problem}");
            prop_assert!(problem.labels().all(|(span, _)| text.get(span.range()).is_some()));
        }
    }
}
