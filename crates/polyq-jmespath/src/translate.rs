//! From another language's filter to `[?...]`. A function fails on a wrong type, so each call
//! stands behind a test of its argument's type.

use polyq_ir::Truthiness::{ZeroIsFalse, ZeroIsTrue};
use polyq_ir::{
    Comparison, Data, Equality, Expr, Fields, Function, Glob, Kind, Mismatch, Ordered, Program, Result,
    Selection, Step,
};
use polyq_translate::build::{current, index_and_key, literal, node};
use polyq_translate::{Check, Filter, Lowered, Predicate, Reason, Tree, Type};

use crate::print::{Purpose, print};
use crate::variant::Variant;

pub(crate) fn translate(program: &Program, fields: Fields, variant: Variant) -> Result<String> {
    // A query of another variant need not be a filter.
    print(program, variant, Purpose::Port).or_else(|_| {
        let tree = Filter::of(program, fields).lower(variant.name(), |check| test(check, variant))?;
        print(
            &Program::new(filtered(current(), &tree, current()), Selection::Items, ZeroIsTrue),
            variant,
            Purpose::Port,
        )
    })
}

fn test(check: &Check, variant: Variant) -> Lowered<Expr> {
    let value = field(&check.path);
    let all = |tests: Vec<Expr>| Tree::all(tests.into_iter().map(Tree::Leaf));
    Ok(Tree::Leaf(match &check.test {
        Predicate::Present => return presence(&check.path).map(all),
        Predicate::Is(wanted) => is(&value, *wanted),
        Predicate::Truthy(ZeroIsTrue) => value,
        Predicate::Truthy(ZeroIsFalse) => {
            return Ok(Tree::all([Tree::Leaf(value.clone()), !Tree::Leaf(equal(value, literal(0)))]));
        }
        Predicate::In(set) if let [only] = set.as_slice() => equal(value, literal(only.clone())),
        Predicate::In(set) => node(Kind::In { value, set: set.clone() }),
        Predicate::Order(comparison, bound @ Data::Number(_)) => {
            order(value, *comparison, literal(bound.clone()))
        }
        Predicate::Order(comparison, bound @ Data::String(_)) if variant == Variant::Py => {
            order_scalars(value, *comparison, literal(bound.clone()))
        }
        Predicate::OrderField { comparison, other, ordered } if variant == Variant::Py => {
            let guard = (*ordered == Ordered::Numbers).then(|| is(&value, Type::Number));
            return Ok(all(guard
                .into_iter()
                .chain([order_scalars(value, *comparison, field(other))])
                .collect()));
        }
        Predicate::OrderField { comparison, other, ordered: Ordered::Numbers } => {
            order(value, *comparison, field(other))
        }
        Predicate::Order(..) | Predicate::OrderField { .. } => {
            return Err(Reason::new("JMESPath does not order strings").with_help("`jmespath-py` does"));
        }
        Predicate::EqualsField(other) => equal(value, field(other)),
        Predicate::Like(pattern) => return like(&value, pattern).map(all),
        Predicate::Contains { part, within } if !within.has(Type::Object) => {
            let guards = [Type::String, Type::List].into_iter().filter(|container| within.has(*container));
            let guard = Tree::any(guards.map(|container| Tree::Leaf(is(&value, container))));
            return Ok(Tree::all([
                guard,
                Tree::Leaf(call(Function::Contains, [value, literal(part.clone())])),
            ]));
        }
        Predicate::ItselfOrItem(inner) => {
            let list = call(Function::ToList, [value]);
            match &**inner {
                Predicate::In(set) if let [only] = set.as_slice() => {
                    call(Function::Contains, [list, literal(only.clone())])
                }
                inner => filtered(
                    list,
                    &check.of_item(inner.clone()).lower_part(|check| test(check, variant))?,
                    current(),
                ),
            }
        }
        // A projection drops null, so an item that can be null is kept as the name of its type.
        Predicate::Item(filter) => {
            let kept = if filter.holds_of_null() { call(Function::Type, [current()]) } else { current() };
            filtered(value, &filter.lower_part(|check| test(check, variant))?, kept)
        }
        _ => return Err(Reason::new("JMESPath has no such test")),
    }))
}

fn presence(path: &[Step]) -> Result<Vec<Expr>, Reason> {
    let Some((last, parent)) = path.split_last() else { return Ok(Vec::new()) };
    let parent = field(parent);
    match last {
        Step::Key(key) => Ok(vec![
            is(&parent, Type::Object),
            call(Function::Contains, [call(Function::Keys, [parent]), literal(key.as_str())]),
        ]),
        Step::Index(index @ 0..) => Ok(vec![
            is(&parent, Type::List),
            order(call(Function::Length, [parent]), Comparison::Greater, literal(*index)),
        ]),
        _ => Err(Reason::new("JMESPath has no test for the presence of this")),
    }
}

fn like(value: &Expr, pattern: &Glob) -> Result<Vec<Expr>, Reason> {
    let has = |function, text: &str| call(function, [value.clone(), literal(text)]);
    let tests = match pattern.texts()[..] {
        ["", ""] => vec![],
        [whole] => vec![equal(value.clone(), literal(whole))],
        [prefix, ""] => vec![has(Function::StartsWith, prefix)],
        ["", suffix] => vec![has(Function::EndsWith, suffix)],
        ["", part, ""] => vec![has(Function::Contains, part)],
        // The length keeps the two ends from overlapping.
        [prefix, suffix] => vec![
            has(Function::StartsWith, prefix),
            has(Function::EndsWith, suffix),
            order(
                call(Function::Length, [value.clone()]),
                Comparison::GreaterOrEqual,
                literal(prefix.chars().count() + suffix.chars().count()),
            ),
        ],
        _ => return Err(Reason::new("JMESPath cannot find one piece of text after another")),
    };
    Ok([is(value, Type::String)].into_iter().chain(tests).collect())
}

/// A step that reads an item or a member becomes `not_null(a[0], a."0")`.
fn field(path: &[Step]) -> Expr {
    let stage = |steps: &[Step]| match steps {
        [parent @ .., Step::KeyOrIndex(index)] => {
            let either = index_and_key(*index);
            call(Function::NotNull, either.map(|last| node(Kind::Path([parent, &[last]].concat()))))
        }
        _ => node(Kind::Path(steps.to_vec())),
    };
    node(Kind::Pipe(path.split_inclusive(|step| matches!(step, Step::KeyOrIndex(_))).map(stage).collect()))
}

fn filtered(list: Expr, test: &Tree<Expr>, kept: Expr) -> Expr {
    let filter = node(Kind::Filter { test: test.to_expr(ZeroIsTrue), truthiness: ZeroIsTrue });
    node(Kind::Pipe(vec![list, filter, node(Kind::Each(kept))]))
}

fn is(value: &Expr, wanted: Type) -> Expr {
    equal(call(Function::Type, [value.clone()]), literal(wanted.name()))
}

fn equal(left: Expr, right: Expr) -> Expr {
    node(Kind::Equal { left, right, equality: Equality::Plain })
}

fn order(left: Expr, comparison: Comparison, right: Expr) -> Expr {
    node(Kind::Order { comparison, left, right, ordered: Ordered::Numbers, mismatch: Mismatch::Null })
}

fn order_scalars(left: Expr, comparison: Comparison, right: Expr) -> Expr {
    node(Kind::Order { comparison, left, right, ordered: Ordered::Scalars, mismatch: Mismatch::Null })
}

fn call(function: Function, args: impl Into<Vec<Expr>>) -> Expr {
    node(Kind::Call { function, args: args.into(), mismatch: Mismatch::Fail })
}
