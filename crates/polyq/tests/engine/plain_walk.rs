//! The meaning of the IR, written as plainly as possible: no plan, no sharing, no normal form.

use polyq::Data;
use polyq_ir::{Expr, Function, Kind, Mismatch, Operator, Ordered, Slice, Span, Step, Truthiness};

/// An expression exactly as it was generated.
#[derive(Clone, Debug)]
pub(crate) struct Tree(pub(crate) Box<Kind<Tree>>);

impl Tree {
    pub(crate) fn lower(&self) -> Expr {
        Expr::new(self.0.map_operands(Self::lower), Span::default())
    }
}

/// A mismatch that ends the evaluation.
#[derive(Debug, PartialEq)]
pub(crate) struct Failed;

pub(crate) fn truthy(value: &Data, truthiness: Truthiness) -> bool {
    let falsy =
        [Data::Null, false.into(), "".into(), Data::List([].into()), Data::Object(Default::default())];
    !falsy.contains(value) && (truthiness == Truthiness::ZeroIsTrue || *value != 0.into())
}

fn items(value: &Data) -> Option<&[Data]> {
    if let Data::List(items) = value { Some(items) } else { None }
}

fn find(value: &Data, steps: &[Step]) -> Option<Data> {
    steps.iter().try_fold(value.clone(), |value, step| match (&value, step) {
        (Data::Object(map), Step::Key(key)) => map.get(key).cloned(),
        (Data::Object(map), Step::KeyOrIndex(index)) => map.get(&index.to_string()).cloned(),
        (Data::List(items), &Step::KeyOrIndex(index)) => items.get(index).cloned(),
        (Data::List(items), &Step::Index(index)) if index < 0 => {
            items.iter().rev().nth((-index - 1) as usize).cloned()
        }
        (Data::List(items), &Step::Index(index)) => items.get(index as usize).cloned(),
        _ => None,
    })
}

/// Tries every split.
fn like(text: &str, pieces: &[String]) -> bool {
    match pieces {
        [] => false,
        [only] => text == only,
        [first, rest @ ..] => text.strip_prefix(first.as_str()).is_some_and(|tail| {
            (0..=tail.len()).filter_map(|split| tail.get(split..)).any(|tail| like(tail, rest))
        }),
    }
}

fn mismatched(mismatch: Mismatch) -> Result<Data, Failed> {
    match mismatch {
        Mismatch::False => Ok(false.into()),
        Mismatch::Fail => Err(Failed),
        _ => Ok(Data::Null),
    }
}

/// Visits every place once, in the direction of the step, and keeps those that the slice names.
fn sliced<T: Clone>(all: &[T], Slice { start, stop, step }: &Slice) -> Vec<T> {
    let (size, step) = (all.len() as i64, step.get());
    // Distances from the end that the step starts at.
    let distance = |index: i64| {
        let index = if index < 0 { index + size } else { index };
        if step > 0 { index } else { size - 1 - index }.max(0)
    };
    let (from, to) = (start.map_or(0, distance), stop.map_or(size, distance));
    let kept = (0..size).filter(|at| (from..to).contains(at) && (at - from) % step == 0);
    kept.map(|at| all[if step > 0 { at } else { size - 1 - at } as usize].clone()).collect()
}

/// The name under which a scope holds the record.
pub(crate) const ROOT: &str = "$";

type Scope<'s> = &'s [(String, Data)];

