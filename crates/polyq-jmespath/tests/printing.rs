//! What is printed reads well and parses back, and no text makes the frontend panic.

use polyq_ir::Truthiness::{ZeroIsFalse, ZeroIsTrue};
use polyq_ir::{Code, Equality, Expr, Kind, Limits, Program, Result, Selection, Span, Step};
use polyq_jmespath::{Options, Variant, print};
use polyq_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;

fn parse(query: &str) -> Result<Program> {
    parse_as(Variant::Standard, query)
}

fn parse_as(variant: Variant, query: &str) -> Result<Program> {
    variant.parse(query, &Limits::default(), &Options::default(), &Default::default())
}

#[rstest]
#[case("@ . \"a\" | (b) [ 0 ]", "a.b[0]")]
#[case("[?(a==`x`)&&!(b==`1.10`)]", "[?a == 'x' && b != `1.10`]")]
#[case("(a || b) && c", "(a || b) && c")]
#[case("(a == b) == (c == d)", "a == b == (c == d)")]
#[case("(a[*].b)[0]", "a[*].b | [0]")]
#[case("(a[*].b)[0] == c", "(a[*].b | [0]) == c")]
#[case("a[*].b | []", "a[*].b[]")]
#[case("a.length(@)", "a | length(@)")]
#[case("a[*].length(@)", "a[*].length(@)")]
#[case("a[::1]", "a[:]")]
#[case("@.[*]", "[(*)]")]
#[case::alike_in_every_engine("!a.b", "!(a.b)")]
#[case::alike_in_every_engine("a.*.b.c", "a | *.b.c")]
#[case::alike_in_every_engine("a[*].[b][0]", "a[*][b][0]")]
#[case("{\"a\":map(&b,c),\"b c\":['d']}", "{a: map(&b, c), \"b c\": ['d']}")]
#[case(r#"`"it's"`"#, r"'it\'s'")]
#[case(r"'a\b`'", r#"`"a\\b\`"`"#)]
fn prints_as_a_person_would(#[case] query: &str, #[case] expected: &str) {
    assert_eq!(print(&parse(query).unwrap()).unwrap(), expected);
}

#[rstest]
#[case(Variant::Py, "a[].{n: b}[0]", "a[].{n: b} | [0]")]
#[case(Variant::Py, "a[*].b[?c].d[?e]", "a[*].b[?c].d[?e]")]
#[case(Variant::Py, "!a.b", "!a | b")]
#[case(Variant::Py, "join('-' a,)", "join('-', a)")]
#[case(Variant::Community, "let$a=b,$c=(d||e)in$a×-$c", "let $a = b, $c = d || e in $a * -$c")]
#[case(Variant::Community, "(let $a = b in $a) | c", "(let $a = b in $a) | c")]
#[case(
    Variant::Community,
    "(a ? b : c) ? (d | e || i) : (f ? g : h)",
    "(a ? b : c) ? d | e || i : f ? g : h"
)]
#[case(Variant::Community, "(a + b) * c - (d // e)", "(a + b) * c - d // e")]
#[case(Variant::Community, "a.length(@) | [@]", "a.length(@) | [@]")]
#[case(Variant::Community, "a[*].['x']", "a[*].['x']")]
fn a_variant_prints_as_itself(#[case] variant: Variant, #[case] query: &str, #[case] expected: &str) {
    assert_eq!(variant.print(&parse_as(variant, query).unwrap()).unwrap(), expected);
}

fn root(query: &str) -> Expr {
    parse(query).unwrap().root().clone()
}

#[rstest]
#[case::falsy_zero(Kind::Not { operand: root("a"), truthiness: ZeroIsFalse })]
#[case::links(Kind::Equal { left: root("a"), right: root("b"), equality: Equality::Links })]
#[case::presence(Kind::Exists(vec![Step::key("a")]))]
#[case::key_or_index(Kind::Path(vec![Step::KeyOrIndex(0)]))]
#[case::infinity(Kind::Literal(f64::INFINITY.into()))]
#[case::no_projection(Kind::Flatten)]
#[case::operator_in_a_projection(Kind::Each(root("a || b")))]
#[case::flatten_in_a_projection(Kind::Each(root("a[]")))]
fn refuses_what_it_cannot_say(#[case] kind: Kind) {
    let program = Program::new(Expr::new(kind, Span::default()), Selection::Items, ZeroIsTrue);
    assert_eq!(print(&program).unwrap_err().code(), Code::Untranslatable);
}

