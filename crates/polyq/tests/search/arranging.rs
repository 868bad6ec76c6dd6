//! Sorting, paging, groups, summaries and columns.

use polyq::{Arrangement, Code, Data, Dialect, Direction, Input, Options, Query};
use proptest::prelude::*;
use rstest::rstest;

use crate::support::config;

fn arranged(arrangement: &Arrangement, text: &str) -> (String, Vec<String>) {
    let options = Options::default().timezone("UTC").unwrap();
    let query = Query::parse_with(Dialect::JsonFilter, "{}", &options).unwrap();
    let mut search = query.search().explain_empty(true).arrange(arrangement).unwrap();
    let results = Data::list(search.collect(Input::bytes(text).named("a.yaml")).unwrap()).to_string();
    (
        results,
        search
            .warnings()
            .iter()
            .map(|warning| format!("{warning}; {}", warning.help().unwrap_or_default()))
            .collect(),
    )
}

/// Records whose field `v` has these values.
fn records(values: &str) -> String {
    values.split(" | ").map(|value| format!("- {{v: {value}}}\n")).collect()
}

#[test]
fn values_order_by_type_and_missing_ones_come_last() {
    let sorted = "false | true | -.inf | 9007199254740992.0 | 9007199254740993 | 2024-01-01T09:00:00+10:00 | 2024-01-01 | \
                  2024-01-01T00:00:01Z | '10' | '9' | Z | a | é | [] | [1, 2] | [2] | {a: 1}";
    let values: Vec<_> = sorted.split(" | ").collect();
    let ranked = |(rank, value): (usize, &&str)| format!("- {{rank: {rank}, v: {value}}}\n");
    let text = format!(
        "- {{rank: null}}\n- {{v: .nan}}\n{}",
        values.iter().enumerate().rev().map(ranked).collect::<String>()
    );
    let ranks = |direction| arranged(&Arrangement::default().sort("v", direction).pick("rank"), &text).0;
    let expected = |ranks: Vec<usize>| {
        Data::list(ranks.into_iter().map(Data::from).chain([Data::Null, Data::Null])).to_string()
    };
    assert_eq!(ranks(Direction::Ascending), expected((0..values.len()).collect()));
    assert_eq!(ranks(Direction::Descending), expected((0..values.len()).rev().collect()));
}

proptest! {
    #![proptest_config(config(12))]

    /// The records are wide enough for several threads and many batches.
    #[test]
    fn a_page_is_a_slice_of_the_stable_order(seed in 1..1000_usize, offset in 0..40_usize, limit in 1..40_usize, threads in 1..4_usize) {
        let key = |id: usize| (id * seed % 1009 % 13, id * id % 3);
        let text: String = (0..700).map(|id| format!("{{\"id\": {id}, \"a\": {}, \"b\": {}, \"pad\": \"{:2000}\"}}\n", key(id).0, key(id).1, "")).collect();
        let mut ids: Vec<_> = (0..700).collect();
        ids.sort_by_key(|&id| (std::cmp::Reverse(key(id).0), key(id).1));
        let page = Arrangement::default().parse_sort("a:desc").parse_sort("b").offset(offset as u64).limit(limit as u64).pick("id");
        let query = Query::parse(Dialect::Expr, "id >= 0").unwrap();
        let found = query.search().threads(threads).arrange(&page).unwrap().collect(Input::bytes(&text)).unwrap();
        prop_assert_eq!(found, ids[offset..][..limit].iter().map(|&id| Data::from(id)).collect::<Vec<_>>());
    }
}

#[rstest]
#[case("Average", "1 | 2 | null | ''", "1.5")]
#[case("MIN", "2 | 1.50 | 3", "1.50")]
#[case("max", "9007199254740992.0 | 9007199254740993", "9007199254740993")]
#[case("sum", "0.1 | 0.2 | 0.3", "0.6")]
#[case("sum", "null", "0")]
#[case("average", "null", "null")]
#[case("range", "-1 | 2.5 | 0", "3.5")]
#[case("range", "2024-01-02 | 2024-01-01", "86400000")]
#[case("median", "9 | 1 | 2", "2")]
#[case("median", "9 | 1 | 2 | 5", "3.5")]
#[case("stddev", "2 | 4 | 4 | 4 | 5 | 5 | 7 | 9", "2")]
#[case("earliest", "2024-01-01 | 2024-01-01T09:00:00+10:00", r#""2024-01-01T09:00:00+10:00""#)]
#[case("latest", "2024-01-01 | 2023-12-31", r#""2024-01-01""#)]
#[case("checked", "true | false | true | null", "2")]
#[case("unchecked", "true | false | true | null", "1")]
#[case("empty", "null | '' | [] | {} | 0 | false", "4")]
#[case("filled", "null | '' | [] | {} | 0 | false", "2")]
#[case("unique", "1 | 1.0 | '1' | null | {a: 1, b: 2} | {b: 2, a: 1}", "3")]
fn a_summary_passes_over_empty_values(#[case] function: &str, #[case] values: &str, #[case] expected: &str) {
    let summary = Arrangement::default().parse_summary(&format!("s = {function}(v)")).unwrap().pick("[s]");
    assert_eq!(arranged(&summary, &records(values)), (format!("[[{expected}]]"), Vec::new()));
}

