//! What each side of a combined query keeps to itself, and the strict option.

use polyq::Dialect::{Expr, JmesPath, JsonFilter};
use polyq::{Code, Dialect, Limits, Options, Query};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;
use serde_json::json;

use crate::generate::config;
use crate::{outcome, parse};

fn with(text: &str, options: &Options) -> Query {
    Query::parse_with(Expr, text, options).unwrap()
}

fn of_tenant(tenant: i64) -> Options {
    Options::default().function("tenant", move |_| Ok(tenant.into()))
}

/// Queries whose answers depend on one part of their options, under options that differ in each.
fn sides() -> impl Strategy<Value = Query> {
    let texts = [
        "tenant == ext::tenant()",
        "formula.outer",
        "formula.sometimes == null",
        "today() == date(day)",
        "now().hour == hour",
        "hour / (tenant - 7) > 1",
        "tenant > 7",
    ];
    let options =
        (select(&[None, Some(7), Some(8)][..]), select(&["UTC", "+14:00"][..]), 1..3, 0..2, any::<bool>());
    (select(texts.to_vec()), options).prop_filter_map(
        "refused by strictness",
        |(text, (tenant, zone, day, formulas, strict))| {
            let options =
                tenant.map_or_else(Options::default, of_tenant).timezone(zone).unwrap().strict(strict);
            let options = options
                .now_at(&format!("2026-03-0{day}T12:00:00Z"))
                .unwrap()
                .formula("outer", "formula.inner");
            let options = match formulas {
                0 => options.formula("inner", "tenant == 7").formula("sometimes", "1"),
                _ => options.formula("inner", "now().hour == hour"),
            };
            Query::parse_with(Expr, text, &options).ok()
        },
    )
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn each_side_answers_as_it_does_alone(
        sides in vec(sides(), 4),
        (tenant, day, hour) in (7..9, 1..4, select(&[2, 12][..])),
    ) {
        let record = json!({"tenant": tenant, "day": format!("2026-03-0{day}"), "hour": hour});
        let holds = |query: &Query| query.matches(&record).map_err(|error| error.code());
        let [a, b, c, d] = &sides[..] else { unreachable!() };
        let whole = a.and(&b.not().unwrap()).unwrap().or(&c.and(d).unwrap()).unwrap();
        let expected = (|| Ok(holds(a)? && !holds(b)? || holds(c)? && holds(d)?))();
        prop_assert_eq!(holds(&whole), expected);
        let stored = serde_json::from_value(json!(whole.program())).unwrap();
        prop_assert_eq!(holds(&Query::from_program(stored, whole.options()).unwrap()), expected);
    }
}

#[test]
fn a_side_cannot_call_or_learn_of_the_functions_of_another() {
    let ours = with("tenant == ext::tenant()", &of_tenant(7));
    let query = ours.and(&parse(Expr, "ext::tenant() == 7 || ext::tenent() == 7")).unwrap();
    let mut run = query.run();
    assert!(!run.matches(&json!({"tenant": 7})).unwrap());
    let warnings = run.warnings();
    assert_eq!(Vec::from_iter(warnings.iter().map(polyq::Error::code)), [Code::UnknownFunction; 2]);
    assert!(!warnings[1].help().unwrap().contains("tenant"));
}

#[test]
fn sides_that_differ_cannot_be_loaded_under_one_set_of_options() {
    let is_tenant = |options| with("tenant == ext::tenant()", options);
    let (seven, eight) = (of_tenant(7), of_tenant(8));
    let load = |query: Query| Query::from_program(query.program().clone(), &seven);
    assert_eq!(
        load(is_tenant(&seven).and(&is_tenant(&eight)).unwrap()).unwrap_err().code(),
        Code::InvalidValue
    );
    let agreeing = Query::all(&[parse(JsonFilter, "{}"), is_tenant(&seven), is_tenant(&seven)]).unwrap();
    assert!(load(agreeing).unwrap().matches(&json!({"tenant": 7})).unwrap());
}

