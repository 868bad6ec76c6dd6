//! `Serialize` types, slices, maps and iterators as documents.

use std::collections::BTreeMap;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use polyq::Dialect::{Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Data, Dialect, Limits, Options, Query};
use rstest::rstest;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

#[derive(Serialize)]
enum State {
    Open,
    Blocked(u32),
    Between(u8, u8),
    Done { by: String, on: Option<char> },
}

#[derive(Serialize)]
struct Id(u128);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Task {
    task_id: Id,
    state: State,
    history: Vec<State>,
    ratio: f32,
    undefined: f64,
    by_year: BTreeMap<u16, (bool, ())>,
    #[serde(skip_serializing_if = "Option::is_none")]
    owner: Option<String>,
    #[serde(flatten)]
    extra: Value,
}

fn task(state: State) -> Task {
    Task {
        task_id: Id(7),
        state,
        history: vec![State::Open, State::Blocked(3), State::Between(1, 2)],
        ratio: 0.1,
        undefined: f64::NAN,
        by_year: BTreeMap::from([(2026, (true, ()))]),
        owner: None,
        extra: json!({"name": {"component": "button", "length": 4.5}}),
    }
}

#[rstest]
fn a_value_gives_the_answers_of_its_json(
    #[values(
        (Expr, "[taskId, ratio == 0.1, undefined, exists(owner), name.length]"),
        (Expr, "[state.Done.by, state.Blocked, state.Between[1], state == 'Open', state.length]"),
        (Expr, "history.map(value.Blocked)"),
        (JmesPath, "byYear.\"2026\""),
        (JmesPath, "[state.*, sort(keys(@)), history]"),
        (JsonFilter, r#"{"byYear.2026.0": true, "state": {"$contains": "Done"}}"#),
        (Tokens, "component=button"),
        (Kql, "state >> by")
    )]
    query: (Dialect, &str),
    #[values(State::Open, State::Blocked(3), State::Between(1, 2), State::Done { by: "al".into(), on: Some('x') })]
    state: State,
) {
    let (query, task) = (Query::parse(query.0, query.1).unwrap(), task(state));
    let json: Value = serde_json::to_string(&task).unwrap().parse().unwrap();
    assert_eq!(query.eval_serialized(&task).unwrap(), query.eval(&json).unwrap().to_data());
    assert_eq!(query.matches_serialized(&task).unwrap(), query.matches(&json).unwrap());
    assert_eq!(polyq::to_data(&task).unwrap(), Data::from(json));
}

struct Broken;

impl Serialize for Broken {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom("it is broken"))
    }
}

#[test]
fn a_field_that_is_not_read_is_not_serialized() {
    #[derive(Serialize)]
    struct Record<T> {
        fine: T,
        broken: Broken,
    }
    let record = Record { fine: Record { fine: 1, broken: Broken }, broken: Broken };
    let matches = |text| Query::parse(Expr, text).unwrap().matches_serialized(&record);
    assert!(matches("fine.fine == 1").unwrap());
    let error = matches("fine.broken == 1").unwrap_err();
    assert!(error.code() == Code::InvalidDocument && error.message().ends_with("it is broken"));

    let query = Query::parse(JmesPath, "[?fine.fine == `1`]").unwrap();
    assert!(query.filter_serialized([&record]).next().unwrap().is_ok());
}

#[test]
fn what_json_cannot_hold_is_an_error() {
    struct Endless;
    impl Serialize for Endless {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            [Endless].serialize(serializer)
        }
    }
    assert_eq!(polyq::to_data(&Endless).unwrap_err().code(), Code::LimitExceeded);
    assert_eq!(polyq::to_data(&BTreeMap::from([((1, 2), 3)])).unwrap_err().code(), Code::InvalidDocument);
}

#[rstest]
#[case(Expr, "n > 1")]
#[case(JsonFilter, r#"{"n": {"$gt": 1}}"#)]
#[case(JmesPath, "[?n > `1`]")]
#[case(Kql, "top() > [n > 1]")]
fn collections_of_records_need_no_wrapping(#[case] dialect: Dialect, #[case] text: &str) {
    let query = Query::parse(dialect, text).unwrap();
    let array = [json!({"n": 1}), json!({"n": 2}), json!({"n": 3})];
    let (vector, expected) = (array.to_vec(), [&array[1], &array[2]]);
    for found in [query.select(&array), query.select(&vector), query.select(&vector[..])] {
        assert!(found.unwrap().iter().map(|found| found.as_node().unwrap().as_value().unwrap()).eq(expected));
    }
    let maps: Vec<_> = array.iter().map(|record| record.as_object().unwrap().clone()).collect();
    assert_eq!(query.select(&maps).unwrap()[0].as_node().unwrap().as_map(), Some(&maps[1]));
    assert_eq!(query.filter(&maps).map(Result::unwrap).collect::<Vec<_>>(), [&maps[1], &maps[2]]);
    assert!(query.filter(&array).map(Result::unwrap).eq(expected));
    assert!(query.filter_serialized(&array).map(Result::unwrap).eq(expected));
}

#[test]
fn a_query_that_is_no_filter_says_so_once() {
    let (query, records) = (Query::parse(JmesPath, "[0]").unwrap(), [json!(1), json!(2)]);
    let outcomes: Vec<_> = query.filter(&records).map(|kept| kept.map_err(|error| error.code())).collect();
    assert_eq!(outcomes, [Err(Code::InvalidValue)]);
}

#[test]
fn the_records_of_an_iterator_share_one_budget() {
    let mut limits = Limits::default();
    (limits.steps, limits.steps_per_value) = (2000, 0);
    let query =
        Query::parse_with(Expr, "items.map(value * 2).length > 0", &Options::default().limits(limits));
    let (query, record) = (query.unwrap(), json!({"items": vec![1; 50]}));
    let outcomes: Vec<_> =
        query.filter(vec![&record; 1000]).map(|kept| kept.map_err(|error| error.code())).collect();
    assert_eq!((outcomes[0], outcomes[999]), (Ok(&record), Err(Code::LimitExceeded)));
}

#[test]
fn a_run_and_a_filter_can_be_held_across_an_await() {
    fn finish(future: impl Future<Output = usize> + Send) -> Poll<usize> {
        pin!(future).poll(&mut Context::from_waker(Waker::noop()))
    }
    let (query, records) = (Query::parse(Expr, "n > 1").unwrap(), [json!({"n": 2}), json!({"n": "two"})]);
    let request = async {
        let (mut run, kept) = (query.run(), query.filter_serialized(&records));
        let found = run.select(&records).unwrap();
        std::future::ready(()).await;
        found.len() + run.warnings().len() + kept.count()
    };
    assert_eq!(finish(request), Poll::Ready(3));
}

#[rstest]
#[case(Expr, "a.b > 1 && a.c[0] == d", &["a.b", "a.c", "d"])]
#[case(JmesPath, "[?a.b > `1`]", &["a.b"])]
#[case(JmesPath, "keys(@)", &[""])]
#[case(Kql, "top() > [n > 1]", &["n"])]
#[case(Tokens, "state=hover", &["name.state"])]
#[case(JsonFilter, "{}", &[])]
fn a_query_says_which_fields_it_reads(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] expected: &[&str],
) {
    let fields = Query::parse(dialect, text).unwrap().fields();
    assert_eq!(fields.iter().map(|path| path.join(".")).collect::<Vec<_>>(), expected);
}
