//! Rewrites an expression so that its tests compare a field with a literal. Constants are
//! computed, and a choice inside a test moves outside it: `(a ?? 0) > 10 * 2` becomes
//! `if(a != null, a > 20, false)`.

use polyq_ir::{Data, Equality, Expr, Function, Kind, Span, Truthiness};

use crate::operand::steps;
use crate::{Moment, Reason};

/// Moving a choice copies the test around it, so only a test of up to this many nodes is changed.
const MAX_COPIED_NODES: usize = 48;

/// Computes expressions that read no record. The evaluator lives in a crate above this one.
pub trait Constants {
    /// The value of `expr`. In a combined query, `side` is the number of the [`Kind::Isolated`]
    /// around it, whose clock and zone apply.
    ///
    /// # Errors
    ///
    /// Why it has no value that a translation can use.
    fn evaluate(&self, expr: &Expr, side: Option<usize>) -> Result<Constant, Reason>;
}

/// The value of an expression that reads no record.
#[derive(Clone, Debug)]
pub enum Constant {
    /// A JSON value.
    Plain(Data),
    /// A date or a datetime, which compares by instant.
    Moment(Moment),
}

/// `expr`, with the same value on every record. Dates have no literal, and stay as they are.
pub fn fold(expr: &Expr, constants: &dyn Constants) -> Expr {
    Folder { constants, side: None }.fold(expr)
}

#[derive(Clone, Copy)]
struct Folder<'a> {
    constants: &'a dyn Constants,
    side: Option<usize>,
}

impl Folder<'_> {
    fn fold(self, expr: &Expr) -> Expr {
        let inner = match expr.kind() {
            Kind::Isolated { settings, .. } => Self { side: Some(*settings), ..self },
            _ => self,
        };
        let mut operands = Vec::new();
        expr.kind().for_each_operand(|operand| operands.push(operand));
        if operands.is_empty() {
            return self.node(expr.clone());
        }
        let folded = operands.into_iter().map(|operand| inner.fold(operand)).collect();
        self.node(with_operands(expr, folded))
    }

    /// Folds one node, whose operands are folded already.
    fn node(self, expr: Expr) -> Expr {
        if expr.as_literal().is_none() && is_constant(&expr) {
            return match self.constants.evaluate(&expr, self.side) {
                Ok(Constant::Plain(data)) => Expr::literal(data, expr.span()),
                _ => expr,
            };
        }
        self.with_choice_outside(&expr).unwrap_or(expr)
    }

    /// Turns `f(if(c, a, b))` into `if(c, f(a), f(b))`.
    fn with_choice_outside(self, expr: &Expr) -> Option<Expr> {
        let takes_values = match expr.kind() {
            Kind::Call { function, .. } => is_pure(*function) && *function != Function::NotNull,
            kind => {
                matches!(kind, Kind::Equal { .. } | Kind::In { .. } | Kind::Order { .. } | Kind::Like { .. })
            }
        };
        let mut operands = Vec::new();
        takes_values.then(|| expr.kind().for_each_operand(|operand| operands.push(operand.clone())))?;
        let mut choices =
            operands.iter().enumerate().filter_map(|(at, operand)| Some((at, Choice::of(operand)?)));
        let (place, Choice { condition, truthiness, then, otherwise }) = choices.next()?;
        // Each further choice would multiply the copies.
        if choices.nth(1).is_some() || size(expr) > MAX_COPIED_NODES {
            return None;
        }
        let [then, otherwise] = [then, otherwise].map(|chosen| {
            let mut operands = operands.clone();
            operands[place] = chosen;
            self.node(with_operands(expr, operands))
        });
        Some(Expr::new(Kind::If { condition, then, otherwise, truthiness }, expr.span()))
    }
}

fn with_operands(expr: &Expr, operands: Vec<Expr>) -> Expr {
    let mut operands = operands.into_iter();
    Expr::new(expr.kind().map_operands(|old| operands.next().unwrap_or_else(|| old.clone())), expr.span())
}

