//! Refuses the comparisons with a field that cannot hold, given the field's type.

use polyq_ir::{Equality, Expr, Function, Kind, Ordered, Span};

use super::shape::Shape;
use crate::{Code, Data, Error, Field, FieldType, Result};

/// An operand, with what is known of its value.
pub(super) type Operand<'e, 's> = (&'e Expr, Shape<'s>);

/// Checks one node, given its operands.
pub(super) fn check(node: &Expr, operands: &[Operand<'_, '_>]) -> Result<()> {
    let span = node.span();
    match (node.kind(), operands) {
        (Kind::Equal { equality: Equality::Plain | Equality::Links, .. }, &[left, right]) => {
            check_both(left, right, Relation::Equal, span)
        }
        (&Kind::Order { ordered: ordered @ (Ordered::Numbers | Ordered::Scalars), .. }, &[left, right]) => {
            check_both(left, right, Relation::Order, span)?;
            [left.1, right.1].into_iter().try_for_each(|shape| check_has_order(shape, ordered, span))
        }
        (Kind::In { set, .. }, &[(_, shape)]) => set
            .iter()
            .try_for_each(|constant| check_pair(shape, Against::Constant(constant), Relation::Equal, span)),
        (Kind::Like { .. }, &[(_, shape)]) => check_is_searchable(shape, false, span),
        (Kind::Call { function, .. }, &[(_, subject), ..]) => match function {
            Function::StartsWith | Function::EndsWith | Function::Matches => {
                check_is_searchable(subject, false, span)
            }
            Function::Contains | Function::Includes | Function::ContainsAll | Function::ContainsAny => {
                check_is_searchable(subject, true, span)
            }
            _ => Ok(()),
        },
        _ => Ok(()),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Equal,
    Order,
}

/// What a field is compared with.
#[derive(Clone, Copy)]
enum Against<'e> {
    Constant(&'e Data),
    Typed(FieldType),
}

impl<'e> Against<'e> {
    fn of((expr, shape): Operand<'e, '_>) -> Self {
        match (expr.kind(), shape) {
            (Kind::Literal(constant), _) => Self::Constant(constant),
            (_, Shape::Field(field)) => Self::Typed(field.field_type()),
            (Kind::Call { function: Function::Today | Function::Date, .. }, _) => {
                Self::Typed(FieldType::Date)
            }
            (Kind::Call { function: Function::Now | Function::DateTime, .. }, _) => {
                Self::Typed(FieldType::DateTime)
            }
            _ => Self::Typed(FieldType::Json),
        }
    }

    fn fits(self, own: FieldType, relation: Relation) -> bool {
        use FieldType::{Boolean, Date, DateTime, Integer, Json, List, Number, String};
        let is_order = relation == Relation::Order;
        match (own, self) {
            (Json, _) | (_, Self::Typed(Json)) => true,
            (_, Self::Constant(Data::Null)) => !is_order,
            (Integer, Self::Constant(Data::Number(number))) => {
                is_order || number.get().as_f64().fract() == 0.0
            }
            (Date | DateTime, Self::Constant(Data::String(text))) => {
                starts_like(text, if is_order { "0000" } else { "0000-00-00" })
            }
            (Integer | Number, Self::Constant(Data::Number(_)) | Self::Typed(Integer | Number))
            | (
                String | Date | DateTime,
                Self::Constant(Data::String(_)) | Self::Typed(String | Date | DateTime),
            )
            | (Boolean, Self::Constant(Data::Bool(_)) | Self::Typed(Boolean))
            | (List, Self::Constant(Data::List(_)) | Self::Typed(List)) => true,
            _ => false,
        }
    }

    fn described(self) -> String {
        match self {
            Self::Constant(Data::Null) => "null".to_owned(),
            Self::Constant(Data::Bool(_)) => "a boolean".to_owned(),
            Self::Constant(Data::Number(_)) => "this number".to_owned(),
            Self::Constant(Data::String(_)) => "this string".to_owned(),
            Self::Constant(Data::List(_)) => "a list".to_owned(),
            Self::Constant(Data::Object(_)) => "an object".to_owned(),
            Self::Typed(other) => with_article(other),
        }
    }
}

/// Whether `text` starts as `pattern` does, in which `0` stands for any digit.
fn starts_like(text: &str, pattern: &str) -> bool {
    let mut shape = text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    pattern.bytes().all(|wanted| shape.next() == Some(wanted))
}

fn check_both(left: Operand<'_, '_>, right: Operand<'_, '_>, relation: Relation, span: Span) -> Result<()> {
    check_pair(left.1, Against::of(right), relation, span)?;
    check_pair(right.1, Against::of(left), relation, span)
}

fn check_pair(shape: Shape<'_>, other: Against<'_>, relation: Relation, span: Span) -> Result<()> {
    let Shape::Field(field) = shape else { return Ok(()) };
    if other.fits(field.field_type(), relation) {
        return Ok(());
    }
    let help = match field.field_type() {
        FieldType::Integer => "compare it with a whole number, written without quotes",
        FieldType::Number => "compare it with a number, written without quotes",
        FieldType::Boolean => "test whether it equals true or false",
        FieldType::Date => "compare it with a date, such as 2026-03-01 written as a string",
        FieldType::DateTime => "compare it with a datetime, such as 2026-03-01T09:30:00Z written as a string",
        FieldType::List => "to look for an item, test whether the list contains it",
        _ => "compare it with a string, written in quotes",
    };
    Err(mismatch(field, &format!("cannot be compared with {}", other.described()), span).with_help(help))
}

fn check_has_order(shape: Shape<'_>, ordered: Ordered, span: Span) -> Result<()> {
    let Shape::Field(field) = shape else { return Ok(()) };
    match field.field_type() {
        FieldType::Boolean | FieldType::List => Err(mismatch(field, "has no order", span)),
        FieldType::String | FieldType::Date | FieldType::DateTime if ordered == Ordered::Numbers => {
            Err(mismatch(field, "only numbers have an order here", span)
                .with_help("to order strings by code point, which suits ISO dates, pass `--order-strings`"))
        }
        _ => Ok(()),
    }
}

/// For the tests that look inside a string, and with `or_list` inside a list too.
fn check_is_searchable(shape: Shape<'_>, or_list: bool, span: Span) -> Result<()> {
    let Shape::Field(field) = shape else { return Ok(()) };
    match field.field_type() {
        FieldType::List if or_list => Ok(()),
        FieldType::Integer | FieldType::Number | FieldType::Boolean | FieldType::List => {
            let needed = if or_list { "a string or a list" } else { "a string" };
            Err(mismatch(field, &format!("this test needs {needed}"), span))
        }
        _ => Ok(()),
    }
}

pub(super) fn mismatch(field: &Field, problem: &str, span: Span) -> Error {
    let message = format!("`{}` is {}, and {problem}", field.name(), with_article(field.field_type()));
    Error::new(Code::InvalidType, message).with_label(span, "the types do not fit")
}

fn with_article(field_type: FieldType) -> String {
    format!("{} {field_type}", if field_type == FieldType::Integer { "an" } else { "a" })
}
