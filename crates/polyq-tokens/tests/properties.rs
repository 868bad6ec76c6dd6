//! Seeded properties of the parser and the formatter.

mod common;

use polyq_testkit::{damaged, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::FRONTEND;

const PIECES: &[&str] = &[
    "", " ", "\u{a0}", ",", "|", "=", "!=", "!", "*", "(", ")", "[", "]", "\"", "“", "é", "$", ".", "-",
    "<>", "^=", "~", "state", "not ", " and ", " or ", " like ", "&&", "\n",
];

fn valid() -> impl Strategy<Value = String> {
    let condition = r"(state|scale|colorScheme|uuid|\$schema) ?(=|!=) ?[a-bA0_./:*-]{0,5}[ \n]?";
    vec(vec(condition, 1..4).prop_map(|conditions| conditions.join(",")), 0..4).prop_map(|all| all.join("| "))
}

proptest! {
    #![proptest_config(seeded(1000, 1))]

    #[test]
    fn what_is_printed_parses_to_an_equal_program(text in valid()) {
        FRONTEND.check_round_trip(&text);
    }

    #[test]
    fn any_text_gives_a_program_or_a_helpful_error(text in damaged(valid(), PIECES)) {
        FRONTEND.check_any_text(&text);
    }
}
