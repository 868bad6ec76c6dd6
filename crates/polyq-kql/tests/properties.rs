//! Seeded properties of the parser and the formatter.

use polyq_kql::{hints, parse, print};
use polyq_testkit::{Frontend, damaged, matching, seeded};
use proptest::prelude::*;

const FRONTEND: Frontend = Frontend { parse, hints, print };

const PIECES: &[&str] = &[
    "", " ", "\u{a0}", "\n", "\u{feff}", "[", "]", "(", ")", ">", "<", "+", "|", "=", "!=", "*", ",", ":",
    "\"", "\"\"\"", "#", "\\", "\\u", "/", "//", "/*", "*/", "'", "“", "é", "top()", "true", "1", ".",
    " and ", "val(",
];
const STRING: &str =
    r##"[a-cé_][a-c+.:'-]{0,3}|"([a1+ >=#é]|\\["ns\\]|\\u\{(0|85|feff)\}){0,3}"|#"[a\\]{0,2}"#|"true""##;
const NUMBER: &str = r"[+-]?([0-9][0-9_]{0,45}(\.[0-9]{1,2})?(e-?[0-9]{1,3})?|0x[0-9a-f]{1,40}|0b[01]{1,9})";

fn valid() -> impl Strategy<Value = String> {
    let (string, space) = (format!("({STRING})"), r"( |\n|/\* /\*\*/ \*/|\\ // c\n)?");
    let accessor = format!(r"({string}|prop\({string}\)|val\([0-2]?\)|(name|tag|values|props)\({space}\))");
    let operand = format!(r"({string}|{NUMBER}|\({string}\)|#(true|false|null|inf|-inf|nan))");
    let matcher = format!(r"(\[{space}({accessor}( ([!^$*<>]?=|<|>){space}{operand})?)?\])");
    let element = format!(r"(\({string}?\){string}?|{string}|{matcher}){matcher}{{0,2}}");
    let selector = format!(r"(top\(\)|{element})( (>|>>|\+|\+\+){space}{element}){{0,2}}");
    matching(&format!(r"{selector}({space}\|\|{selector})?"))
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
