//! The constructors' normal form and the plan's shortcuts change no answer.

use polyq::{Code, Data, Options, Program, Query};
use polyq_core::Reads;
use polyq_ir::{Expr, Kind, Selection, Span, Step};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{config, document, record};
use crate::plain_walk::{Failed, ROOT, Tree, truthy, walk};
use crate::trees::{Reach, any_tree, data, tree, truthiness};

/// `record` without the members that are not read.
fn cut_down(record: &Data, reads: &Reads) -> Data {
    match (record, reads.members()) {
        (Data::List(items), Some(_)) => Data::list(items.iter().map(|item| cut_down(item, reads))),
        (Data::Object(map), Some(read)) => Data::object(
            map.members()
                .iter()
                .filter_map(|(key, value)| Some((key.clone(), cut_down(value, read.get(&**key)?)))),
        ),
        _ => record.clone(),
    }
}

/// The same expression with every node behind `?? null`, which neither the constructors nor the plan
/// see through, so that each node is evaluated by itself.
fn opaque(expr: &Tree) -> Tree {
    match expr.0.map_operands(opaque) {
        lambda @ Kind::Lambda { .. } => tree(lambda),
        kind => tree(Kind::Coalesce(vec![tree(kind), tree(Kind::Literal(Data::Null))])),
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_plan_agrees_with_a_plain_walk(
        tree in any_tree(Reach::Walkable),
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
            let expected = walk(&tree, &data(record), &[(ROOT.into(), data(record))]);
            prop_assert_eq!(&query.eval(record).map(|value| value.to_data()).map_err(failed), &expected);
            let needed = cut_down(&data(record), &Reads::of(&program));
            prop_assert_eq!(&query.eval(&needed).map(|value| value.to_data()).map_err(failed), &expected);
            prop_assert_eq!(query.matches(record).map_err(failed), expected.map(|value| truthy(&value, truthiness)));
        }
    }

    #[test]
    fn no_shortcut_changes_what_any_function_or_operator_gives(
        tree in any_tree(Reach::Everything),
        truthiness in truthiness(),
        records in vec(prop_oneof![record(), document()], 4),
    ) {
        let options = Options::default().timezone("UTC").unwrap().now_at("2026-03-01T09:30").unwrap();
        let options = options.function("first", |args| args.first().cloned().ok_or_else(|| "none".into()));
        let query = |tree: &Tree| {
            let formula = ("f".to_owned(), Expr::path(vec![Step::key("c")], Span::default()));
            let program = Program::new(tree.lower(), Selection::Records, truthiness).with_formulas([formula].into());
            Query::from_program(program.unwrap(), &options).unwrap()
        };
        let (query, plain) = (query(&tree), query(&opaque(&tree)));
        let value = |query: &Query, record: &Data| query.eval(record).map(|value| value.to_string()).map_err(|error| error.code());
        let holds = |query: &Query, record: &Data| query.matches(record).map_err(|error| error.code());
        for record in records.iter().map(data) {
            let (expected, needed) = (value(&plain, &record), cut_down(&record, &Reads::of(query.program())));
            prop_assert_eq!(&value(&query, &record), &expected);
            prop_assert_eq!(&value(&query, &needed), &expected);
            prop_assert_eq!(holds(&query, &record), holds(&plain, &record));
        }
    }
}
