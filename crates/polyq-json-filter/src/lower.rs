//! From JSON to the IR.

use polyq_ir::{Data, Equality, Expr, Function, Kind, Mismatch, Ordered, Program, Span, Truthiness};
use polyq_syntax::{Bindings, Mistake};

use crate::diagnose::misuse;
use crate::diagnose::operator::unknown_operator;
use crate::json::{Json, Member, Shape};
use crate::key::{self, Key, Operator};
use crate::read;

type Lowered = Result<Expr, Mistake>;

pub(crate) fn program(text: &str, bindings: &Bindings) -> Result<Program, Mistake> {
    Lowering { bindings }.filter(&read::json(text)?).map(Program::filter)
}

/// What a key does is decided from the written JSON alone, so no parameter can choose an operator.
#[derive(Clone, Copy)]
struct Lowering<'b> {
    bindings: &'b Bindings,
}

impl Lowering<'_> {
    fn filter(self, json: &Json<'_>) -> Lowered {
        match (&json.shape, constant(json)) {
            (Shape::Object(members), _) => {
                Ok(all(each(members, |member| self.condition(member))?, json.span))
            }
            (_, Some(constant)) => Ok(constant),
            _ => Err(misuse::not_a_filter(json)),
        }
    }

    /// One member of a filter.
    fn condition(self, member: &Member<'_>) -> Lowered {
        let (operator, negated) = match Key::of(&member.key) {
            Key::Operator { operator, negated } => (operator, negated),
            Key::Field => return self.field(member),
            Key::Unknown => return Err(unknown_operator(None, member)),
        };
        let span = member.span();
        let test = match operator {
            Operator::And => all(self.operands(member)?, span),
            Operator::Or => Expr::or(self.operands(member)?, Truthiness::default(), span),
            Operator::Not => match constant(&member.value) {
                Some(constant) => not(constant, span),
                None => not(all(self.operands(member)?, member.value.span), span),
            },
            _ => self.compare(Expr::current(member.key_span), operator, None, member, span)?,
        };
        Ok(if negated { not(test, span) } else { test })
    }

    /// What a combinator combines.
    fn operands(self, combinator: &Member<'_>) -> Result<Vec<Expr>, Mistake> {
        match &combinator.value.shape {
            Shape::List(items) if !items.is_empty() => each(items, |item| self.filter(item)),
            Shape::Object(members) if !members.is_empty() => each(members, |member| self.condition(member)),
            Shape::List(_) | Shape::Object(_) => Err(misuse::empty_combinator(combinator)),
            Shape::Scalar(_) => Err(misuse::scalar_combinator(combinator)),
        }
    }

    fn field(self, field: &Member<'_>) -> Lowered {
        let path = Expr::path(key::path(&field.key), field.key_span);
        let comparators = match &field.value.shape {
            Shape::Object(comparators) if field.value.parameter().is_none() => comparators,
            _ => return self.is_or_in(path, &field.value, field.span()),
        };
        let tests = each(comparators, |comparator| {
            let Key::Operator { operator, negated } = Key::of(&comparator.key) else {
                return Err(unknown_operator(Some(field), comparator));
            };
            let span = if comparators.len() == 1 { field.span() } else { comparator.span() };
            let test = self.compare(path.clone(), operator, Some(field), comparator, span)?;
            Ok(if negated { not(test, span) } else { test })
        })?;
        Ok(all(tests, field.span()))
    }

    fn compare(
        self,
        value: Expr,
        operator: Operator,
        field: Option<&Member<'_>>,
        comparator: &Member<'_>,
        span: Span,
    ) -> Lowered {
        let (operand, mismatch) = (&comparator.value, Mismatch::False);
        let kind = match (operator, &operand.shape) {
            (Operator::Is, _) => return self.is(value, operand, span),
            (Operator::In, _) => match self.data(operand)? {
                Data::List(set) => Kind::In { value, set: set.to_vec() },
                _ => return Err(misuse::in_without_list(field, comparator)),
            },
            (Operator::Not, Shape::Object(_)) if operand.parameter().is_none() => {
                return Err(misuse::not_with_object(field, comparator));
            }
            (Operator::Not, _) => return Ok(not(self.is_or_in(value, operand, span)?, span)),
            (Operator::And | Operator::Or, _) => {
                return Err(misuse::combinator_under_field(field, comparator));
            }
            (Operator::Contains, _) => Kind::Call {
                function: Function::Includes,
                args: vec![value, self.literal(operand)?],
                mismatch,
            },
            (Operator::Order(comparison), _) => {
                let (right, ordered) = (self.literal(operand)?, Ordered::Scalars);
                Kind::Order { comparison, left: value, right, ordered, mismatch }
            }
        };
        Ok(Expr::new(kind, span))
    }

    fn is_or_in(self, value: Expr, operand: &Json<'_>, span: Span) -> Lowered {
        let Shape::List(items) = &operand.shape else { return self.is(value, operand, span) };
        Ok(Expr::new(Kind::In { value, set: each(items, |item| self.data(item))? }, span))
    }

    fn is(self, value: Expr, operand: &Json<'_>, span: Span) -> Lowered {
        Ok(Expr::equal(value, self.literal(operand)?, Equality::Plain, span))
    }

    fn literal(self, json: &Json<'_>) -> Lowered {
        Ok(Expr::literal(self.data(json)?, json.span))
    }

    /// A value, with each parameter in it replaced.
    fn data(self, json: &Json<'_>) -> Result<Data, Mistake> {
        Ok(match (&json.shape, json.parameter()) {
            (Shape::Scalar(data), _) => data.clone(),
            (Shape::List(items), _) => Data::list(each(items, |item| self.data(item))?),
            (Shape::Object(members), None) => {
                let values = each(members, |member| self.data(&member.value))?;
                Data::object(members.iter().map(|member| &*member.key).zip(values))
            }
            (Shape::Object(members), Some(parameter)) => match &parameter.value.shape {
                Shape::Scalar(Data::String(name)) if members.len() == 1 => {
                    self.bindings.require(name, json.span)?.clone()
                }
                _ => return Err(misuse::malformed_parameter(json)),
            },
        })
    }
}

/// `[true]` or `[false]`.
fn constant(json: &Json<'_>) -> Option<Expr> {
    let Shape::List(items) = &json.shape else { return None };
    let [Json { shape: Shape::Scalar(Data::Bool(value)), .. }] = items.as_slice() else { return None };
    Some(Expr::literal(*value, json.span))
}

fn all(tests: Vec<Expr>, span: Span) -> Expr {
    Expr::and(tests, Truthiness::default(), span)
}

fn not(test: Expr, span: Span) -> Expr {
    Expr::not(test, Truthiness::default(), span)
}

/// A loop, because `collect` would add many frames to each level of nesting in a debug build.
fn each<T, U>(parts: &[T], lower: impl Fn(&T) -> Result<U, Mistake>) -> Result<Vec<U>, Mistake> {
    let mut lowered = Vec::with_capacity(parts.len());
    for part in parts {
        lowered.push(lower(part)?);
    }
    Ok(lowered)
}
