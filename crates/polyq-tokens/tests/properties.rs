//! Seeded properties of the parser and the formatter.

use polyq_ir::{Code, Limits, Program, Result};
use polyq_tokens::Options;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const PIECES: &[&str] = &[
    "", " ", "\u{a0}", ",", "|", "=", "!=", "!", "*", "(", ")", "[", "]", "\"", "“", "é", "$", ".", "-",
    "<>", "^=", "~", "state", "not ", " and ", " or ", " like ", "&&", "\n",
];

fn parse(text: &str) -> Result<Program> {
    polyq_tokens::parse(text, &Limits::default(), &Options::default())
}

fn valid() -> impl Strategy<Value = String> {
    let condition = r"(state|scale|colorScheme|uuid|\$schema) ?(=|!=) ?[a-bA0_./:*-]{0,5}[ \n]?";
    vec(vec(condition, 1..4).prop_map(|conditions| conditions.join(",")), 0..4).prop_map(|all| all.join("| "))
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
    let printed = polyq_tokens::print(program, &Options::default()).unwrap();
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
                polyq_tokens::hints(&text, &program)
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
