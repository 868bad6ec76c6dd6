//! What is printed reads well and parses back, and no text makes the frontend panic.

use polyq_expr::{Variant, parse, print};
use polyq_ir::Truthiness::{ZeroIsFalse, ZeroIsTrue};
use polyq_ir::{
    Code, Data, Equality, Expr, Function, Kind, Limits, Mismatch, Program, Selection, Span, Step,
};
use polyq_syntax::Bindings;
use polyq_testkit::seeded;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;

fn program(query: &str) -> Option<Program> {
    parse(query, &Limits::default()).ok()
}

#[rstest]
#[case("(note['a'])['b'][0]=='c'", r#"a.b[0] == "c""#)]
#[case("!a<b", "!(a < b)")]
#[case("a==(!b)", "a == !b")]
#[case("((a+b)+(c*d))*-(e)", "(a + b + c * d) * -e")]
#[case("(-1.50).toString()", "(-1.50).toString()")]
#[case("note.file", r#"note["file"]"#)]
#[case("a['year'] + this['year'] + note.length()", r#"a["year"] + this.year + note.length()"#)]
#[case("exists('a-b')", r#"exists(note["a-b"])"#)]
#[case("a.containsAny(b) && a.containsAny(1)", "a.contains(b) && a.containsAny(1)")]
#[case("a.map((x)=>note.x+x)", "a.map(x => note.x + x)")]
#[case("(ext).trim() + ext.f(ext)", "note.ext.trim() + ext::f(ext)")]
#[case(r#""say \"hi\"\n""#, r#"'say "hi"\n'"#)]
fn prints_as_a_person_would(#[case] query: &str, #[case] expected: &str) {
    assert_eq!(print(&program(query).unwrap()).unwrap(), expected);
}

fn formula(query: &str) -> Option<Program> {
    Variant::Bases.parse(query, &Limits::default(), Bindings::NONE).ok()
}

#[rstest]
#[case("!a==b", "(!a) == b")]
#[case("a<b==c", "(a < b) == c")]
#[case("!!(a&&(b||c))", "a && (b || c)")]
#[case("if(a,1,null)", "if(a, 1)")]
#[case("file(this).name+file.file.ext", "this.file.name + file.file.ext")]
#[case("max(1,2)+min(a,b)+[a].min()", "max(1, 2) + min(a, b) + [a].min()")]
#[case("{a:1,'b':{c:d}}", r#"{"a": 1, "b": {"c": d}}"#)]
#[case(r"/[/]\//gi.matches(a.format('Do'))", r#"/[/]\//gi.matches(a.format("Do"))"#)]
#[case("list(tags).contains('a')&&random()<a['days']", r#"list(tags).contains("a") && random() < a["days"]"#)]
fn prints_a_formula_of_bases(#[case] query: &str, #[case] expected: &str) {
    assert_eq!(Variant::Bases.print(&formula(query).unwrap()).unwrap(), expected);
}

fn field(name: &str) -> Expr {
    Expr::path(vec![Step::key(name)], Span::default())
}

#[rstest]
#[case::truthy_zero(Kind::Not { operand: field("a"), truthiness: ZeroIsTrue })]
#[case::no_links(Kind::Equal { left: field("a"), right: field("b"), equality: Equality::Plain })]
#[case::fatal_mismatch(Kind::Call { function: Function::Lower, args: vec![field("a")], mismatch: Mismatch::Fail })]
#[case::link_in_a_set(Kind::In { value: field("a"), set: vec!["[[b]]".into()] })]
#[case::from_the_end(Kind::Path(vec![Step::Index(-1)]))]
#[case::object(Kind::Literal(Data::object([("a", Data::Null)])))]
#[case::unbound(Kind::Variable("a".into()))]
#[case::projection(Kind::Each(field("a")))]
fn refuses_what_it_cannot_say(#[case] kind: Kind) {
    let foreign = Program::new(Expr::new(kind, Span::default()), Selection::Records, ZeroIsFalse);
    assert_eq!(print(&foreign).unwrap_err().code(), Code::Untranslatable);
}

const HEADS: &[&str] = &[
    "a",
    "x",
    "value",
    "ext",
    "note",
    "note['if']",
    "note['b c']",
    "file.name",
    "file.properties",
    "this.a",
    "formula.f",
    "formula['f g']",
    "0",
    "1.50",
    "1e3",
    "null",
    "true",
    "'[[a]]'",
    r#"'\\"\'\n'"#,
    "[]",
    "now()",
];

