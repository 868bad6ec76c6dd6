//! Generated patterns against `regress`, an ECMAScript engine that shares no code with this one.

use polyq_regex::{Allowance, Regex};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const PLENTY: Allowance = Allowance { steps: 1 << 40, preparation: 1 << 40, backtracking: 1 << 30 };

const ATOMS: &[&str] = &[
    "a", "b", "s", "K", "é", "É", "σ", "1", " ", ".", r"\w", r"\W", r"\d", r"\D", r"\s", r"\S", "[ab]",
    "[^a]", "[r-t]", "[^J-L]", r"[^\W_]", r"[\W\d]", r"[^\D]", "[à-ï]", r"\n",
];
const LETTERS: &[char] =
    &['a', 'a', 'b', 'A', 's', 'S', 'k', 'K', 'é', 'É', 'ς', 'Σ', '1', '_', ' ', '\n', '-'];

fn patterns() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![6 => select(ATOMS), 1 => select(&["^", "$", r"\b", r"\B", ""][..])];
    leaf.prop_map(str::to_owned).prop_recursive(3, 12, 3, |part| {
        let opener = select(&["(", "(", "(?:", "(?=", "(?!", "(?<=", "(?<!"][..]);
        let times = select(&["*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{0,2}?"][..]);
        prop_oneof![
            vec(part.clone(), 2..4).prop_map(|parts| parts.concat()),
            vec(part.clone(), 2..4).prop_map(|parts| format!("(?:{})", parts.join("|"))),
            (opener, part.clone()).prop_map(|(opener, body)| format!("{opener}{body})")),
            (part.clone(), times).prop_map(|(body, times)| format!("(?:{body}){times}")),
            (part.clone(), part).prop_map(|(group, between)| format!(r"({group}){between}(?:\1)")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(262),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn matches_and_groups_agree(
        pattern in patterns(),
        flags in select(&["", "i", "m", "s", "ims"][..]),
        texts in vec(vec(select(LETTERS), 0..7).prop_map(String::from_iter), 6),
    ) {
        // `regress` itself folds `\W` within brackets after negating it, so it gets the set spelt out.
        let spelt_out = pattern.replace(r"[^\W_]", "[0-9A-Za-z]").replace(r"[\W\d]", "[^A-Z_a-z]");
        let oracle = regress::Regex::with_flags(&spelt_out, flags).unwrap();
        let (fresh, warm) = (format!("(?{flags}:{pattern})"), Regex::new(&format!("(?{flags}:{pattern})")).unwrap());
        // Enough searches for it to build its automaton, if it can have one.
        for _ in 0..10_000 {
            let mut allowance = PLENTY;
            warm.is_match("", &mut allowance).unwrap();
            if allowance.preparation == PLENTY.preparation {
                break;
            }
        }
        let fresh = Regex::new(&fresh).unwrap();
        for text in &texts {
            let expected = oracle.find(text).map(|found| found.groups().collect::<Vec<_>>());
            prop_assert_eq!(fresh.is_match(text, &mut { PLENTY }), Ok(expected.is_some()));
            prop_assert_eq!(warm.is_match(text, &mut { PLENTY }), Ok(expected.is_some()));
            prop_assert_eq!(fresh.find(text, 0, &mut { PLENTY }), Ok(expected));
        }
    }
}
