//! Each translation parses and selects the same records.

use polyq::Dialect::{self, Bases, Expr, JmesPath, JmesPathCommunity, JmesPathPy, JsonFilter, Kql, Tokens};
use polyq::{Code, Query, TranslateOptions};
use rstest::rstest;

use crate::filters::{Class, random, systematic};
use crate::records::Records;

/// The translation, once it is shown to be exact. `None` if it is refused, with a place.
fn exact(query: &Query, target: Dialect, options: &TranslateOptions, records: &Records) -> Option<Query> {
    let text = match query.translate_with(target, options) {
        Ok(text) => text,
        Err(error) => {
            assert_eq!(error.code(), Code::Untranslatable, "{query:?}");
            assert!(
                error.position().is_some() && !error.message().contains("once translated"),
                "{query:?}: {error}"
            );
            return None;
        }
    };
    let translation = Query::parse(target, &text).unwrap();
    let drops_null =
        [Some(target), query.dialect()].into_iter().flatten().any(|dialect| dialect.language() == JmesPath);
    let wrong =
        records.differences(&records.selected_by(query), &records.selected_by(&translation), drops_null);
    assert!(wrong.is_empty(), "{query:?}\n{text}\ndiffer on {wrong:#?}");
    Some(translation)
}

#[rstest]
fn basic_filters_always_translate(
    #[values(JsonFilter, Expr, JmesPath, JmesPathPy, JmesPathCommunity)] target: Dialect,
) {
    let records = Records::awkward(|_| true);
    let random = [JsonFilter, Expr, JmesPath, Bases, JmesPathPy, JmesPathCommunity]
        .map(|source| random(source, Class::Basic, 75));
    for query in random.concat().iter().chain(&systematic(Class::Basic)) {
        let translation = exact(query, target, &TranslateOptions::default(), &records);
        assert!(translation.is_some(), "{query:?}: {:?}", query.translate(target));
    }
}

#[rstest]
fn any_filter_is_exact_or_refused(
    #[values(Tokens, Kql, JmesPath, JsonFilter, Expr, Bases, JmesPathPy, JmesPathCommunity)] target: Dialect,
    #[values(false, true)] scalar_fields: bool,
) {
    let options = TranslateOptions::default().scalar_fields(scalar_fields);
    let records = Records::awkward(|text| !(scalar_fields && has_list_field(text)));
    let sources = Dialect::ALL.iter().filter(|source| **source != target);
    let queries = sources.flat_map(|&source| random(source, Class::Any, 90)).chain(systematic(Class::Any));
    let mut round_trips = 0;
    for query in queries {
        let translation = exact(&query, target, &options, &records);
        let back = translation.and_then(|there| exact(&there, query.dialect()?, &options, &records));
        round_trips += usize::from(back.is_some());
    }
    assert!(round_trips >= 30, "only {round_trips} filters went there and back");
}

fn has_list_field(text: &str) -> bool {
    fn has_list(value: &serde_json::Value) -> bool {
        value.is_array() || value.as_object().is_some_and(|members| members.values().any(has_list))
    }
    has_list(&serde_json::from_str(text).unwrap())
}

#[rstest]
fn to_its_own_dialect_every_query_translates(
    #[values(Tokens, Kql, JmesPath, JsonFilter, Expr, Bases, JmesPathPy, JmesPathCommunity)] dialect: Dialect,
) {
    for query in random(dialect, Class::Any, 200) {
        let tidy = Query::parse(dialect, &query.translate(dialect).unwrap()).unwrap();
        assert_eq!(tidy.program(), query.program());
    }
}

#[test]
fn token_filters_always_translate_to_expr() {
    let (records, options) = (Records::awkward(|_| true), TranslateOptions::default());
    for query in random(Tokens, Class::Any, 100) {
        assert!(exact(&query, Expr, &options, &records).is_some(), "{query:?}");
    }
}
