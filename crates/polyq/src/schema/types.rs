//! Refuses the comparisons with a field that cannot hold, given the field's type.

use polyq_ir::{Equality, Expr, Function, Kind, Operator, Ordered, Span};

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
        (Kind::Call { function, .. }, [subject, sought @ ..]) => match function {
            Function::StartsWith | Function::EndsWith => {
                check_is_searchable(subject.1, false, span)?;
                sought.iter().try_for_each(|part| check_part(*subject, *part, span))
            }
            Function::Matches => check_is_searchable(subject.1, false, span),
            Function::Contains | Function::Includes | Function::ContainsAll | Function::ContainsAny => {
                check_is_searchable(subject.1, true, span)?;
                sought.iter().try_for_each(|part| check_part(*subject, *part, span))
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
        match expr.as_literal() {
            Some(constant) => Self::Constant(constant),
            None => Self::Typed(typed(shape).map_or_else(|| computed_type(expr), |(_, own)| own)),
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

/// The field that a value is, or is an item of, and the value's type. `None` if that is not known.
fn typed(shape: Shape<'_>) -> Option<(&Field, FieldType)> {
    match shape {
        Shape::Field(field) => Some((field, field.field_type())),
        Shape::Item(field) => Some((field, field.items()?)),
        _ => None,
    }
}

/// The type of `10 * 1024`, `today() - "7d"` and the like. `Json` if it is not known.
fn computed_type(expr: &Expr) -> FieldType {
    match expr.kind() {
        Kind::Literal(Data::Number(_)) => FieldType::Number,
        Kind::Literal(Data::String(_)) => FieldType::String,
        Kind::Call { function: Function::Today | Function::Date, .. } => FieldType::Date,
        Kind::Call { function: Function::Now | Function::DateTime, .. } => FieldType::DateTime,
        Kind::Arithmetic { first, rest } => {
            rest.iter().fold(computed_type(first), |left, (operator, right)| {
                match (left, operator, computed_type(right)) {
                    (FieldType::Number, _, FieldType::Number)
                    | (FieldType::String, Operator::Add, FieldType::String) => left,
                    (FieldType::Date | FieldType::DateTime, Operator::Add, FieldType::String) => left,
                    // A date minus a date is a number, and a string can spell either.
                    (FieldType::Date | FieldType::DateTime, Operator::Subtract, FieldType::String)
                        if right
                            .as_literal()
                            .and_then(Data::as_str)
                            .is_some_and(|text| !starts_like(text, "0000-")) =>
                    {
                        left
                    }
                    _ => FieldType::Json,
                }
            })
        }
        _ => FieldType::Json,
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
    let Some((field, own)) = typed(shape).filter(|(_, own)| !other.fits(*own, relation)) else {
        return Ok(());
    };
    let help = match own {
        FieldType::Integer => "compare it with a whole number, written without quotes",
        FieldType::Number => "compare it with a number, written without quotes",
        FieldType::Boolean => "test whether it equals true or false",
        FieldType::Date => "compare it with a date, such as 2026-03-01 written as a string",
        FieldType::DateTime => "compare it with a datetime, such as 2026-03-01T09:30:00Z written as a string",
        FieldType::List => "to look for an item, test whether the list contains it",
        _ => "compare it with a string, written in quotes",
    };
    let item = if own == field.field_type() { String::new() } else { format!("its {own} items ") };
    let problem = format!("{item}cannot be compared with {}", other.described());
    Err(mismatch(field, &problem, span).with_help(help))
}

/// Checks what is looked for in a string or a list.
fn check_part((whole, shape): Operand<'_, '_>, part: Operand<'_, '_>, span: Span) -> Result<()> {
    let sought = Against::of(part);
    match shape {
        Shape::Field(field) if field.field_type() == FieldType::List => {
            check_pair(Shape::Item(field), sought, Relation::Equal, span)
        }
        Shape::Field(field) if field.field_type() != FieldType::Json => {
            if sought.fits(FieldType::String, Relation::Equal) {
                return Ok(());
            }
            Err(mismatch(field, &format!("cannot contain {}", sought.described()), span)
                .with_help("look for a string, written in quotes"))
        }
        _ => constant_items(whole)
            .into_iter()
            .try_for_each(|item| check_pair(part.1, Against::Constant(item), Relation::Equal, span)),
    }
}

/// The constants in a list that is written out.
fn constant_items(list: &Expr) -> Vec<&Data> {
    match list.kind() {
        Kind::UnlessNull(list) => constant_items(list),
        Kind::List(items) => items.iter().filter_map(Expr::as_literal).collect(),
        Kind::Literal(Data::List(items)) => items.iter().collect(),
        _ => Vec::new(),
    }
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
