//! Generated expressions, of every kind of node, function and operator.

use std::collections::BTreeSet;

use polyq::{Data, Value};
use polyq_ir::{
    Axis, Comparison, Context, Equality, Function, Hop, Kind, Mismatch, Operator, Ordered, Part, Slice, Step,
    Truthiness,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::generate::{KEYS, config, document, scalar};
use crate::plain_walk::Tree;

pub(crate) fn tree(kind: Kind<Tree>) -> Tree {
    Tree(Box::new(kind))
}

pub(crate) fn data(value: &serde_json::Value) -> Data {
    Value::new(value).to_data()
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        6 => select(&KEYS[..]).prop_map(Step::key),
        1 => (-2..2_i64).prop_map(Step::Index),
        1 => (0..2_usize).prop_map(Step::KeyOrIndex),
    ];
    prop_oneof![3 => vec(step.clone(), 1), 1 => vec(step, 0..3)]
}

pub(crate) fn truthiness() -> impl Strategy<Value = Truthiness> {
    select(&[Truthiness::ZeroIsTrue, Truthiness::ZeroIsFalse][..])
}

/// Enough alternatives on one field for the plan to make a set of them.
fn alternatives() -> impl Strategy<Value = Kind<Tree>> {
    (steps(), vec(prop_oneof![scalar(), document()], 3..7), any::<bool>()).prop_map(
        |(steps, constants, any_item)| {
            let is = |steps, constant| {
                tree(Kind::Equal {
                    left: tree(Kind::Path(steps)),
                    right: tree(Kind::Literal(data(constant))),
                    equality: Equality::Plain,
                })
            };
            let alternative = |constant| match any_item {
                true => tree(Kind::AnyItem {
                    value: tree(Kind::Path(steps.clone())),
                    test: is(Vec::new(), constant),
                }),
                false => is(steps.clone(), constant),
            };
            Kind::Or {
                operands: constants.iter().map(alternative).collect(),
                truthiness: Truthiness::ZeroIsTrue,
            }
        },
    )
}

/// A tree within `map([0], x => ...)` twice over, so that `x` and `y` are always bound.
fn closed(body: Tree) -> Tree {
    let bind = |name: &str, item: i32, body| {
        let lambda = tree(Kind::Lambda { params: Some(vec![name.into()]), body });
        let args = vec![tree(Kind::Literal(Data::list([item]))), lambda];
        let mapped = tree(Kind::Call { function: Function::Map, args, mismatch: Mismatch::Fail });
        tree(Kind::Pipe(vec![mapped, tree(Kind::Path(vec![Step::Index(0)]))]))
    };
    bind("x", 0, bind("y", 1, body))
}

/// Which nodes to generate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Those that the plain walk knows.
    Walkable,
    Everything,
}

fn mismatch() -> impl Strategy<Value = Mismatch> {
    select(&[Mismatch::False, Mismatch::Null, Mismatch::Warn, Mismatch::Fail][..])
}

fn params() -> impl Strategy<Value = Option<Vec<String>>> {
    select(vec![None, Some(vec!["x".to_owned()]), Some(vec!["y".to_owned(), "x".to_owned()])])
}

fn slice() -> impl Strategy<Value = Slice> {
    let bound = || prop::option::of(-3..4_i64);
    (bound(), bound(), select(&[1, 1, 2, -1, -2][..])).prop_map(|(start, stop, step)| Slice {
        start,
        stop,
        step: std::num::NonZeroI64::new(step).unwrap(),
    })
}

/// A call of any function, with as many arguments as it takes.
fn call(one: BoxedStrategy<Tree>) -> impl Strategy<Value = Kind<Tree>> {
    (select(Function::ALL.to_vec()), vec(one, 4), 0..5_usize, params(), mismatch()).prop_map(
        |(function, mut args, count, params, mismatch)| {
            args.truncate(count.clamp(*function.arity().start(), *function.arity().end()));
            if let Some(each) = args.get_mut(1).filter(|_| function.takes_lambda()) {
                *each = tree(Kind::Lambda { params, body: each.clone() });
            }
            Kind::Call { function, args, mismatch }
        },
    )
}

