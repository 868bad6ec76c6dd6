//! Splits a program into the conditions that its matches all meet.

use polyq_ir::{Expr, Fields, Kind, Program, Selection, Truthiness};

use crate::fold::fold;
use crate::guards::without_guards;
use crate::read::{Reader, is_alike, opaque};
use crate::{Context, Filter, Reason, Tree};

/// One of the conditions that a program's matches all meet.
#[derive(Clone, Debug)]
pub struct Conjunct {
    /// Its meaning, among the records that meet the conjuncts before it.
    pub filter: Filter,
    /// The same as a test of one record, by the program's truthiness. `None` if the program has
    /// no such test.
    pub test: Option<Expr>,
}

impl Filter {
    /// Which records of a list `program` selects. What this form cannot say is left in it as
    /// [`Opaque`](crate::Predicate::Opaque), so that one refusal names those parts along with the target's own.
    pub fn of(program: &Program, fields: Fields) -> Self {
        Self::within(program, Context { fields, ..Context::default() })
    }

    /// As [`Self::of`], with a schema or with constants folded.
    pub fn within(program: &Program, context: Context<'_>) -> Self {
        let conjuncts = Self::conjuncts(program, context).into_iter().map(|conjunct| conjunct.filter);
        Tree::node(true, without_guards(conjuncts.collect()))
    }

    /// As [`Self::within`], split at the outermost "and".
    pub fn conjuncts(program: &Program, context: Context<'_>) -> Vec<Conjunct> {
        let mut reader = Reader::new(context);
        let root = program.root();
        let tests = match (program.selection(), root.kind()) {
            (Selection::Records, _) => vec![(root, program.truthiness())],
            (Selection::Items, Kind::Elements(routes)) => {
                return vec![Conjunct { filter: reader.routes(routes, root), test: None }];
            }
            _ => match record_tests(root) {
                Ok(tests) => tests,
                Err(filter) => return vec![Conjunct { filter, test: None }],
            },
        };
        let mut operands = Vec::new();
        tests.into_iter().for_each(|(test, truthiness)| split(test, truthiness, &mut operands));
        let read = |(operand, truthiness): &(Expr, Truthiness)| {
            let truthiness = *truthiness;
            let folded = context.constants.map(|constants| fold(operand, constants));
            let filter = reader.test(folded.as_ref().unwrap_or(operand), truthiness);
            reader.known.learn(&filter, true);
            let test = if is_alike(operand, truthiness, program.truthiness()) {
                operand.clone()
            } else {
                operand.clone().into_boolean(truthiness)
            };
            Conjunct { filter, test: Some(test) }
        };
        operands.iter().map(read).collect()
    }
}

/// Adds to `found` the tests that are all true exactly where `test` is.
fn split(test: &Expr, truthiness: Truthiness, found: &mut Vec<(Expr, Truthiness)>) {
    match test.kind() {
        Kind::And { operands, truthiness: own } if is_alike(test, *own, truthiness) => {
            operands.iter().for_each(|operand| split(operand, *own, found));
        }
        Kind::Not { operand, .. } if let Kind::Not { operand, truthiness } = operand.kind() => {
            split(operand, *truthiness, found);
        }
        // Each part of one side of a combined query stays inside that side's node.
        Kind::Isolated { body, .. } | Kind::UnlessNull(body) => {
            let start = found.len();
            split(body, truthiness, found);
            for (part, own) in &mut found[start..] {
                let body = part.clone().into_boolean(*own);
                *part = Expr::new(test.kind().map_operands(|_| body.clone()), body.span());
            }
        }
        _ => found.push((test.clone(), truthiness)),
    }
}

/// The tests of a program that only filters the list it is given.
fn record_tests(root: &Expr) -> Result<Vec<(&Expr, Truthiness)>, Filter> {
    let mut tests = Vec::new();
    for stage in root.stages() {
        match stage.kind() {
            Kind::Filter { test, truthiness } => tests.push((test, *truthiness)),
            Kind::Each(item) if item.is_current() => {}
            Kind::Path(steps) if steps.is_empty() => {}
            _ => {
                let reason = Reason::new("this computes a value, and only a filter of records translates")
                    .with_help(
                        "a filter is a whole query of the form `[?test]`, with nothing before or after",
                    );
                return Err(opaque(stage.span(), reason));
            }
        }
    }
    Ok(tests)
}