#[test]
fn a_summary_names_what_it_left_out() {
    let (results, warnings) =
        arranged(&Arrangement::default().parse_summary("sum(v)").unwrap(), &records("1 | '2' | x"));
    assert_eq!(results, r#"[{"count":3,"sum(v)":1}]"#);
    assert!(warnings[0].contains(r#"left out 2 values such as "2""#), "{warnings:?}");
}

#[test]
fn groups_come_in_key_order_and_sort_by_their_own_members() {
    let text = records("{p: b} | {p: 1} | {} | {p: 1.0} | {p: a}");
    let groups = Arrangement::default().group_by("v.p");
    let expected =
        r#"[{"v.p":1,"count":2},{"v.p":"a","count":1},{"v.p":"b","count":1},{"v.p":null,"count":1}]"#;
    assert_eq!(arranged(&groups, &text).0, expected);
    assert_eq!(arranged(&groups.parse_sort("v.p:desc").limit(1), &text).0, r#"[{"v.p":"b","count":1}]"#);
}

#[test]
fn a_summary_of_nothing_is_one_object() {
    assert_eq!(
        arranged(&Arrangement::default().parse_summary("s = sum(v)").unwrap(), "[]").0,
        r#"[{"count":0,"s":0}]"#
    );
    assert_eq!(arranged(&Arrangement::default().group_by("v"), "[]").0, "[]");
}

#[rstest]
#[case(Dialect::Expr, "n", "a.json", "[0,\n{\"n\": 1}]", r#"[1,"/1",2]"#)]
#[case(Dialect::Expr, "n", "a.jsonl", "{}\n{\"n\": 1}", r#"[1,"/1",2]"#)]
#[case(Dialect::Expr, "n", "a.toml", "n = 1", r#"[null,"",1]"#)]
#[case(Dialect::JmesPath, "*.n", "a.yaml", "a/b:\n  n: 1", r#"["n","/a~1b/n",2]"#)]
#[case(Dialect::Kql, "port", "a.kdl", "web {\nport 80\n}", r#"["port","/web/port",2]"#)]
#[case(Dialect::JmesPath, "[*].{m: n}", "a.json", "[{\"n\": 1}]", "[null,null,1]")]
fn a_key_knows_where_its_match_lies(
    #[case] dialect: Dialect,
    #[case] query: &str,
    #[case] name: &str,
    #[case] text: &str,
    #[case] expected: &str,
) {
    let columns = Arrangement::default().parse_columns("at = [$key, $path, $line], $file");
    let query = Query::parse(dialect, query).unwrap();
    let rows = query.search().arrange(&columns).unwrap().collect(Input::bytes(text).named(name)).unwrap();
    assert_eq!(Data::list(rows).to_string(), format!(r#"[{{"at":{expected},"$file":"{name}"}}]"#));
}

#[rstest]
#[case(Arrangement::default().parse_sort("weihgt"), "the sort key `weihgt`: no match has the field `weihgt`; did you mean `weight`?")]
#[case(Arrangement::default().parse_columns("size"), "the column `size`: no match has the field `size`; there is `box.size`")]
#[case(Arrangement::default().group_by("Weight"), "did you mean `weight`?")]
#[case(Arrangement::default().pick("size"), "null for every match; no match has the field `size`\nthere is `box.size`")]
fn a_misspelt_key_gets_help(#[case] arrangement: Arrangement, #[case] expected: &str) {
    let (_, warnings) = arranged(&arrangement, "- {weight: 1, box: {size: 2}}");
    assert!(matches!(&warnings[..], [only] if only.contains(expected)), "{warnings:?}");
}

#[rstest]
#[case(Arrangement::default().parse_columns("a, a"), Code::InvalidValue)]
#[case(Arrangement::default().group_by("count"), Code::InvalidValue)]
#[case(Arrangement::default().parse_sort("a:down"), Code::Syntax)]
#[case(Arrangement::default().parse_columns("a,"), Code::Syntax)]
fn a_bad_arrangement_is_refused_before_any_input(#[case] arrangement: Arrangement, #[case] code: Code) {
    assert_eq!(
        Query::parse(Dialect::Expr, "true").unwrap().search().arrange(&arrangement).unwrap_err().code(),
        code
    );
}

#[test]
fn a_schema_limits_the_keys() {
    let schema = serde_json::from_str(r#"{"fields": {"n": {"type": "integer"}}}"#).unwrap();
    let query = Query::parse_with(Dialect::Expr, "n > 0", &Options::default().schema(schema)).unwrap();
    let run = |arrangement: Arrangement| {
        let found =
            query.search().arrange(&arrangement)?.collect(Input::bytes(r#"{"n": 1, "secret": 2}"#))?;
        Ok(Data::list(found).to_string())
    };
    let code = |outcome: polyq::Result<String>| outcome.unwrap_err().code();
    assert_eq!(run(Arrangement::default().parse_sort("n")).unwrap(), r#"[{"n":1}]"#);
    assert_eq!(run(Arrangement::default().parse_columns("$line")).unwrap(), r#"[{"$line":1}]"#);
    assert_eq!(
        run(Arrangement::default().group_by("n").parse_sort("count * 2")).unwrap(),
        r#"[{"n":1,"count":1}]"#
    );
    assert_eq!(code(run(Arrangement::default().parse_sort("secret"))), Code::UnknownField);
    assert_eq!(code(run(Arrangement::default().parse_summary("sum(secret)").unwrap())), Code::UnknownField);
}