fn routes() -> impl Strategy<Value = Vec<Vec<Hop<Tree>>>> {
    let part = prop_oneof![
        3 => select(&KEYS[..]).prop_map(|key| Part::Property(key.into())),
        1 => select(vec![Part::Name, Part::Value(0), Part::Values, Part::Properties]),
    ];
    let test = (part, scalar(), any::<bool>()).prop_map(|(part, value, is_equal)| {
        let (left, right) = (tree(Kind::Path(Vec::new())), tree(Kind::Literal(data(&value))));
        let test = if is_equal {
            Kind::Equal { left, right, equality: Equality::Plain }
        } else {
            Kind::Literal(true.into())
        };
        tree(Kind::AnyPart { part, annotation: false, test: tree(test) })
    });
    let hop = (select(&[Axis::Child, Axis::Child, Axis::Descendant][..]), test);
    vec(vec(hop.prop_map(|(axis, test)| Hop::new(axis, test)), 1..3), 1..3)
}

/// The nodes that the plain walk does not know.
fn beyond_the_walk(one: BoxedStrategy<Tree>) -> impl Strategy<Value = Kind<Tree>> {
    let terms = vec((select(Operator::ALL.to_vec()), one.clone()), 1..3);
    let texts = ["2026-02-28", "2026-03-01T09:30:00Z", "1d", "[[a]]", "a|b", "YYYY", "number"];
    let paths = vec(vec(select(&KEYS[..]).prop_map(str::to_owned), 1..3), 0..3);
    prop_oneof![
        12 => call(one.clone()),
        3 => (one.clone(), terms).prop_map(|(first, rest)| Kind::Arithmetic { first, rest }),
        2 => select(texts.to_vec()).prop_map(|text| Kind::Literal(text.into())),
        1 => select(vec![Kind::Records, Kind::Context(Context::File), Kind::Formula("f".into())]),
        1 => paths.prop_map(Kind::Only),
        1 => routes().prop_map(Kind::Elements),
        1 => routes().prop_map(Kind::Reaches),
        1 => (vec(one, 0..3), any::<bool>()).prop_map(|(args, is_strict)| match is_strict {
            true => Kind::StrictExtension { name: "first".into(), args },
            false => Kind::Extension { name: "first".into(), args },
        }),
    ]
}

