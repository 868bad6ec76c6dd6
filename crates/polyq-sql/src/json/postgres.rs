//! PostgreSQL, over `jsonb`. A JSON parameter is text, and the clause casts it.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, FieldType, Number, Step};
use polyq_translate::{Check, Lowered, Predicate, Reason, Tree, Type};

use super::scalars::LISTED;
use crate::numbers::{EXACT_FLOATS, Large, is_below, plain};
use crate::params::Params;
use crate::refusals::{unknown_step, unsupported};
use crate::typed::Column;
use crate::{Engine, logic, text};

pub(super) fn check(root: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    let value = value_at(root, &check.path, params)?;
    let of_type = |wanted: Type, condition: Tree<String>| {
        let (name, condition) = (wanted.name(), logic::sql(&condition));
        Tree::Leaf(format!("CASE WHEN jsonb_typeof({value}) = '{name}' THEN {condition} ELSE FALSE END"))
    };
    let string = Column::computed(Engine::Postgres, format!("({value} #>> '{{}}')"), FieldType::String);
    let length = |of| match of {
        Type::String => format!("length({})", string.sql),
        Type::List => format!("jsonb_array_length({value})"),
        _ => format!("(SELECT count(*) FROM jsonb_object_keys({value}))"),
    };
    Ok(match &check.test {
        Predicate::Present => Tree::Leaf(format!("({value} IS NOT NULL)")),
        Predicate::Is(wanted) => {
            Tree::Leaf(format!("(coalesce(jsonb_typeof({value}), 'null') = '{}')", wanted.name()))
        }
        Predicate::In(values) => one_of(&value, spellings(values)?, params),
        Predicate::Order(comparison, Data::Number(bound)) => {
            of_type(Type::Number, Tree::Leaf(order(&value, *comparison, bound.get(), params)?))
        }
        test @ (Predicate::Order(..)
        | Predicate::Like(_)
        | Predicate::Lowercase(_)
        | Predicate::Date { .. }) => of_type(Type::String, string.test(test, params)?),
        Predicate::Size(of, count) => of_type(*of, Tree::Leaf(format!("{} = {count}", length(*of)))),
        Predicate::Length { within, test } => {
            let each =
                within.iter().map(|of| Ok(of_type(of, text::number_passes(length(of), test, params)?)));
            Tree::any(each.collect::<Result<Vec<_>, Reason>>()?)
        }
        Predicate::Item(filter) => {
            let item = logic::sql(&filter.lower_part(|check| self::check("i.item", check, params))?);
            let exists = format!("EXISTS (SELECT FROM jsonb_array_elements({value}) i(item) WHERE {item})");
            of_type(Type::List, Tree::Leaf(exists))
        }
        test => return Err(unsupported(test)),
    })
}

pub(super) fn jsonb(value: &Data, params: &mut Params) -> String {
    format!("{}::jsonb", params.typed(value.to_string()))
}

/// `-> 0` would read a scalar as a list of one, and `#>` an index as a key.
pub(super) fn value_at(root: &str, path: &[Step], params: &mut Params) -> Result<String, Reason> {
    path.iter().try_fold(root.to_owned(), |value, step| {
        let item =
            |position| format!("jsonb_path_query_first({value}, 'strict $[{position}]', '{{}}', TRUE)");
        Ok(match step {
            Step::Key(key) if key.contains('\0') => "NULL::jsonb".into(),
            Step::Key(key) => format!("({value} -> {}::text)", params.key(key)),
            Step::Index(index @ 0..) => item(index.to_string()),
            Step::Index(index) => item(format!("last - {}", index.unsigned_abs() - 1)),
            Step::KeyOrIndex(index) => format!("({value} #> '{{{index}}}')"),
            _ => return Err(unknown_step()),
        })
    })
}

fn one_of(value: &str, values: Vec<Data>, params: &mut Params) -> Tree<String> {
    let set = match values.len() {
        0 => return Tree::constant(false),
        1..=LISTED => values.iter().map(|value| jsonb(value, params)).collect::<Vec<_>>().join(", "),
        _ => format!("SELECT jsonb_array_elements({})", jsonb(&Data::list(values), params)),
    };
    Tree::Leaf(format!("(coalesce({value}, 'null') IN ({set}))"))
}

fn order(
    value: &str,
    comparison: Comparison,
    bound: Number<'_>,
    params: &mut Params,
) -> Result<String, Reason> {
    let (exact, shortest) = decimals(bound)?;
    let ordered = format!("{value} {} {}", comparison.symbol(), jsonb(&exact, params));
    let Some(shortest) = shortest else { return Ok(ordered) };
    let rule = if comparison.holds(Ordering::Equal) { "OR" } else { "AND NOT" };
    Ok(format!("{ordered} {rule} {value} = {}", jsonb(&shortest, params)))
}

/// The decimals that stand for `number` in `jsonb`, which keeps a number as it was written. Below
/// 2^53 that is its shortest spelling. From there on it is its exact value, and for a float also its
/// shortest spelling if that differs, as `1e23` does.
fn decimals(number: Number<'_>) -> Result<(Data, Option<Data>), Reason> {
    if is_below(number, EXACT_FLOATS) {
        return Ok((plain(number), None));
    }
    let large = Large::new(number)?;
    let is_second = !number.is_integer() && large.nearest.to_string() != large.digits;
    let exact = Number::parse(&large.digits).map_or(Data::Null, Data::from);
    Ok((exact, is_second.then(|| large.nearest.into())))
}

/// The stored values that equal one of `values`.
pub(super) fn spellings(values: &[Data]) -> Result<Vec<Data>, Reason> {
    let mut stored = Vec::with_capacity(values.len());
    for value in values {
        match value.as_number() {
            Some(number) => {
                let (exact, shortest) = decimals(number)?;
                stored.extend([exact].into_iter().chain(shortest));
            }
            None => stored.extend(spelling(value)?),
        }
    }
    Ok(stored)
}

/// The one stored value that equals `value`. `None` if it has a NUL, which `jsonb` cannot hold.
fn spelling(value: &Data) -> Result<Option<Data>, Reason> {
    Ok(match value {
        Data::Number(number) => match decimals(number.get())? {
            (exact, None) => Some(exact),
            _ => return Err(Reason::new("a float this large cannot be compared inside a list or object")),
        },
        Data::String(text) if text.contains('\0') => None,
        Data::List(items) => {
            items.iter().map(spelling).collect::<Result<Option<Vec<_>>, _>>()?.map(Data::list)
        }
        Data::Object(map) => {
            let members = map.members().iter().map(|(key, value)| {
                Ok(spelling(value)?.filter(|_| !key.contains('\0')).map(|value| (key.clone(), value)))
            });
            members.collect::<Result<Option<Vec<_>>, _>>()?.map(Data::object)
        }
        _ => Some(value.clone()),
    })
}