pub(crate) fn walk(tree: &Tree, current: &Data, scope: Scope<'_>) -> Result<Data, Failed> {
    let of = |tree: &Tree| walk(tree, current, scope);
    let first_that = |operands: &[Tree], decides: &dyn Fn(&Data) -> bool| {
        let mut value = Data::Null;
        for operand in operands {
            value = of(operand)?;
            if decides(&value) {
                break;
            }
        }
        Ok(value)
    };
    let over_items = |each: &dyn Fn(&Data) -> Result<Vec<Data>, Failed>| match items(current) {
        Some(items) => Ok(Data::list(items.iter().map(each).collect::<Result<Vec<_>, _>>()?.concat())),
        None => Ok(Data::Null),
    };
    Ok(match &*tree.0 {
        Kind::Literal(data) => data.clone(),
        Kind::Path(steps) => find(current, steps).unwrap_or_default(),
        Kind::Exists(steps) => find(current, steps).is_some().into(),
        Kind::Pipe(stages) => {
            stages.iter().try_fold(current.clone(), |value, stage| walk(stage, &value, scope))?
        }
        Kind::Variable(name) => scope.iter().rfind(|(bound, _)| bound == name).unwrap().1.clone(),
        Kind::Not { operand, truthiness } => (!truthy(&of(operand)?, *truthiness)).into(),
        Kind::And { operands, truthiness } => first_that(operands, &|value| !truthy(value, *truthiness))?,
        Kind::Or { operands, truthiness } => first_that(operands, &|value| truthy(value, *truthiness))?,
        Kind::Coalesce(operands) => first_that(operands, &|value| *value != Data::Null)?,
        Kind::If { condition, then, otherwise, truthiness } => {
            of(if truthy(&of(condition)?, *truthiness) { then } else { otherwise })?
        }
        Kind::Equal { left, right, .. } => (of(left)? == of(right)?).into(),
        Kind::In { value, set } => set.contains(&of(value)?).into(),
        Kind::Order { comparison, left, right, ordered, mismatch } => match (of(left)?, of(right)?) {
            (Data::Number(left), Data::Number(right)) => {
                comparison.holds(left.get().partial_cmp(&right.get()).unwrap()).into()
            }
            (Data::String(left), Data::String(right)) if *ordered == Ordered::Scalars => {
                comparison.holds(left.chars().cmp(right.chars())).into()
            }
            _ => mismatched(*mismatch)?,
        },
        Kind::Like { value, pattern } => {
            of(value)?.as_str().is_some_and(|text| like(text, pattern.pieces())).into()
        }
        Kind::AnyItem { value, test } => {
            let value = of(value)?;
            for item in items(&value).unwrap_or(std::slice::from_ref(&value)) {
                if truthy(&walk(test, item, scope)?, Truthiness::ZeroIsTrue) {
                    return Ok(true.into());
                }
            }
            false.into()
        }
        Kind::Arithmetic { first, rest } => {
            rest.iter().try_fold(of(first)?, |sum, (operator, term)| Ok(add(*operator, &sum, &of(term)?)))?
        }
        Kind::List(items) => Data::list(items.iter().map(of).collect::<Result<Vec<_>, _>>()?),
        Kind::Object(members) => Data::object(
            members
                .iter()
                .map(|(key, value)| Ok((key.as_str(), of(value)?)))
                .collect::<Result<Vec<_>, _>>()?,
        ),
        Kind::UnlessNull(_) if *current == Data::Null => Data::Null,
        Kind::UnlessNull(operand) => of(operand)?,
        Kind::Filter { test, truthiness } => over_items(&|item| {
            Ok(Vec::from_iter(truthy(&walk(test, item, scope)?, *truthiness).then(|| item.clone())))
        })?,
        Kind::Each(each) => over_items(&|item| {
            Ok(Vec::from_iter(Some(walk(each, item, scope)?).filter(|value| *value != Data::Null)))
        })?,
        Kind::Flatten => over_items(&|item| Ok(items(item).unwrap_or(std::slice::from_ref(item)).to_vec()))?,
        Kind::MemberValues => match current {
            Data::Object(map) => Data::list(map.members().iter().map(|(_, value)| value.clone())),
            _ => Data::Null,
        },
        Kind::Root => of(&Tree(Box::new(Kind::Variable(ROOT.into()))))?,
        Kind::Let { bindings, body } => {
            let bound = bindings.iter().map(|(name, value)| Ok((name.clone(), of(value)?)));
            walk(body, current, &[scope, &bound.collect::<Result<Vec<_>, _>>()?].concat())?
        }
        Kind::Slice(slice) => items(current).map_or(Data::Null, |items| Data::list(sliced(items, slice))),
        Kind::Sliced { slice, each } => match current {
            Data::String(text) => {
                walk(each, &String::from_iter(sliced(&Vec::from_iter(text.chars()), slice)).into(), scope)?
            }
            Data::List(items) => {
                walk(&Tree(Box::new(Kind::Each(each.clone()))), &Data::list(sliced(items, slice)), scope)?
            }
            _ => Data::Null,
        },
        Kind::Call { function, args, mismatch } => call(*function, args, *mismatch, current, scope)?,
        other => unreachable!("{other:?} is not generated"),
    })
}

fn add(operator: Operator, left: &Data, right: &Data) -> Data {
    assert_eq!(operator, Operator::Add);
    match (left, right) {
        (Data::String(left), Data::String(right)) => format!("{left}{right}").into(),
        (Data::Number(left), Data::Number(right)) => match (left.get(), right.get()) {
            (left, right) if left.is_integer() && right.is_integer() => {
                (left.as_i128().unwrap() + right.as_i128().unwrap()).into()
            }
            (left, right) => match left.as_f64() + right.as_f64() {
                sum if sum.fract() == 0.0 && sum.abs() <= 2_f64.powi(53) => (sum as i64).into(),
                sum => sum.into(),
            },
        },
        _ => Data::Null,
    }
}

fn call(
    function: Function,
    args: &[Tree],
    mismatch: Mismatch,
    current: &Data,
    scope: Scope<'_>,
) -> Result<Data, Failed> {
    let subject = walk(&args[0], current, scope)?;
    if subject == Data::Null && mismatch == Mismatch::Warn {
        return Ok(Data::Null);
    }
    match (function, &subject, &*args[1].0) {
        (Function::Map, Data::List(items), Kind::Lambda { params, body }) => {
            let each = |(index, item): (usize, &Data)| match params {
                None => walk(body, item, scope),
                Some(names) => {
                    let bound = names.iter().cloned().zip([item.clone(), index.into()]);
                    walk(body, current, &scope.iter().cloned().chain(bound).collect::<Vec<_>>())
                }
            };
            Ok(Data::list(items.iter().enumerate().map(each).collect::<Result<Vec<_>, _>>()?))
        }
        (Function::Map, ..) => mismatched(mismatch),
        _ => match (&subject, walk(&args[1], current, scope)?) {
            (Data::String(text), sought) => {
                Ok(sought.as_str().is_some_and(|sought| text.contains(sought)).into())
            }
            (Data::List(items), sought) => Ok(items.contains(&sought).into()),
            (Data::Object(map), sought) if function == Function::Includes => {
                Ok(sought.as_str().and_then(|key| map.get(key)).is_some().into())
            }
            _ => mismatched(mismatch),
        },
    }
}
