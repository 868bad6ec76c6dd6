//! PostgreSQL, over `jsonb`. Every parameter is text, and the clause casts it.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, Glob, Number, Step};
use polyq_translate::{Check, Lowered, Reason, Test, Tree, Type};

use crate::logic;
use crate::numbers::{EXACT_FLOATS, Large, is_below, plain};
use crate::params::Params;
use crate::scalars::LISTED;
use crate::target::{unknown_step, unsupported};

/// `LIKE` recurses once for each.
const MAX_WILDCARDS: usize = 1000;

pub(crate) fn check(column: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    let mut writer = Writer { params };
    match writer.by_containment(column, check) {
        Some(indexable) => Ok(indexable),
        None => writer.check(column, check),
    }
}

struct Writer<'a> {
    params: &'a mut Params,
}

impl Writer<'_> {
    fn text(&mut self, text: impl Into<String>) -> String {
        format!("{}::text", self.params.bind(text.into()))
    }

    fn jsonb(&mut self, value: &Data) -> String {
        format!("{}::jsonb", self.text(value.to_string()))
    }

    /// Equality with a few scalars under a path of keys, as `@>`, which a GIN index serves.
    fn by_containment(&mut self, column: &str, check: &Check) -> Option<Tree<String>> {
        let (values, as_itself, as_item) = match &check.test {
            Test::In(values) => (values.as_slice(), true, false),
            Test::ItselfOrItem(test) if let Test::In(values) = &**test => (values.as_slice(), true, true),
            Test::Contains { part, within } if *within == Type::List.into() => {
                (std::slice::from_ref(part), false, true)
            }
            _ => return None,
        };
        let is_contained = |value: &Data| Type::of(value).is_scalar() && *value != Data::Null;
        if check.path.is_empty() || values.len() > LISTED || !values.iter().all(is_contained) {
            return None;
        }
        let mut tests = Vec::new();
        for value in spellings(values).ok()? {
            let shapes = [as_itself.then(|| value.clone()), as_item.then(|| Data::list([value]))];
            for shape in shapes.into_iter().flatten() {
                let wrapped = check.path.iter().try_rfold(shape, |inner, step| match step {
                    Step::Key(key) if !key.contains('\0') => Some(Data::object([(key.as_str(), inner)])),
                    _ => None,
                })?;
                tests.push(format!("{column} @> {}", self.jsonb(&wrapped)));
            }
        }
        let any = match tests.as_slice() {
            [] => return None,
            [only] => only.clone(),
            _ => format!("({})", tests.join(" OR ")),
        };
        Some(Tree::Leaf(format!("({any} AND {column} IS NOT NULL)")))
    }

    fn check(&mut self, root: &str, check: &Check) -> Lowered<String> {
        let value = check.path.iter().try_fold(root.to_owned(), |value, step| self.step(&value, step))?;
        let is = |wanted: Type| format!("jsonb_typeof({value}) = '{}'", wanted.name());
        let typed = |wanted, condition| {
            Tree::Leaf(format!("CASE WHEN {} THEN {condition} ELSE FALSE END", is(wanted)))
        };
        let text = format!("({value} #>> '{{}}') COLLATE \"C\"");
        Ok(match &check.test {
            Test::Present => Tree::Leaf(format!("({value} IS NOT NULL)")),
            Test::Is(wanted) => {
                Tree::Leaf(format!("(coalesce(jsonb_typeof({value}), 'null') = '{}')", wanted.name()))
            }
            Test::In(values) => self.one_of(&value, spellings(values)?),
            Test::Order(comparison, Data::Number(bound)) => {
                typed(Type::Number, self.order(&value, *comparison, bound.get())?)
            }
            Test::Order(comparison, Data::String(bound)) => {
                // No stored string has a NUL, so none lies between the bound and its start.
                let (comparison, bound) = match bound.split_once('\0') {
                    Some((start, _)) if comparison.holds(Ordering::Less) => (Comparison::LessOrEqual, start),
                    Some((start, _)) => (Comparison::Greater, start),
                    None => (*comparison, &**bound),
                };
                typed(Type::String, format!("{text} {} {}", comparison.symbol(), self.text(bound)))
            }
            Test::Like(pattern) => match like(pattern)? {
                Some(pattern) => typed(Type::String, format!("{text} LIKE {}", self.text(pattern))),
                None => Tree::constant(false),
            },
            Test::Size(Type::List, count) => {
                typed(Type::List, format!("jsonb_array_length({value}) = {count}"))
            }
            Test::Size(of, count) => {
                typed(*of, format!("(SELECT count(*) FROM jsonb_object_keys({value})) = {count}"))
            }
            Test::Item(filter) => {
                let item = logic::sql(&filter.lower_part(|check| self.check("i.item", check))?);
                typed(
                    Type::List,
                    format!("EXISTS (SELECT FROM jsonb_array_elements({value}) i(item) WHERE {item})"),
                )
            }
            test => return Err(unsupported(test)),
        })
    }

    /// `-> 0` would read a scalar as a list of one, and `#>` an index as a key.
    fn step(&mut self, value: &str, step: &Step) -> Result<String, Reason> {
        let item =
            |position| format!("jsonb_path_query_first({value}, 'strict $[{position}]', '{{}}', TRUE)");
        Ok(match step {
            Step::Key(key) if key.contains('\0') => "NULL::jsonb".into(),
            Step::Key(key) => format!("({value} -> {}::text)", self.params.key(key)),
            Step::Index(index @ 0..) => item(index.to_string()),
            Step::Index(index) => item(format!("last - {}", index.unsigned_abs() - 1)),
            Step::KeyOrIndex(index) => format!("({value} #> '{{{index}}}')"),
            _ => return Err(unknown_step()),
        })
    }

    fn one_of(&mut self, value: &str, values: Vec<Data>) -> Tree<String> {
        let set = match values.len() {
            0 => return Tree::constant(false),
            1..=LISTED => values.iter().map(|value| self.jsonb(value)).collect::<Vec<_>>().join(", "),
            _ => format!("SELECT jsonb_array_elements({})", self.jsonb(&Data::list(values))),
        };
        Tree::Leaf(format!("(coalesce({value}, 'null') IN ({set}))"))
    }

    fn order(&mut self, value: &str, comparison: Comparison, bound: Number<'_>) -> Result<String, Reason> {
        let (exact, shortest) = decimals(bound)?;
        let ordered = format!("{value} {} {}", comparison.symbol(), self.jsonb(&exact));
        let Some(shortest) = shortest else { return Ok(ordered) };
        let rule = if comparison.holds(Ordering::Equal) { "OR" } else { "AND NOT" };
        Ok(format!("{ordered} {rule} {value} = {}", self.jsonb(&shortest)))
    }
}

/// `jsonb` keeps a number as the decimal that was written. A float stands for its shortest
/// spelling; from 2^53 on it stands for its exact value, and that spelling may be a second one.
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
fn spellings(values: &[Data]) -> Result<Vec<Data>, Reason> {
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

/// The pattern for `LIKE`. `None` if it has a NUL, and so matches nothing.
fn like(pattern: &Glob) -> Result<Option<String>, Reason> {
    if pattern.pieces().len() > MAX_WILDCARDS + 1 {
        return Err(Reason::new(format!("a pattern with more than {MAX_WILDCARDS} wildcards is too deep")));
    }
    let escaped = |piece: &String| piece.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
    let pattern = pattern.pieces().iter().map(escaped).collect::<Vec<_>>().join("%");
    Ok(Some(pattern).filter(|pattern| !pattern.contains('\0')))
}