/// Forms with holes, which are `$`. Some of their combinations are errors.
const FORMS: &[&str] = &[
    "$ ?? $",
    "$ || $",
    "$ && $",
    "$ == $",
    "($) != ($)",
    "($) < $",
    "$ + $",
    "$ - ($)",
    "($) * $",
    "$ % $",
    "!$",
    "-($)",
    "($)",
    "($).b",
    "$.year",
    "$['year']",
    "$[0]",
    "$[$]",
    "[$, $]",
    "if($, $, 1)",
    "exists($)",
    "default($, $)",
    "($).contains($)",
    "$.containsAny($)",
    "$.length()",
    "($).date()",
    "$.slice($, 1)",
    "$.map($)",
    "$.filter(x => $)",
    "$.reduce((a, x) => $, 0)",
    "$.map(() => $)",
    "ext::f($)",
];

const BASES_HEADS: &[&str] = &["file", "this", "this.file", "tags", "größe", "/[(/]\\//g", "{}", "random()"];

const BASES_FORMS: &[&str] = &[
    "$ < $ == a",
    "$ / $",
    "{a: $, 'b c': $}",
    "if($, $)",
    "min($, $)",
    "file($)",
    "list($)",
    "$.file",
    "$.days",
    "$.mean()",
    "$.lower()",
    "$.isType($)",
    "$.format($)",
    "$.linksTo($)",
];

fn query(heads: Vec<&'static str>, forms: Vec<&'static str>) -> impl Strategy<Value = String> {
    select(heads).prop_map(String::from).prop_recursive(5, 24, 2, move |inner| {
        (select(forms.clone()), inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replacen('$', &a, 1).replacen('$', &b, 1))
    })
}

/// `text` without one of its pairs of parentheses, for each pair that does not follow a `!`.
fn unwrapped(text: &str) -> impl Iterator<Item = String> {
    text.match_indices('(').filter(|(open, _)| !text[..*open].ends_with('!')).filter_map(|(open, _)| {
        let balanced =
            |end: &usize| text[open..*end].matches('(').count() == text[open..=*end].matches(')').count();
        let close = (open + 1..text.len()).find(balanced)?;
        Some(format!("{} {} {}", &text[..open], &text[open + 1..close], &text[close + 1..]))
    })
}

proptest! {
    #![proptest_config(seeded(1500, 11))]

    #[test]
    fn printing_keeps_the_program_and_no_spare_parentheses(query in query(HEADS.into(), FORMS.into())) {
        let parsed = program(&query);
        prop_assume!(parsed.is_some());
        let printed = print(parsed.as_ref().unwrap()).unwrap();
        prop_assert_eq!(&program(&printed), &parsed);
        prop_assert!(unwrapped(&printed).all(|shorter| program(&shorter) != parsed), "{printed}");
    }

    #[test]
    fn printing_keeps_a_formula_of_bases(query in query([HEADS, BASES_HEADS].concat(), [FORMS, BASES_FORMS].concat())) {
        let parsed = formula(&query);
        prop_assume!(parsed.is_some());
        let printed = Variant::Bases.print(parsed.as_ref().unwrap()).unwrap();
        prop_assert_eq!(formula(&printed), parsed, "{}", printed);
    }

    #[test]
    fn any_text_parses_or_has_a_place_at_fault(
        text in r#"(a|é|1|if|ext|formula|not |\.map\(|=>|::|[-+*/.,:?#$@!=<&|()\[\]{"'`\\“ \n\x{a0}]){0,9}"#,
        variant in select(&[Variant::Mdbase, Variant::Bases][..]),
    ) {
        match variant.parse(&text, &Limits::default(), Bindings::NONE) {
            Ok(program) => prop_assert!(variant.hints(&text, &program).iter().all(|hint| hint.help().is_some())),
            Err(error) => prop_assert!(text.get(error.span().unwrap().range()).is_some()),
        }
    }
}

#[rstest]
#[case::shared_arithmetic(Variant::Mdbase, Variant::Bases, "a * 2 > b.length", Some("a * 2 > b.length"))]
#[case::the_other_way(Variant::Bases, Variant::Mdbase, "!a == b - 1", Some("(!a) == b - 1"))]
#[case::another_meaning(Variant::Mdbase, Variant::Bases, "file.name == a", None)]
#[case::another_plus(Variant::Bases, Variant::Mdbase, "a + b == c", None)]
#[case::a_regex(Variant::Mdbase, Variant::Bases, "a.matches('x')", None)]
fn translates_between_the_variants_what_means_the_same(
    #[case] from: Variant,
    #[case] to: Variant,
    #[case] query: &str,
    #[case] expected: Option<&str>,
) {
    let program = from.parse(query, &Limits::default(), Bindings::NONE).unwrap();
    assert_eq!(to.translate(&program, Default::default()).ok().as_deref(), expected);
}
