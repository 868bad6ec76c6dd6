//! Reads an expression as a filter.

use polyq_ir::{Data, Equality, Expr, Fields, Function, Kind, Mismatch, Ordered, Span, Step, Truthiness};

use super::fold::{Choice, is_constant};
use super::guards::{Known, without_guards};
use super::operand::{obstacle, steps, unadapted};
use super::{Check, Context, Filter, Path, Predicate, Reason, Tree, Type, Types};

/// A choice repeats its condition, so nested ones would double in size at each level.
const MAX_REPEATED_CONDITIONS: usize = 64;

/// Whether the two rules agree on the truth of `expr`.
pub(super) fn is_alike(expr: &Expr, one: Truthiness, other: Truthiness) -> bool {
    one == other || is_never_number(expr)
}

fn is_never_number(expr: &Expr) -> bool {
    match expr.kind() {
        _ if expr.ignores_truthiness() => true,
        Kind::Literal(data) => data.as_number().is_none(),
        Kind::If { then, otherwise, .. } => is_never_number(then) && is_never_number(otherwise),
        Kind::And { operands, .. } | Kind::Or { operands, .. } => operands.iter().all(is_never_number),
        _ => false,
    }
}

/// Turns expressions into filters. Its methods return a `Result` so that `?` works: the error is a
/// filter too, one that holds the [`Predicate::Opaque`] checks of what could not be read.
pub(super) struct Reader<'a> {
    pub(super) context: Context<'a>,
    pub(super) known: Known,
    /// The side of a combined query that is being read, if it has its own clock or zone.
    pub(super) side: Option<usize>,
    /// False while it reads the test of a list's items.
    pub(super) is_on_record: bool,
    /// Where the current value is: the record, or inside an element's test one of its properties.
    pub(super) subject: Path,
    /// Inside a lambda, the parameter that paths must start from.
    parameter: Option<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        Self {
            context,
            known: Known::default(),
            side: None,
            is_on_record: true,
            subject: [].into(),
            parameter: None,
        }
    }

    /// A reader for the test of a list's items. The schema describes records, not items.
    pub(super) fn for_items(&self, parameter: Option<String>) -> Self {
        Self {
            is_on_record: false,
            side: self.side,
            parameter,
            ..Self::new(Context { schema: None, ..self.context })
        }
    }

    /// Where `expr` is true by `truthiness`.
    pub(super) fn test(&mut self, expr: &Expr, truthiness: Truthiness) -> Filter {
        match expr.kind() {
            Kind::Not { operand, truthiness } => !self.test(operand, *truthiness),
            Kind::And { operands, truthiness: own } | Kind::Or { operands, truthiness: own }
                if is_alike(expr, *own, truthiness) =>
            {
                self.junction(matches!(expr.kind(), Kind::And { .. }), operands, *own)
            }
            Kind::Isolated { settings, body } => {
                let outer = self.side.replace(*settings);
                let filter = self.test(body, truthiness);
                self.side = outer;
                filter
            }
            Kind::UnlessNull(test) if self.parameter.is_none() => self.unless_null(test, truthiness),
            Kind::Reaches(routes) if self.is_on_record => self.routes(routes, expr),
            _ if let Some(choice) = Choice::of(expr) => self.choice(&choice, truthiness),
            _ => self.comparison(expr, truthiness).unwrap_or_else(|refused| refused),
        }
    }

    fn unless_null(&mut self, test: &Expr, truthiness: Truthiness) -> Filter {
        let filter = self.test(test, truthiness);
        let is_needed = self.types(&self.subject).has(Type::Null) && filter.holds_of_null();
        let not_null =
            is_needed.then(|| !leaf(self.subject.clone(), Predicate::equals(Data::Null), test.span()));
        Tree::node(true, not_null.into_iter().chain([filter]).collect())
    }

    fn choice(&mut self, choice: &Choice, truthiness: Truthiness) -> Filter {
        let condition = self.test(&choice.condition, choice.truthiness);
        if condition.conditions().count() > MAX_REPEATED_CONDITIONS {
            return opaque(choice.condition.span(), Reason::new("this condition is too long to write twice"));
        }
        if condition.conditions().any(|check| matches!(check.test, Predicate::Opaque(_))) {
            return condition;
        }
        let branches = [(condition.clone(), &choice.then), (!condition, &choice.otherwise)];
        Tree::any(branches.map(|(condition, value)| {
            let mark = self.known.mark();
            self.known.learn(&condition, true);
            let test = self.test(value, truthiness);
            self.known.forget_since(mark);
            let is_false = test.as_constant() == Some(false);
            if is_false { test } else { Tree::node(true, without_guards(vec![condition, test])) }
        }))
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
                leaf(self.field(&Expr::pipe(whole, span))?, Predicate::Present, span)
            }
            Kind::Equal { left, right, equality: Equality::Plain | Equality::Links } => {
                self.equal(left, right, span)?
            }
            Kind::In { value, set } => self.one_of(value, set, span)?,
            Kind::Order {
                comparison,
                left,
                right,
                ordered: ordered @ (Ordered::Numbers | Ordered::Scalars),
                mismatch: Mismatch::False | Mismatch::Null | Mismatch::Warn,
            } => self.order(*comparison, [left, right], *ordered, span)?,
            Kind::Like { value, pattern } => {
                self.operand(value)?.passes(Predicate::Like(pattern.clone()), span)
            }
            Kind::AnyItem { value, test } => {
                let test = scalar_test(test).ok_or_else(|| refuse(expr))?;
                self.itself_or_item(self.field(value)?, test, span)
            }
            Kind::AnyPart { part, annotation, test } => self.part(part, *annotation, test, span),
            Kind::Call { function, args, mismatch } if steps(expr.stages()).is_none() => {
                self.call(expr, *function, args, *mismatch, truthiness)?
            }
            _ => self.operand(expr)?.passes(Predicate::Truthy(truthiness), span),
        })
    }

    pub(super) fn field(&self, expr: &Expr) -> Result<Path, Filter> {
        let expr = unadapted(expr);
        if let Some(constants) = self.context.constants.filter(|_| is_constant(expr))
            && let Err(reason) = constants.evaluate(expr, self.side)
        {
            return Err(opaque(expr.span(), reason));
        }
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
        let Kind::Call { function: called, args, .. } = unadapted(expr).kind() else { return None };
        let [only] = args.as_slice() else { return None };
        (*called == function).then(|| self.field(only).ok())?
    }

    pub(super) fn itself_or_item(&self, path: Path, test: Predicate, span: Span) -> Filter {
        let test = if self.may_be_list(&path) { Predicate::ItselfOrItem(Box::new(test)) } else { test };
        leaf(path, test, span)
    }

    /// [`Fields::Scalar`] says nothing about the record itself.
    pub(super) fn may_be_list(&self, path: &[Step]) -> bool {
        (self.context.fields == Fields::Any || path.is_empty()) && self.context.types(path).has(Type::List)
    }

    /// The types that the value at `path` can have, by the schema and the guards so far.
    pub(super) fn types(&self, path: &[Step]) -> Types {
        self.known.types(path) & self.context.types(path)
    }
}

/// What `test` asks of the current value, if only scalars other than null can pass it.
fn scalar_test(test: &Expr) -> Option<Predicate> {
    let test = match test.kind() {
        Kind::Equal { left, right, .. } if left.is_current() => {
            Predicate::equals(right.as_literal()?.clone())
        }
        Kind::Like { value, pattern } if value.is_current() => Predicate::Like(pattern.clone()),
        _ => return None,
    };
    test.is_for_scalars().then_some(test)
}

fn is_true(data: &Data, truthiness: Truthiness) -> bool {
    !super::simpler::false_values(truthiness).contains(data)
}

pub(super) fn leaf(path: Path, test: Predicate, span: Span) -> Filter {
    Tree::Leaf(Check { path, test, span })
}

pub(super) fn opaque(span: Span, reason: Reason) -> Filter {
    leaf([].into(), Predicate::Opaque(reason), span)
}

pub(super) fn refuse(expr: &Expr) -> Filter {
    opaque(expr.span(), obstacle(expr))
}
