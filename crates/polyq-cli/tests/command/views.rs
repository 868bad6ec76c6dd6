//! Saved queries: Obsidian's bases and mdbase's queries.

use rstest::rstest;

use crate::{Folder, Ran};

/// Runs the saved query `text`, whose file is called `name`, on a small library.
fn view(name: &str, text: &str, flags: &str) -> Ran {
    Folder::with(&[
        (".obsidian/app.json", "{}"),
        (
            "books/Dune.md",
            "---\nby: '[[Frank]]'\nprice: 12\ndue: 2026-03-01\ntags: sf, old\ntype: book\n---\n",
        ),
        (
            "books/Lathe.md",
            "---\nby: '[[ursula]]'\nprice: 9\ndue: 2026-05-01\ntags: [a b]\ntype: book\n---\n",
        ),
        ("books/Tombs.md", "---\nby: '[[people/Ursula|U]]'\nprice: 30\n---\nText"),
        ("people/Ursula.md", ""),
        ("cover.png", ""),
        (name, text),
    ])
    .run(&format!("view {name} --now 2026-04-01 {flags}"))
}

fn books(rest: &str, flags: &str) -> Ran {
    let formulas = "formulas: {late: today() - due, half: (price / 2).toFixed(2), broken: 1 +}";
    view(
        "b.base",
        &format!("filters: file.inFolder('books')\n{formulas}\nviews: [{{type: table, {rest}}}]"),
        flags,
    )
}

#[rstest]
#[case("sort: [{property: price, direction: DESC}], limit: 2", "Tombs\nDune\n")]
#[case("limit: 0", "Dune\nLathe\nTombs\n")]
#[case("filters: {not: [price > 20, price < 10]}, order: [note.price, by]", "12\tFrank\n")]
#[case("filters: formula.half > 5, sort: [formula.half], order: [formula.half]", "6.00\n15.00\n")]
#[case(
    "filters: file.hasTag('old') || file.tags.length == 0, order: [file.tags]",
    "[\"#sf\",\"#old\"]\n[]\n[]\n"
)]
fn a_base_filters_sorts_and_picks_columns(#[case] clauses: &str, #[case] expected: &str) {
    assert_eq!(books(clauses, "-o tsv").ok(), expected);
}

/// A member of the envelope.
fn member(ran: Ran, query: &str) -> String {
    Folder::empty().pipe(&ran.ok(), &format!("eval -d jmespath {query}")).ok().trim().to_owned()
}

#[rstest]
#[case::links_to_one_note("groupBy: by", "groups[].length(results)", "[1,2]")]
#[case::durations_in_the_same_words("groupBy: formula.late", "groups[].length(results)", "[1,1,1]")]
#[case("summaries: {by: Unique, formula.half: Average}", "summaries.*", "[2,8.5]")]
#[case("summaries: {due: Range, formula.late: Sum}", "summaries.*", r#"["2 months","a day"]"#)]
fn groups_and_summaries_go_by_what_values_mean(
    #[case] clauses: &str,
    #[case] query: &str,
    #[case] expected: &str,
) {
    assert_eq!(member(books(clauses, "-o json"), query), expected);
}

#[test]
fn a_broken_formula_stops_only_what_uses_it() {
    books("order: [formula.broken]", "").expect(2, "", "b.base:2:");
}

#[test]
fn csv_has_its_heading_without_rows() {
    assert_eq!(books("filters: price > 99, order: [file.name, price]", "-o csv").ok(), "file.name,price\r\n");
}

#[test]
fn an_empty_base_shows_every_file() {
    assert_eq!(view("b.base", "", "-o tsv").ok(), "b.base\nDune\nLathe\nTombs\ncover.png\nUrsula\n");
}

#[rstest]
#[case(
    "query: {types: [Book], order_by: [{field: price}]}",
    "results[].path",
    r#"["books/Lathe.md","books/Dune.md"]"#
)]
#[case(
    "{folder: books, order_by: [{field: due, direction: desc}], limit: 1}",
    "results[].path",
    r#"["books/Tombs.md"]"#
)]
#[case("{folder: books, limit: 1, offset: 1}", "meta.*", "[3,1,1,true]")]
#[case(
    "{where: price > 20, include_body: true, formulas: {x: price * 2}}",
    "results[0].[body,formulas.x]",
    r#"["Text",60]"#
)]
#[case(
    "{folder: books, summaries: {top: values.sort().reverse()}, property_summaries: {price: top}}",
    "summaries.price",
    "[30,12,9]"
)]
fn an_mdbase_query_gives_its_envelope(#[case] text: &str, #[case] query: &str, #[case] expected: &str) {
    assert_eq!(member(view("q.yaml", text, "-o json"), query), expected);
}

#[rstest]
#[case("limit: 1\nwhere: price >\n", "q.yaml:2:15")]
#[case("wher: price > 1", "did you mean `where`?")]
#[case("where: !done", "put the expression in quotes")]
fn an_error_points_into_the_yaml(#[case] text: &str, #[case] said: &str) {
    view("q.yaml", text, "").expect(2, "", said);
}

#[rstest]
#[case("folder: boks", "no note is in the folder `boks`")]
#[case("types: [bok]", "no note has the type `bok`")]
fn a_folder_or_type_that_is_nowhere_gets_a_warning(#[case] text: &str, #[case] said: &str) {
    view("q.yaml", text, "--strict").expect(3, "", said);
}
