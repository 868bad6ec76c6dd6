//! PostgreSQL: the tests that can be written with `@>`, which a GIN index serves.

use polyq_ir::{Data, Step};
use polyq_translate::{Check, Predicate, Tree, Type, Types};

use super::postgres::{self, jsonb, spellings};
use super::scalars::LISTED;
use crate::logic;
use crate::params::{Params, is_plain};

/// PostgreSQL compares each row that the index finds with the values one by one. For a longer set
/// that can cost more than scanning the table with a hash of the set.
const MAX_INDEXED: usize = 4096;

/// Equality of a value or of a list's item with scalars, under a path of keys.
pub(super) fn check(root: &str, check: &Check, params: &mut Params) -> Option<Tree<String>> {
    let keys = check.path.iter().map(|step| match step {
        Step::Key(key) if !key.contains('\0') => Some(key.as_str()),
        _ => None,
    });
    let keys = keys.collect::<Option<Vec<_>>>()?;
    let (as_itself, as_item) = match &check.test {
        Predicate::In(values) => (values.as_slice(), &[][..]),
        Predicate::ItselfOrItem(test) if let Predicate::In(values) = &**test => (&values[..], &values[..]),
        test => (&[][..], test.wanted_items()?),
    };
    let is_contained = |value: &Data| Type::of(value).is_scalar() && *value != Data::Null;
    let count = as_itself.len().max(as_item.len());
    // At the top, `@>` also finds a scalar in a list.
    let is_ambiguous = keys.is_empty() && !as_itself.is_empty();
    if is_ambiguous || count > MAX_INDEXED || !as_itself.iter().chain(as_item).all(is_contained) {
        return None;
    }
    let in_lists = spellings(as_item).ok()?.into_iter().map(|value| Data::list([value]));
    let wrapped = |value| keys.iter().rfold(value, |inner, key| Data::object([(*key, inner)]));
    let documents: Vec<_> = spellings(as_itself).ok()?.into_iter().chain(in_lists).map(wrapped).collect();
    let found = match documents.as_slice() {
        [] => return None,
        [only] => format!("{root} @> {}", jsonb(only, params)),
        few if count <= LISTED => {
            let each = few.iter().map(|document| format!("{root} @> {}", jsonb(document, params)));
            format!("({})", each.collect::<Vec<_>>().join(" OR "))
        }
        _ => {
            let documents = jsonb(&Data::list(documents), params);
            let any = format!("{root} @> ANY (ARRAY(SELECT jsonb_array_elements({documents})))");
            format!("{} AND {any}", hashed(root, check, as_item.is_empty(), params)?)
        }
    };
    let found = Tree::Leaf(format!("({found} AND {root} IS NOT NULL)"));
    match &check.test {
        Predicate::Contains { part, within } if *within != Type::List.into() => {
            let others = outside_lists(root, check, part, *within & !Types::from(Type::List), params)?;
            Some(Tree::any([found, others]))
        }
        _ => Some(found),
    }
}

/// The same test by a hash of the set. Without an index it rejects most rows before `@> ANY` would
/// compare them with every value. `IS TRUE` keeps the planner from making it a join, which runs last.
fn hashed(root: &str, check: &Check, is_scalar: bool, params: &mut Params) -> Option<String> {
    let in_set = |test| Check { test, ..check.clone() };
    let tests = match &check.test {
        test if is_scalar => vec![in_set(test.clone())],
        Predicate::ItselfOrItem(test) => {
            vec![in_set((**test).clone()), in_set(Predicate::Item(Box::new(check.of_item((**test).clone()))))]
        }
        _ => vec![check.clone()],
    };
    let each = tests.iter().map(|check| postgres::check(root, check, params).ok());
    Some(format!("{} IS TRUE", logic::sql(&Tree::any(each.collect::<Option<Vec<_>>>()?))))
}

/// `contains` of a string or an object, which `@>` cannot test. The type test stands outside any
/// `CASE` so that an index on it serves. If few records have the key, the GIN index serves `?`.
fn outside_lists(
    root: &str,
    check: &Check,
    part: &Data,
    within: Types,
    params: &mut Params,
) -> Option<Tree<String>> {
    let test =
        check.containing(part, within).lower_part(|check| postgres::check(root, check, params)).ok()?;
    let types = Vec::from_iter(within.iter().map(|each| format!("'{}'", each.name()))).join(", ");
    let has_key = match check.path.first() {
        Some(Step::Key(key)) if is_plain(key) => format!("{root} ? '{key}' AND "),
        _ => String::new(),
    };
    let value = postgres::value_at(root, &check.path, params).ok()?;
    Some(Tree::Leaf(format!("({has_key}jsonb_typeof({value}) IN ({types}) AND {})", logic::sql(&test))))
}
