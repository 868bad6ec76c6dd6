use rstest::rstest;

use super::{Allowance, Exhausted, Regex, RegexError};

/// Searches with the steps that a query on `text` would have, and gives what it spent as well.
fn search(pattern: &str, text: &str) -> (Result<bool, Exhausted>, u64) {
    let budget = 2_000_000 + 8 * text.len() as u64;
    let mut allowance = Allowance { steps: budget, preparation: 4 * budget, backtracking: 1_000_000 };
    let found = Regex::new(pattern).unwrap().is_match(text, &mut allowance);
    (found, budget - allowance.steps)
}

#[rstest]
#[case(r"^\d+$", "123", "١٢٣")]
#[case(r"^\w+$", "a_1", "é")]
#[case(r"\bcaf\b", "café", "cafe")]
#[case(r"\B", "ab", "aéa")]
#[case(r"^\s$", "\u{feff}", "\u{85}")]
#[case(r"^.$", "😀", "\u{2028}")]
#[case(r"a.b", "a\tb", "a\rb")]
#[case(r"a$", "a", "a\n")]
#[case(r"a[^]b", "a\nb", "ab")]
#[case(r"a[]|b", "b", "a]")]
#[case(r"\u00e9\x41\cJ\0", "éA\n\0", "éA\n0")]
#[case(r"^[\uD83D\uDE00-\u{1F602}]$", "😁", "😃")]
#[case(r"^[\u0080-\uDBFF]$", "é", "😁")]
#[case(r"a{,2}}]", "a{,2}}]", "aa}]")]
#[case(r"^[[a&&b~~]+$", "[&~", "c")]
#[case(r"^[\d-x]$", "-", "a")]
#[case(r"^[+--]$", ",", ".")]
#[case(r"[\b]\A\z\k\8", "\u{8}Azk8", "bAzk8")]
#[case(r"\c1", r"\c1", "\u{11}")]
#[case(r"(a)\2\101", "a\u{2}A", "aaA")]
#[case(r"^\p{Lu}\P{L}$", "É1", "é1")]
#[case(r"(?i:é[a-c])d", "ÉBd", "ÉBD")]
#[case(r"(?i:[^a])", "b", "A")]
#[case(r"(?i:\W)", "-", "sSkK")]
#[case(r"(?i:^[^\W_]+$)", "Task", "a_b")]
#[case(r"(?i:\w)", "k", "\u{17f}\u{212a}")]
#[case(r"(?i:\P{Lu})", "1", "aAéÉ")]
#[case(r"(?i:[^\P{Lu}])", "a", "1")]
#[case(r"^(?i:σ+)$", "σςΣ", "s")]
#[case(r"(?m:^b$)", "a\rb\nc", "ab\nc")]
#[case(r"(?s:a.(?-s:.))", "a\nb", "a\n\n")]
#[case(r"(?<=\$\d+)\.", "$12.", "12.")]
#[case(r"(?<!a+)b", "cb", "aab")]
#[case(r"^(?=.*\d)(?!.*x).{3,4}$", "ab1", "ax1")]
#[case(r"(?<q>['`]).*?\k<q>", "'a'", "'a`")]
#[case(r"^(?i:(a)\1)$", "aA", "ab")]
#[case(r"^\1(a)$", "a", "aa")]
#[case(r"^(?:(a)|b)*\1$", "ab", "aba")]
#[case(r"(?<=\1(a))b", "aab", "cab")]
#[case(r"^(?=(a+))a*b\1$", "aabaa", "aaba")]
#[case(r"^(?:a*)*b$", "aab", "aa")]
#[case(r"^(?:ab){2,3}?$", "ababab", "abababab")]
fn both_engines_match_as_ecmascript_does(#[case] pattern: &str, #[case] hit: &str, #[case] miss: &str) {
    for pattern in [pattern.to_owned(), format!("(?=)(?:{pattern})")] {
        assert_eq!(search(&pattern, hit).0, Ok(true), "{pattern}");
        assert_eq!(search(&pattern, miss).0, Ok(false), "{pattern}");
    }
}

