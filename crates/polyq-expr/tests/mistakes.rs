//! What a newcomer is told: the text that is underlined, the message and the help.

use polyq_expr::{Variant, hints, parse};
use polyq_ir::Limits;
use polyq_syntax::Bindings;
use polyq_testkit::report;

const MISTAKES: &[&str] = &[
    r#"status = "open""#,
    r#"status === "open""#,
    r#"status <> "done""#,
    "size => 3",
    r#"status == "open" and size > 3"#,
    r#"status = "open" OR size > 3"#,
    "done & urgent",
    "not done",
    "due is not null",
    "1 < size < 9",
    r#"status == "open" && "#,
    "size > ",
    "status == “open”",
    "status\u{a0}== 1",
    r#"tags.contains("urgent)"#,
    r#"status == "open && owner == "Ada""#,
    "(size > 3 || done",
    r#"["a", "b")"#,
    "size > 3)",
    r#"["a", "b",]"#,
    "status == in progress",
    "due date < today()",
    "due < today() + 7d",
    "ratio > .5",
    "status == `open`",
    r#"id.matches("^\d+\.md")"#,
    r"id.matches(/^\d+/)",
    "#project/alpha",
    "größe > 3",
    "$ref == 1",
    "tags.0",
    r#"author."first name""#,
    ".status == 1",
    "author?.name",
    "done ? 1 : 0",
    "1 + !done",
    "tags[0:2]",
    r#"status in ["a", "b"]"#,
    r#"title LIKE "%bug%""#,
    "SELECT * FROM notes",
    r#"{"age": {"$gt": 20}}"#,
    "done // finished",
    r#"file == "a.md""#,
    "formula > 3",
    "if == 1",
    r#"title.startswith("a")"#,
    r#"tags.includes("a")"#,
    "lenght(title)",
    r#"contains(tags, "a")"#,
    "size.number()",
    "sentiment(title)",
    "my::sentiment(title)",
    "if(done, 1)",
    "sizes.reduce(acc + value)",
    "title.slice()",
    "tags.contains(t => t == 1)",
    "tags.map(file => 1)",
    "tags.map((a, a) => 1)",
    "tags.map((a, b, c) => 1)",
    "[1, 2].mean()",
    "sizes.avg()",
    "link('a', 'b')",
    "",
];

const BASES_MISTAKES: &[&str] = &[
    "/^a/x.matches(title)",
    "/^a.matches(title)",
    r#"/"(/.matches(title) and done"#,
    r#"title matches "a""#,
    r#"not status == "done""#,
    r#"{"a": }"#,
    r#""\x41""#,
    "price.tofixed(2)",
    "price.round(1, 2)",
];

const SUSPICIOUS: &[&str] = &[
    "due-date < today()",
    "meta.last-seen-at == null",
    "!is-done",
    "first-name.lower()",
    "date(start-date)",
    "due < 2024-01-31",
    "file.mtme > now()",
    r#"this.file.status == "open""#,
    "done == True",
    "due < today",
    r#"note == "call back""#,
    "title.isEmpty",
    r#"tags.isType("array")"#,
    r#"ext.lower() == "md""#,
    r#"status == "open" || "blocked""#,
    "tags[-1]",
    "parent.asFile().path",
    "today() - due > 30",
];

/// One paragraph for each query's error, or else its only hint.
fn reports(variant: Variant, queries: &[&str]) -> String {
    let reports = queries.iter().map(|query| {
        let found = variant
            .parse(query, &Limits::default(), Bindings::NONE)
            .map_or_else(|error| vec![error], |program| variant.hints(query, &program));
        let [problem] = &found[..] else { panic!("{query}: {found:?}") };
        report(query, problem)
    });
    reports.collect()
}

#[test]
fn mistakes() {
    insta::assert_snapshot!(reports(Variant::Mdbase, MISTAKES));
}

#[test]
fn bases_mistakes() {
    insta::assert_snapshot!(reports(Variant::Bases, BASES_MISTAKES));
}

#[test]
fn suspicious() {
    insta::assert_snapshot!(reports(Variant::Mdbase, SUSPICIOUS));
}

#[rstest::rstest]
#[case("end - start > size-1")]
#[case("5-3")]
#[case("end-start")]
#[case("(today() - due) / 86400000 > 30 && now() - due > 0")]
#[case("price-cost > 3 && (end-start) / 2 < limit")]
#[case("due-today() < duration('3d')")]
#[case("file.properties.anything == this.anything")]
#[case("parent.asFile().file.basename")]
#[case("book.title == note.isEmpty")]
#[case("ext.slug(title) == ext::lower(title)")]
#[case(r#"nickname || "anonymous""#)]
fn a_sound_query_gets_no_hint(#[case] query: &str) {
    assert!(hints(query, &parse(query, &Limits::default()).unwrap()).is_empty());
}

#[rstest::rstest]
#[case("[1, 2].mean()")]
#[case("n.sqrt()")]
#[case("tags.isNotEmpty()")]
#[case("tags.notContains('a')")]
#[case("tags.some(value > 1)")]
#[case("'^a'.test(title)")]
#[case("title.substring(2, -1)")]
#[case("Math::abs(n)")]
#[case("size > 10kb")]
#[case("size > `20`")]
#[case("`first name` == 'Ada'")]
#[case("title == /a/")]
#[case("title.replace(/a+/, '')")]
#[case("/a/.matches(title)")]
#[case("title.matches(/a/i)")]
#[case(r"title == 'caf\u00e9'")]
#[case("a < b == c")]
#[case("a xor b")]
#[case("due before today")]
#[case("file == 'a.md'")]
fn a_query_with_no_sure_meaning_gets_no_correction(#[case] query: &str) {
    let error = parse(query, &Limits::default()).unwrap_err();
    assert!(!error.help().unwrap().contains("try "), "{}", error.help().unwrap());
}