fn trees(with_variables: bool, reach: Reach) -> impl Strategy<Value = Tree> {
    let variable =
        move |name: &str| if with_variables { Kind::Variable(name.into()) } else { Kind::Path(Vec::new()) };
    let leaf = prop_oneof![
        6 => steps().prop_map(Kind::Path),
        3 => scalar().prop_map(|value| Kind::Literal(data(&value))),
        1 => document().prop_map(|value| Kind::Literal(data(&value))),
        1 => steps().prop_map(Kind::Exists),
        1 => select(&["x", "y"][..]).prop_map(variable),
        1 => alternatives(),
        1 => select(vec![Kind::Flatten, Kind::MemberValues, Kind::Root]),
        1 => slice().prop_map(Kind::Slice),
    ];
    leaf.prop_map(tree).prop_recursive(4, 32, 3, move |one| {
        let (two, some) = (|| (one.clone(), one.clone()), || vec(one.clone(), 2..4));
        let comparison =
            select(&["<", "<=", ">", ">="][..]).prop_map(|symbol| Comparison::from_symbol(symbol).unwrap());
        let pieces = vec(select(&["", "a", "b"][..]).prop_map(str::to_owned), 1..4);
        let names = select(&["x", "y"][..]).prop_map(str::to_owned);
        let walkable = prop_oneof![
            some().prop_map(Kind::Pipe),
            (vec((names, one.clone()), 1..3), one.clone())
                .prop_map(|(bindings, body)| Kind::Let { bindings, body }),
            (slice(), one.clone()).prop_map(|(slice, each)| Kind::Sliced { slice, each }),
            (one.clone(), truthiness()).prop_map(|(operand, truthiness)| Kind::Not { operand, truthiness }),
            (some(), truthiness()).prop_map(|(operands, truthiness)| Kind::And { operands, truthiness }),
            (some(), truthiness()).prop_map(|(operands, truthiness)| Kind::Or { operands, truthiness }),
            some().prop_map(Kind::Coalesce),
            (one.clone(), two(), truthiness()).prop_map(|(condition, (then, otherwise), truthiness)| {
                Kind::If { condition, then, otherwise, truthiness }
            }),
            (two(), select(&[Equality::Plain, Equality::Links][..]))
                .prop_map(|((left, right), equality)| Kind::Equal { left, right, equality }),
            (one.clone(), vec(document(), 0..8))
                .prop_map(|(value, set)| Kind::In { value, set: set.iter().map(data).collect() }),
            (comparison, two(), select(&[Ordered::Numbers, Ordered::Scalars][..]), mismatch()).prop_map(
                |(comparison, (left, right), ordered, mismatch)| Kind::Order {
                    comparison,
                    left,
                    right,
                    ordered,
                    mismatch
                }
            ),
            (one.clone(), pieces).prop_map(|(value, pieces)| Kind::Like { value, pattern: pieces.into() }),
            two().prop_map(|(value, test)| Kind::AnyItem { value, test }),
            two().prop_map(|(first, term)| Kind::Arithmetic { first, rest: vec![(Operator::Add, term)] }),
            some().prop_map(Kind::List),
            vec((select(&KEYS[..]).prop_map(str::to_owned), one.clone()), 1..3).prop_map(Kind::Object),
            one.clone().prop_map(Kind::UnlessNull),
            (one.clone(), truthiness()).prop_map(|(test, truthiness)| Kind::Filter { test, truthiness }),
            one.clone().prop_map(Kind::Each),
            (select(&[Function::Contains, Function::Includes][..]), two(), mismatch()).prop_map(
                |(function, (subject, sought), mismatch)| Kind::Call {
                    function,
                    args: vec![subject, sought],
                    mismatch
                }
            ),
            (two(), params(), mismatch()).prop_map(|((list, body), params, mismatch)| {
                Kind::Call {
                    function: Function::Map,
                    args: vec![list, tree(Kind::Lambda { params, body })],
                    mismatch,
                }
            }),
        ];
        match reach {
            Reach::Walkable => walkable.prop_map(tree).boxed(),
            Reach::Everything => prop_oneof![walkable, beyond_the_walk(one)].prop_map(tree).boxed(),
        }
    })
}

pub(crate) fn any_tree(reach: Reach) -> impl Strategy<Value = Tree> {
    prop_oneof![3 => trees(false, reach), 1 => trees(true, reach).prop_map(closed)]
}

/// The names of all kinds of node, from the error that serde gives for another.
fn all_kinds() -> BTreeSet<String> {
    let error = serde_json::from_value::<Kind<usize>>(json!("?")).unwrap_err().to_string();
    error.split('`').skip(3).step_by(2).map(str::to_owned).collect()
}

#[test]
fn every_kind_function_and_operator_is_generated() {
    let mut kinds = all_kinds();
    // Only combining makes this one, and its own property test covers it.
    assert!(kinds.remove("isolated"));
    let (mut functions, mut operators) = (Function::ALL.to_vec(), Operator::ALL.to_vec());
    let (mut runner, trees) = (TestRunner::new(config(1)), any_tree(Reach::Everything));
    for _ in 0..2000 {
        trees.new_tree(&mut runner).unwrap().current().lower().walk(|expr| {
            let stored = json!(expr.kind().map_operands(|_| 0));
            kinds.remove(
                stored.as_str().unwrap_or_else(|| stored.as_object().unwrap().keys().next().unwrap()),
            );
            match expr.kind() {
                Kind::Call { function, .. } => functions.retain(|other| other != function),
                Kind::Arithmetic { rest, .. } => {
                    operators.retain(|other| rest.iter().all(|(used, _)| used != other))
                }
                _ => {}
            }
        });
    }
    assert_eq!((kinds, functions, operators), Default::default());
}