#[test]
fn a_translation_keeps_each_side_or_is_refused() {
    let side = |body, options: Options| with("formula.f", &options.formula("f", body));
    let renamed = side("a == 1", Options::default()).and(&side("b == 2", Options::default())).unwrap();
    let functions =
        side("a == ext::tenant()", of_tenant(7)).and(&side("b == ext::tenant()", of_tenant(8))).unwrap();
    for (query, expected) in [(renamed, json!({"a": 1, "b": 2})), (functions, json!({"a": 7, "b": 8}))] {
        let records = json!([{"a": 1, "b": 1}, {"a": 1, "b": 2}, {"a": 7, "b": 7}, {"a": 7, "b": 8}]);
        assert_eq!(json!(query.select(&records).unwrap()), json!([expected]));
        for &dialect in Dialect::ALL {
            match query.translate(dialect) {
                Ok(text) => assert_eq!(
                    json!(parse(dialect, &text).select(&records).unwrap()),
                    json!([expected]),
                    "{text}"
                ),
                Err(error) => assert_eq!(error.code(), Code::Untranslatable),
            }
        }
    }
}

#[rstest]
#[case(|limits: &mut Limits| limits.value_bytes = 1 << 20)]
#[case(|limits: &mut Limits| (limits.steps, limits.steps_per_value) = (1000, 0))]
fn the_stricter_limit_holds_on_either_side(#[case] lower: fn(&mut Limits)) {
    let mut limits = Limits::default();
    lower(&mut limits);
    let (large, limited) =
        (parse(Expr, "'ab'.repeat(1000).repeat(1000)"), with("true", &Options::default().limits(limits)));
    assert!(large.matches(&json!({})).unwrap());
    for query in [large.and(&limited), limited.and(&large)] {
        assert_eq!(query.unwrap().matches(&json!({})).unwrap_err().code(), Code::LimitExceeded);
    }
}

#[rstest]
#[case(Expr, "!(n / 0)", Code::InvalidType)]
#[case(Expr, "!(n < 'a')", Code::InvalidType)]
#[case(Expr, "!n.lower()", Code::InvalidType)]
#[case(Expr, "n.days == null", Code::InvalidType)]
#[case(Expr, "!text.matches('(')", Code::InvalidValue)]
#[case(Expr, "!ext::broken()", Code::InvalidValue)]
#[case(Expr, "!ext::blocked(n)", Code::UnknownFunction)]
#[case(Expr, "!formula.blocked", Code::InvalidValue)]
#[case(JmesPath, "!(text < 'a')", Code::InvalidType)]
fn strictness_makes_an_error_of_a_null_with_a_warning(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] code: Code,
) {
    let (options, record) =
        (Options::default().function("broken", |_| Err("down".into())), json!({"n": 1, "text": "b"}));
    assert_eq!(outcome(dialect, text, &options, &record).unwrap(), "true");
    let query = Query::parse_with(dialect, text, &options.strict(true));
    assert_eq!(query.is_err(), text.contains("blocked"));
    let error = query.and_then(|query| query.matches(&record)).unwrap_err();
    assert_eq!((error.code(), error.is_warning(), error.position().is_some()), (code, false, true));
}

#[test]
fn strictness_lets_a_missing_field_be_null() {
    let strict = Options::default().strict(true);
    assert_eq!(outcome(Expr, "[a.b, a < 1, a.lower()]", &strict, &json!({})).unwrap(), "[null,null,null]");
}

#[test]
fn the_options_of_a_combination_serve_a_new_query() {
    let is_tenant = |options: &Options| with("tenant == ext::tenant()", options);
    let either = is_tenant(&of_tenant(7)).or(&is_tenant(&of_tenant(8))).unwrap();
    let ninth = is_tenant(&either.options().clone().function("tenant", |_| Ok(9.into())));
    assert!(either.or(&ninth).unwrap().matches(&json!({"tenant": 9})).unwrap());
}