#[rstest]
fn malformed_patterns_are_invalid(
    #[values(
        "(",
        ")",
        "[a",
        "*a",
        "a**",
        "a++",
        "{1}",
        "^*",
        r"\b+",
        "(?<=a)*",
        "a{2,1}",
        "[b-a]",
        "\\",
        "(?i)a",
        "(?P<n>a)",
        "(?>a)",
        "(?<1>a)",
        "(?<n>a)(?<n>b)",
        r"(?<n>a)\k<m>",
        r"\p{Nope}",
        "(?ii:a)"
    )]
    pattern: &str,
) {
    assert!(matches!(Regex::new(pattern), Err(RegexError::Invalid(_))));
}

#[rstest]
#[case("(".repeat(50_000))]
#[case("a".repeat(1 << 20))]
#[case(r"\p{L}".repeat(10_000))]
#[case(r"(?i:[^]|[\0-\u{10ffff}])".repeat(1_000))]
fn oversized_patterns_are_refused(#[case] pattern: String) {
    assert_eq!(Regex::new(&pattern).unwrap_err(), RegexError::TooLarge);
}

#[rstest]
fn the_deepest_patterns_fit_a_small_stack(#[values("(b|a?", "(?=b|a?", "(?:")] open: &'static str) {
    let nested = move || {
        for depth in 1..=100 {
            let pattern = format!("{}a?{}", open.repeat(depth), "){1}".repeat(depth));
            assert_eq!(search(&pattern, "a").0, Ok(true));
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(nested).unwrap().join().unwrap();
}

#[rstest]
#[case::exponential(r"^(a+)+\1$", format!("{}!", "a".repeat(60)))]
#[case::rescanning(r"(a)(?=.*!)\1b", format!("{}!", "a".repeat(50_000)))]
#[case::empty_rounds(r"(((){99999}){99999}){99999}", "a".to_owned())]
#[case::wide_states(r"a[ab]{9000}c", (0..9_000).map(|n| format!("{n:b}").replace('0', "a").replace('1', "b")).collect())]
fn runaway_searches_stop(#[case] pattern: &str, #[case] text: String) {
    assert_eq!(search(pattern, &text).0, Err(Exhausted));
}

#[rstest]
#[case(r"^(\w+\s?)+!$", false)]
#[case(r"(?=.*needle)(?=.*absent)", false)]
#[case(r"(?=.*?needle)(?!.*needle)", false)]
#[case(r"(?<=needle.*)some", false)]
#[case(r"(?<=needle.*?)some", false)]
#[case(r"(?<=some.*)(?<!some.*)", false)]
#[case(r"\b(\w+) \1\b", false)]
#[case(r"^(?:(?!absent).)*$", true)]
#[case(r"^[^]{100000,}$", true)]
fn honest_patterns_search_long_texts(#[case] pattern: &str, #[case] expected: bool) {
    assert_eq!(search(pattern, &format!("{}needle", "some plain words ".repeat(10_000))).0, Ok(expected));
}

#[test]
fn a_long_list_of_words_is_cheap() {
    let words = |range: std::ops::Range<u32>, between| {
        range.map(|n| format!("w{n}x")).collect::<Vec<_>>().join(between)
    };
    let text = words(10_000..20_000, " ");
    assert_eq!(search(&words(0..10_000, "|"), &text).0, Ok(false));
}

#[test]
fn work_below_the_limits_is_charged() {
    let (found, spent) = search(r"^(a+)+\1$", &format!("{}!", "a".repeat(14)));
    assert_eq!(found, Ok(false));
    assert!(spent > 1 << 14, "{spent}");
    assert!(search("x", &"a".repeat(80_000)).1 >= 10_000);
    assert!(search("x", "a").1 < 10);
}

#[test]
fn what_is_kept_from_earlier_searches_changes_no_charge() {
    let regex = Regex::new(r"^.{1,64}@example[.]com$").unwrap();
    let spend = |_| {
        let mut allowance = Allowance { steps: 1000, preparation: 1 << 20, backtracking: 0 };
        assert_eq!(regex.is_match("someone@example.com", &mut allowance), Ok(true));
        (1000 - allowance.steps, (1 << 20) - allowance.preparation)
    };
    let spent: Vec<_> = (0..2000).map(spend).collect();
    assert!(spent.iter().all(|(steps, _)| *steps == spent[0].0));
    assert!(spent[0].1 > 0 && spent[1999].1 == 0);
}
