//! From JSON to the IR.

use polyq_ir::{Data, Equality, Expr, Function, Kind, Mismatch, Ordered, Program, Span, Truthiness};
use polyq_syntax::Mistake;

use crate::json::{Json, Member, Shape};
use crate::key::{self, Key, Operator};
use crate::{advice, misuse};

type Lowered = Result<Expr, Mistake>;

pub(crate) fn program(text: &str) -> Result<Program, Mistake> {
    filter(&Json::parse(text)?).map(Program::filter)
}

fn filter(json: &Json<'_>) -> Lowered {
    match (&json.shape, constant(json)) {
        (Shape::Object(members), _) => Ok(all(each(members, condition)?, json.span)),
        (_, Some(constant)) => Ok(constant),
        _ => Err(misuse::not_a_filter(json)),
    }
}

/// `[true]` or `[false]`.
fn constant(json: &Json<'_>) -> Option<Expr> {
    let Shape::List(items) = &json.shape else { return None };
    let [Json { shape: Shape::Scalar(Data::Bool(value)), .. }] = items.as_slice() else { return None };
    Some(Expr::literal(*value, json.span))
}

/// One member of a filter.
fn condition(member: &Member<'_>) -> Lowered {
    let (operator, negated) = match Key::of(&member.key) {
        Key::Operator { operator, negated } => (operator, negated),
        Key::Field => return field(member),
        Key::Unknown => return Err(advice::unknown_operator(None, member)),
    };
    let span = member.span();
    let test = match operator {
        Operator::And => all(operands(member)?, span),
        Operator::Or => Expr::or(operands(member)?, Truthiness::default(), span),
        Operator::Not => match constant(&member.value) {
            Some(constant) => not(constant, span),
            None => not(all(operands(member)?, member.value.span), span),
        },
        _ => compare(Expr::current(member.key_span), operator, None, member, span)?,
    };
    Ok(if negated { not(test, span) } else { test })
}

/// What a combinator combines.
fn operands(combinator: &Member<'_>) -> Result<Vec<Expr>, Mistake> {
    match &combinator.value.shape {
        Shape::List(items) if !items.is_empty() => each(items, filter),
        Shape::Object(members) if !members.is_empty() => each(members, condition),
        Shape::List(_) | Shape::Object(_) => Err(misuse::empty_combinator(combinator)),
        Shape::Scalar(_) => Err(misuse::scalar_combinator(combinator)),
    }
}

fn field(field: &Member<'_>) -> Lowered {
    let path = Expr::path(key::path(&field.key), field.key_span);
    let comparators = match &field.value.shape {
        Shape::Object(comparators) => comparators,
        _ => return Ok(is_or_in(path, &field.value, field.span())),
    };
    let tests = each(comparators, |comparator| {
        let Key::Operator { operator, negated } = Key::of(&comparator.key) else {
            return Err(advice::unknown_operator(Some(field), comparator));
        };
        let span = if comparators.len() == 1 { field.span() } else { comparator.span() };
        let test = compare(path.clone(), operator, Some(field), comparator, span)?;
        Ok(if negated { not(test, span) } else { test })
    })?;
    Ok(all(tests, field.span()))
}

fn compare(
    value: Expr,
    operator: Operator,
    field: Option<&Member<'_>>,
    comparator: &Member<'_>,
    span: Span,
) -> Lowered {
    let operand = &comparator.value;
    let mismatch = Mismatch::False;
    let kind = match (operator, &operand.shape) {
        (Operator::Is, _) => return Ok(is(value, operand, span)),
        (Operator::In, Shape::List(_)) => return Ok(is_or_in(value, operand, span)),
        (Operator::In, _) => return Err(misuse::in_without_list(field, comparator)),
        (Operator::Not, Shape::Object(_)) => return Err(misuse::not_with_object(field, comparator)),
        (Operator::Not, _) => return Ok(not(is_or_in(value, operand, span), span)),
        (Operator::And | Operator::Or, _) => return Err(misuse::combinator_under_field(field, comparator)),
        (Operator::Contains, _) => {
            Kind::Call { function: Function::Includes, args: vec![value, literal(operand)], mismatch }
        }
        (Operator::Order(comparison), _) => Kind::Order {
            comparison,
            left: value,
            right: literal(operand),
            ordered: Ordered::Scalars,
            mismatch,
        },
    };
    Ok(Expr::new(kind, span))
}

fn is_or_in(value: Expr, operand: &Json<'_>, span: Span) -> Expr {
    match &operand.shape {
        Shape::List(items) => {
            Expr::new(Kind::In { value, set: items.iter().map(Json::to_data).collect() }, span)
        }
        _ => is(value, operand, span),
    }
}

fn is(value: Expr, operand: &Json<'_>, span: Span) -> Expr {
    Expr::equal(value, literal(operand), Equality::Plain, span)
}

fn literal(json: &Json<'_>) -> Expr {
    Expr::literal(json.to_data(), json.span)
}

fn all(tests: Vec<Expr>, span: Span) -> Expr {
    Expr::and(tests, Truthiness::default(), span)
}

fn not(test: Expr, span: Span) -> Expr {
    Expr::not(test, Truthiness::default(), span)
}

/// A loop, because `collect` would add many frames to each level of nesting in a debug build.
fn each<T>(parts: &[T], lower: impl Fn(&T) -> Lowered) -> Result<Vec<Expr>, Mistake> {
    let mut lowered = Vec::with_capacity(parts.len());
    for part in parts {
        lowered.push(lower(part)?);
    }
    Ok(lowered)
}
