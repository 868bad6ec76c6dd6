//! From a program to its filter.

use polyq_ir::{
    Comparison, Data, Expr, Fields, Function, Kind, Mismatch, Ordered, Program, Selection, Span, Step,
    Truthiness,
};

use super::guards::{Known, without_guards};
use super::operand::{obstacle, steps};
use super::{Check, Filter, Path, Reason, Test, Tree, Type};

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
    /// [`Test::Opaque`], so that one refusal names those parts along with the target's own.
    pub fn of(program: &Program, fields: Fields) -> Self {
        let conjuncts = Self::conjuncts(program, fields).into_iter().map(|conjunct| conjunct.filter);
        Tree::node(true, without_guards(conjuncts.collect()))
    }

    /// As [`Self::of`], split at the outermost "and".
    pub fn conjuncts(program: &Program, fields: Fields) -> Vec<Conjunct> {
        let mut reader = Reader::new(fields, None);
        let root = program.root();
        let tests = match (program.selection(), root.kind()) {
            (Selection::Records, _) => vec![(root, program.truthiness())],
            (Selection::Items, Kind::Elements(routes)) => {
                let filter = Tree::node(false, routes.iter().map(|hops| reader.route(hops, root)).collect());
                return vec![Conjunct { filter, test: None }];
            }
            _ => match record_tests(root) {
                Ok(tests) => tests,
                Err(filter) => return vec![Conjunct { filter, test: None }],
            },
        };
        let operands = tests.into_iter().flat_map(|(test, truthiness)| {
            let (operands, truthiness) = match test.kind() {
                Kind::And { operands, truthiness: own } if test.narrow(*own) == test.narrow(truthiness) => {
                    (operands.as_slice(), *own)
                }
                _ => (std::slice::from_ref(test), truthiness),
            };
            operands.iter().map(move |operand| (operand, truthiness))
        });
        let read = |(operand, truthiness): (&Expr, _)| {
            let filter = reader.test(operand, truthiness);
            reader.known.learn(&filter, true);
            let is_alike = operand.narrow(truthiness) == operand.narrow(program.truthiness());
            let test = if is_alike { operand.clone() } else { operand.clone().into_boolean(truthiness) };
            Conjunct { filter, test: Some(test) }
        };
        operands.map(read).collect()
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

pub(super) struct Reader {
    pub(super) fields: Fields,
    pub(super) known: Known,
    /// Where the current value is: the record, or inside an element's test one of its properties.
    pub(super) subject: Path,
    /// Inside a lambda, the parameter that paths start from. The record is out of their reach.
    pub(super) parameter: Option<String>,
}

impl Reader {
    pub(super) fn new(fields: Fields, parameter: Option<String>) -> Self {
        Self { fields, known: Known::default(), subject: [].into(), parameter }
    }

    /// Where `expr` is true by `truthiness`.
    pub(super) fn test(&mut self, expr: &Expr, truthiness: Truthiness) -> Filter {
        match expr.kind() {
            Kind::Not { operand, truthiness } => !self.test(operand, *truthiness),
            Kind::And { operands, truthiness: own } | Kind::Or { operands, truthiness: own }
                if expr.narrow(*own) == expr.narrow(truthiness) =>
            {
                self.junction(matches!(expr.kind(), Kind::And { .. }), operands, *own)
            }
            _ => self.comparison(expr, truthiness).unwrap_or_else(|refused| refused),
        }
    }

    fn junction(&mut self, all: bool, operands: &[Expr], truthiness: Truthiness) -> Filter {
        let mark = self.known.mark();
        let mut parts = Vec::with_capacity(operands.len());
        for operand in operands {
            let part = self.test(operand, truthiness);
            self.known.learn(&part, all);
            parts.push(part);
        }
        self.known.forget_since(mark);
        Tree::node(all, if all { without_guards(parts) } else { parts })
    }

    /// The error is a filter too: the opaque one.
    fn comparison(&mut self, expr: &Expr, truthiness: Truthiness) -> Result<Filter, Filter> {
        if let Some(filter) = self.some_item(expr) {
            return filter;
        }
        let span = expr.span();
        Ok(match expr.kind() {
            Kind::Literal(data) => Tree::constant(is_true(data, truthiness)),
            Kind::Exists(_) | Kind::Pipe(_)
                if let Some((last, base)) = expr.stages().split_last()
                    && let Kind::Exists(steps) = last.kind() =>
            {
                let whole = base.iter().cloned().chain([Expr::path(steps.clone(), span)]).collect();
                leaf(self.field(&Expr::pipe(whole, span))?, Test::Present, span)
            }
            Kind::Equal { left, right, .. } => match (left.as_literal(), right.as_literal()) {
                (_, Some(data)) => self.one_of(left, std::slice::from_ref(data), span)?,
                (Some(data), _) => self.one_of(right, std::slice::from_ref(data), span)?,
                _ => self.two_fields(left, right, span, Test::EqualsField)?,
            },
            Kind::In { value, set } => self.one_of(value, set, span)?,
            Kind::Order { comparison, left, right, ordered, mismatch } if *mismatch != Mismatch::Fail => {
                self.order(*comparison, [left, right], *ordered, span)?
            }
            Kind::Like { value, pattern } => leaf(self.field(value)?, Test::Like(pattern.clone()), span),
            Kind::AnyItem { value, test } => {
                let test = scalar_test(test).ok_or_else(|| refuse(expr))?;
                self.itself_or_item(self.field(value)?, test, span)
            }
            Kind::AnyPart { part, annotation, test } => self.part(part, *annotation, test, span),
            Kind::Call { function, args, mismatch } if steps(expr.stages()).is_none() => {
                self.call(expr, *function, args, *mismatch)?
            }
            _ => leaf(self.field(expr)?, Test::Truthy(truthiness), span),
        })
    }

    pub(super) fn field(&self, expr: &Expr) -> Result<Path, Filter> {
        let stages = match (&self.parameter, expr.stages()) {
            (None, stages) => stages,
            (Some(name), [first, rest @ ..]) if matches!(first.kind(), Kind::Variable(used) if used == name) => {
                rest
            }
            (Some(_), stages) if steps(stages).is_some() => {
                return Err(opaque(
                    expr.span(),
                    Reason::new("a test of an item translates only if it reads nothing else"),
                ));
            }
            _ => return Err(refuse(expr)),
        };
        let steps = steps(stages).ok_or_else(|| refuse(expr))?;
        Ok(self.subject.iter().cloned().chain(steps).collect())
    }

    /// The field that `expr` passes to `function`, if it is such a call.
    pub(super) fn argument_of(&self, function: Function, expr: &Expr) -> Option<Path> {
        let Kind::Call { function: called, args, .. } = expr.kind() else { return None };
        let [only] = args.as_slice() else { return None };
        (*called == function).then(|| self.field(only).ok())?
    }

    pub(super) fn one_of(&mut self, value: &Expr, set: &[Data], span: Span) -> Result<Filter, Filter> {
        if let Some(data) = value.as_literal() {
            return Ok(Tree::constant(set.contains(data)));
        }
        if let Some(path) = self.argument_of(Function::Type, value) {
            let named = Type::ALL.into_iter().filter(|candidate| set.contains(&candidate.name().into()));
            return Ok(Tree::any(named.map(|named| leaf(path.clone(), Test::Is(named), span))));
        }
        if let (true, [Data::Bool(truth)]) = (value.is_boolean(), set) {
            let test = self.test(value, Truthiness::default());
            return Ok(if *truth { test } else { !test });
        }
        let path = self.field(value)?;
        Ok(if set.is_empty() { Tree::constant(false) } else { leaf(path, Test::In(set.to_vec()), span) })
    }

    fn order(
        &self,
        comparison: Comparison,
        [left, right]: [&Expr; 2],
        ordered: Ordered,
        span: Span,
    ) -> Result<Filter, Filter> {
        let (value, comparison, bound) = match (left.as_literal(), right.as_literal()) {
            (_, Some(bound)) => (left, comparison, bound),
            (Some(bound), _) => (right, comparison.flipped(), bound),
            _ => {
                return self.two_fields(left, right, span, |other| Test::OrderField {
                    comparison,
                    other,
                    ordered,
                });
            }
        };
        let has_order =
            matches!((bound, ordered), (Data::Number(_), _) | (Data::String(_), Ordered::Scalars));
        if let Some(data) = value.as_literal() {
            let numbers = data.as_number().zip(bound.as_number()).and_then(|(a, b)| a.partial_cmp(&b));
            let ordering = numbers.or(data.as_str().zip(bound.as_str()).map(|(a, b)| a.cmp(b)));
            return Ok(Tree::constant(has_order && ordering.is_some_and(|found| comparison.holds(found))));
        }
        let path = self.field(value)?;
        Ok(match (comparison, bound.as_str()) {
            _ if !has_order => Tree::constant(false),
            (Comparison::GreaterOrEqual, Some("")) => leaf(path, Test::Is(Type::String), span),
            _ => leaf(path, Test::Order(comparison, bound.clone()), span),
        })
    }

    fn two_fields(
        &self,
        left: &Expr,
        right: &Expr,
        span: Span,
        test: impl FnOnce(Path) -> Test,
    ) -> Result<Filter, Filter> {
        match (self.field(left), self.field(right)) {
            (Ok(left), Ok(right)) => Ok(leaf(left, test(right), span)),
            (left, right) => Err(Tree::All([left.err(), right.err()].into_iter().flatten().collect())),
        }
    }

    pub(super) fn itself_or_item(&self, path: Path, test: Test, span: Span) -> Filter {
        let test = if self.may_be_list(&path) { Test::ItselfOrItem(Box::new(test)) } else { test };
        leaf(path, test, span)
    }

    /// A record is no field, so nothing is assumed of it.
    pub(super) fn may_be_list(&self, path: &[Step]) -> bool {
        self.fields == Fields::Any || path.is_empty()
    }
}

/// What `test` asks of the current value, if only scalars other than null can pass it.
fn scalar_test(test: &Expr) -> Option<Test> {
    let test = match test.kind() {
        Kind::Equal { left, right, .. } if left.is_current() => Test::equals(right.as_literal()?.clone()),
        Kind::Like { value, pattern } if value.is_current() => Test::Like(pattern.clone()),
        _ => return None,
    };
    test.is_for_scalars().then_some(test)
}

fn is_true(data: &Data, truthiness: Truthiness) -> bool {
    !super::simpler::false_values(truthiness).contains(data)
}

pub(super) fn leaf(path: Path, test: Test, span: Span) -> Filter {
    Tree::Leaf(Check { path, test, span })
}

pub(super) fn opaque(span: Span, reason: Reason) -> Filter {
    leaf([].into(), Test::Opaque(reason), span)
}

pub(super) fn refuse(expr: &Expr) -> Filter {
    opaque(expr.span(), obstacle(expr))
}