/// Whether it is known to have one value for the whole run.
pub(crate) fn is_constant(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            Kind::Literal(_) => {}
            Kind::Call { function, .. } if !is_pure(*function) => return false,
            kind @ (Kind::Call { .. }
            | Kind::Arithmetic { .. }
            | Kind::List(_)
            | Kind::Coalesce(_)
            | Kind::If { .. }
            | Kind::Equal { .. }
            | Kind::In { .. }
            | Kind::Order { .. }
            | Kind::Like { .. }) => kind.for_each_operand(|operand| pending.push(operand)),
            _ => return false,
        }
    }
    true
}

/// Whether its value depends only on its arguments, the clock and the zone. A function that is not
/// listed is not folded, and so is refused.
fn is_pure(function: Function) -> bool {
    use Function as F;
    matches!(function, F::Abs | F::Ceil | F::Floor | F::Negate | F::Sum | F::Average | F::Min | F::Max)
        || matches!(function, F::StartsWith | F::EndsWith | F::Lower | F::Upper | F::Title | F::Trim)
        || matches!(function, F::Split | F::Replace | F::Repeat | F::Join | F::JoinText | F::Slice)
        || matches!(function, F::Contains | F::Includes | F::ContainsAll | F::ContainsAny | F::At)
        || matches!(function, F::Length | F::IsEmpty | F::Property(_) | F::Reverse | F::Flat | F::Keys)
        || matches!(function, F::NotNull | F::Type | F::IsType | F::IsTruthy | F::ToList | F::ToText)
        || matches!(function, F::ToJson | F::ParseNumber | F::ToNumber | F::Now | F::Today | F::Date)
        || matches!(function, F::DateTime | F::Time | F::Format | F::Duration | F::LocalDate | F::InZone)
        || matches!(function, F::FormatMoment | F::Round | F::ToFixed | F::ToReadable | F::Tags)
        || matches!(function, F::LinkTarget | F::TrimStart | F::TrimEnd | F::ParseNumberLeniently)
}

/// An expression whose value is one of two others.
pub(crate) struct Choice {
    pub(crate) condition: Expr,
    pub(crate) truthiness: Truthiness,
    pub(crate) then: Expr,
    pub(crate) otherwise: Expr,
}

impl Choice {
    /// Reads `if(c, a, b)`, and `a ?? b`, `not_null(a, b)` or `a || b` of fields and constants.
    pub(crate) fn of(expr: &Expr) -> Option<Self> {
        let span = expr.span();
        let (operands, by_truth) = match expr.kind() {
            Kind::If { condition, then, otherwise, truthiness } => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(Expr::clone);
                return Some(Self { condition, truthiness: *truthiness, then, otherwise });
            }
            // `a[0] ?? a["0"]` is one step of a path.
            _ if steps(expr.stages()).is_some() => return None,
            Kind::Coalesce(operands) | Kind::Call { function: Function::NotNull, args: operands, .. } => {
                (operands, None)
            }
            Kind::Or { operands, truthiness } if !expr.is_boolean() => (operands, Some(*truthiness)),
            _ => return None,
        };
        let is_simple = |operand: &Expr| operand.as_path().is_some() || is_constant(operand);
        if operands.len() > MAX_COPIED_NODES || !operands.iter().all(is_simple) {
            return None;
        }
        let (first, rest) = operands.split_first()?;
        let (condition, otherwise) = match by_truth {
            Some(truthiness) => (first.clone(), Expr::or(rest.to_vec(), truthiness, span)),
            None => (is_not_null(first, span), Expr::new(Kind::Coalesce(rest.to_vec()), span)),
        };
        Some(Self { condition, truthiness: by_truth.unwrap_or_default(), then: first.clone(), otherwise })
    }
}

fn is_not_null(value: &Expr, span: Span) -> Expr {
    let is_null = Expr::equal(value.clone(), Expr::literal(Data::Null, span), Equality::Plain, span);
    Expr::not(is_null, Truthiness::default(), span)
}

fn size(expr: &Expr) -> usize {
    let mut nodes = 0;
    expr.walk(|_| nodes += 1);
    nodes
}