const HEADS: &[&str] = &[
    "a",
    "\"b c\"",
    "\"\"",
    "@",
    "*",
    "[0]",
    "[*]",
    "[]",
    "[1:]",
    "'x'",
    r"'\\\''",
    "`1.0`",
    r#"`"\`"`"#,
    r#"`[1, {"k": "\n"}]`"#,
    "merge()",
];

/// Forms with holes, which are `#`.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "# | #", "# || #", "# && #", "# == #", "# != #", "# <= #", "!#", "(#)", "(#).b", "#.b", "#.*", "#[-1]", "#[*]",
    "#[]", "#[::-2]", "#[?#]", "[?#]", "[#]", "#.[#, #]", "#[*][#, #]", "#.['x']", "{k: #, \"l m\": #}", "#.{k: #}",
    "#.abs(#)", "contains(#, #)", "join(#, #)", "map(&#, #)", "#.sort_by(#, &#)",
];

#[rustfmt::skip]
const COMMUNITY_FORMS: &[&str] = &[
    "# + #", "# - #", "# * #", "# // #", "-#", "+#", "# ? # : #", "let $v = # in [$v, #][0] | #", "$ && #",
    "#.split(#, #)",
];

fn query(variant: Variant) -> impl Strategy<Value = (Variant, String)> {
    let forms = [FORMS, if variant == Variant::Community { COMMUNITY_FORMS } else { &[] }].concat();
    let query = select(HEADS).prop_map(String::from).prop_recursive(6, 24, 2, move |inner| {
        (select(forms.clone()), vec(inner, 3)).prop_map(|(form, parts)| {
            parts.iter().fold(form.into(), |form: String, part| form.replacen('#', part, 1))
        })
    });
    (Just(variant), query)
}

const VARIANTS: &[Variant] = &[Variant::Standard, Variant::Py, Variant::Community];

const SCRAPS: &[&str] = &[
    "a",
    "é",
    "1",
    "-",
    ".",
    "*",
    "@",
    "$",
    "[",
    "]",
    "[?",
    "(",
    ")",
    "{",
    "}",
    ":",
    ",",
    "|",
    "&",
    "!",
    "=",
    "<",
    "'",
    "\"",
    "`",
    "\\",
    "“",
    " ",
    "\n",
    "\u{a0}",
    "not ",
    "abs(",
    "sort_by(",
    "let $a = ",
    " in ",
    "?",
    "×",
    "$a",
];

proptest! {
    #![proptest_config(seeded(4000, 7))]

    #[test]
    fn printing_keeps_the_program_and_no_spare_parentheses(
        (variant, query) in prop_oneof![query(Variant::Standard), query(Variant::Py), query(Variant::Community)],
    ) {
        let program = parse_as(variant, &query).unwrap();
        let printed = variant.print(&program).unwrap();
        prop_assert_eq!(&parse_as(variant, &printed).unwrap(), &program, "{}", printed);

        // Parentheses that only another engine needs are not spare, nor are those that show where a `let` ends.
        let readings = |text: &str| [variant, Variant::Py].map(|reader| parse_as(reader, text).ok());

        let mut open = Vec::new();
        for (at, bracket) in printed.match_indices(['(', ')']) {
            if bracket == "(" {
                open.push(at);
            } else if let Some(start) = open.pop().filter(|&start| !printed[start..].starts_with("(let ")) {
                let without = [&printed[..start], &printed[start + 1..at], &printed[at + 1..]].join(" ");
                prop_assert!(readings(&without) != readings(&printed), "{printed}");
            }
        }
    }

    #[test]
    fn any_text_parses_or_has_a_place_at_fault(variant in select(VARIANTS), scraps in vec(select(SCRAPS), 0..9)) {
        let text = scraps.concat();
        let errors = parse_as(variant, &text).map_or_else(|error| vec![error], |program| variant.hints(&text, &program));
        for error in errors {
            prop_assert!(text.get(error.span().unwrap().range()).is_some());
        }
    }
}
