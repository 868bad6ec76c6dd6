//! The constructors' normal form and the plan's shortcuts change no answer.

use polyq::{Code, Data, Options, Program, Query, Value};
use polyq_core::Reads;
use polyq_ir::{
    Comparison, Equality, Function, Kind, Mismatch, Operator, Ordered, Selection, Step, Truthiness,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate::{KEYS, config, document, record, scalar};
use crate::plain_walk::{Failed, Tree, truthy, walk};

fn tree(kind: Kind<Tree>) -> Tree {
    Tree(Box::new(kind))
}

fn data(value: &serde_json::Value) -> Data {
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

fn truthiness() -> impl Strategy<Value = Truthiness> {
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

fn trees(with_variables: bool) -> impl Strategy<Value = Tree> {
    let variable =
        move |name: &str| if with_variables { Kind::Variable(name.into()) } else { Kind::Path(Vec::new()) };
    let leaf = prop_oneof![
        6 => steps().prop_map(Kind::Path),
        3 => scalar().prop_map(|value| Kind::Literal(data(&value))),
        1 => document().prop_map(|value| Kind::Literal(data(&value))),
        1 => steps().prop_map(Kind::Exists),
        1 => select(&["x", "y"][..]).prop_map(variable),
        1 => alternatives(),
        1 => select(vec![Kind::Flatten, Kind::MemberValues]),
    ];
    leaf.prop_map(tree).prop_recursive(4, 32, 3, |one| {
        let (two, some) = (|| (one.clone(), one.clone()), || vec(one.clone(), 2..4));
        let mismatch = || select(&[Mismatch::False, Mismatch::Null, Mismatch::Warn, Mismatch::Fail][..]);
        let comparison =
            select(&["<", "<=", ">", ">="][..]).prop_map(|symbol| Comparison::from_symbol(symbol).unwrap());
        let params =
            select(vec![None, Some(vec!["x".to_owned()]), Some(vec!["y".to_owned(), "x".to_owned()])]);
        let pieces = vec(select(&["", "a", "b"][..]).prop_map(str::to_owned), 1..4);
        prop_oneof![
            some().prop_map(Kind::Pipe),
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
            (two(), params, mismatch()).prop_map(|((list, body), params, mismatch)| {
                Kind::Call {
                    function: Function::Map,
                    args: vec![list, tree(Kind::Lambda { params, body })],
                    mismatch,
                }
            }),
        ]
        .prop_map(tree)
    })
}

pub(crate) fn any_tree() -> impl Strategy<Value = Tree> {
    prop_oneof![3 => trees(false), 1 => trees(true).prop_map(closed)]
}

/// `record` without the members that are not read.
fn cut_down(record: &Data, reads: &Reads) -> Data {
    let (Data::Object(map), Some(read)) = (record, reads.members()) else { return record.clone() };
    Data::object(
        map.members()
            .iter()
            .filter_map(|(key, value)| Some((key.clone(), cut_down(value, read.get(&**key)?)))),
    )
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_plan_agrees_with_a_plain_walk(
        tree in any_tree(),
        truthiness in truthiness(),
        records in vec(prop_oneof![record(), document()], 4),
    ) {
        let program = Program::new(tree.lower(), Selection::Records, truthiness);
        let query = Query::from_program(program.clone(), &Options::default()).unwrap();
        let failed = |error: polyq::Error| {
            assert_eq!(error.code(), Code::InvalidType);
            Failed
        };
        for record in &records {
            let expected = walk(&tree, &data(record), &[]);
            prop_assert_eq!(&query.eval(record).map(|value| value.to_data()).map_err(failed), &expected);
            let needed = cut_down(&data(record), &Reads::of(&program));
            prop_assert_eq!(&query.eval(&needed).map(|value| value.to_data()).map_err(failed), &expected);
            prop_assert_eq!(query.matches(record).map_err(failed), expected.map(|value| truthy(&value, truthiness)));
        }
    }
}
