use polyq_core::Reads;
use polyq_formats::Format::{self, Json, Jsonc, Toml, Yaml};
use polyq_formats::plumbing::{Scan, Shape};
use polyq_formats::{Input, ReadOptions};
use polyq_ir::{Expr, Kind, Program, Span, Step};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::{Value, json};

use crate::stream::{damaged, value};
use crate::support::{scanned, seeded, settings, trickle};

fn paging(path: &[&str], chunk_bytes: usize, threads: usize) -> Scan {
    let mut scan = settings(chunk_bytes, threads, true);
    (scan.path, scan.marks_ends) = (path.iter().map(ToString::to_string).collect(), true);
    scan
}

fn pages(text: &str, format: Format, path: &[&str]) -> String {
    scanned(Input::bytes(text).format(format), Shape::Pages, &paging(path, 1 << 18, 1))
}

#[rstest]
#[case("[1,2][][[3]] 4 {\"a\":[5]}", "1 2 | | [3] | =4 ={\"a\":[5]}")]
#[case("[1,x,2]\n[3]\n{}", "1 !1 | 3 | ={}")]
#[case("[1,2\n{}\n{}\n", "1 2 !2 | ={} ={}")]
#[case("[INFO] up\n{}\n[WARN] slow\nprose\n[1]", "!1 | ={} !3 | !4 1 |")]
#[case("[\n  1,\n  x,\n  y,\n  {\n    \"a\": z\n  },\n  2\n]\n[3]", "1 !3 !4 !6 2 | 3 |")]
#[case("[\n{},\n{x},\n{}\n{}\n]\n[1]", "{} !3 {} !5 {} | 1 |")]
#[case("[1][2,", "1 | 2 !1")]
fn lists_are_split_and_faults_passed(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(pages(text, Json, &[]), expected);
}

#[rstest]
#[case(Json, r#"{"n":[0],"a":{"b":[1,2],"c":{}},"z":[0]} {"a":{"b":[]}}"#, "1 2 | |")]
#[case(Json, r#"{"a":{"b":3}} {"a":[]} [1] {}"#, r#"={"a":{"b":3}} ={"a":[]} =[1] ={}"#)]
#[case(Json, r#"{"a":{"b":[1]},"\u0061":{"b":[2],"b":[3]}} {"a":{"b":[1]},"a":0}"#, r#"3 | ={"a":0}"#)]
#[case(Json, "{\"a\":{\"b\":[1],\"c\":x}}\n{\"a\":{\"b\":[2]}", "1 !1 | 2 !2")]
#[case(Jsonc, "{/**/\"a\":{\"b\"//\n:[1,/**/],},}", "1 |")]
#[case(Yaml, "a: {b: [1]}\n---\na: 2", "1 | ={\"a\":2}")]
#[case(Toml, "a.b = [1, 2]", "1 2 |")]
fn a_path_leads_to_the_list(#[case] format: Format, #[case] text: &str, #[case] expected: &str) {
    assert_eq!(pages(text, format, &["a", "b"]), expected);
}

#[test]
fn the_key_of_a_large_list_may_not_come_again() {
    let text = format!("{{\"a\":[{}1],\n\"a\":[2]}}", " ".repeat(1 << 20));
    assert_eq!(pages(&text, Json, &["a"]), "1 !2");
}

#[rstest]
#[case(
    "Starting\n[INFO] up\n{\"a\":1} took 3s\n{main} x\n12\n[1]\ncaf\u{e9} {\"a\":2}\n {\n\"a\":3}",
    r#"={"a":1} ={"a":3}"#
)]
#[case("{\"a\":1}\n{\"a\":\nbye\n{}", r#"={"a":1} !3 ={}"#)]
#[case("[\n {\"a\":1}]", r#"{"a":1} |"#)]
fn a_log_s_text_is_skipped(#[case] text: &str, #[case] expected: &str, #[values(1, 100)] bytes: usize) {
    let mut options = ReadOptions::default();
    options.skip_text = true;
    assert_eq!(
        scanned(trickle(text.as_bytes(), bytes).options(&options), Shape::Pages, &paging(&[], bytes, 2)),
        expected
    );
}

#[rstest]
fn any_number_of_members_can_be_read_and_repeated(
    #[values(1, 16, 17, 70)] count: usize,
    #[values(1, 2)] times: usize,
) {
    let keys = || (0..count).map(|n| format!("k{n}"));
    let paths = keys().map(|key| Expr::path(vec![Step::key("a"), Step::key(key)], Span::default()));
    let mut scan = settings(1 << 18, 1, false);
    scan.reads = Reads::of(&Program::filter(Expr::new(Kind::List(paths.collect()), Span::default())));
    let members = |value| keys().map(|key| format!("\"{key}\":{value}")).collect::<Vec<_>>().join(",");
    let text =
        format!("{{\"a\":{{{},\"unread\":0}}}}", (1..=times).map(members).collect::<Vec<_>>().join(","));
    let built = scanned(Input::bytes(&text).format(Json), Shape::Stream, &scan);
    assert_eq!(built, format!("={{\"a\":{{{}}}}}", members(times)));
}

/// What is left of a value when only `a.b` is read.
fn cut_down(value: &Value, keys: &[&str]) -> Value {
    match (value, keys) {
        (Value::Object(members), [key, rest @ ..]) => {
            members.get(*key).map_or(json!({}), |member| json!({ *key: cut_down(member, rest) }))
        }
        (Value::Array(items), [_, ..]) => items.iter().map(|item| cut_down(item, keys)).collect(),
        _ => value.clone(),
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn chunks_and_threads_change_no_page(
        texts in prop::collection::vec(damaged(), 1..3),
        format in prop::sample::select(&[Json, Jsonc, Format::Json5][..]),
        has_path in any::<bool>(),
        (chunk_bytes, read_bytes, threads) in (1..200_usize, 1..40_usize, 1..4_usize),
    ) {
        let wrap = |text: &String| if has_path { format!("{{\"b\": 1, \"a\": {text}, \"c\": [2]}}\n") } else { text.clone() };
        let (text, path): (String, &[&str]) = (texts.iter().map(wrap).collect(), if has_path { &["a"] } else { &[] });
        let (whole, scan) = (pages(&text, format, path), paging(path, chunk_bytes, threads));
        prop_assert_eq!(&scanned(trickle(text.as_bytes(), read_bytes).format(format), Shape::Pages, &scan), &whole);
    }

    #[test]
    fn only_what_is_read_is_built(value in value(), padding in 0..64_usize, is_escaped in any::<bool>()) {
        let mut scan = settings(1 << 18, 1, false);
        scan.reads = Reads::of(&Program::filter(Expr::path(vec![Step::key("a"), Step::key("b")], Span::default())));
        let text = format!("{value:#}").replacen('\n', &" ".repeat(padding), 1);
        let text = if is_escaped { text.replace("\"b\":", "\"\\u0062\" :") } else { text };
        let built = scanned(Input::bytes(&text).format(Json), Shape::Stream, &scan);
        prop_assert_eq!(built, format!("={}", cut_down(&value, &["a", "b"])));
    }
}
