//! Checks the names in KQL's selectors against the schema.
//!
//! Most selectors run on records that were cut down, and would simply never match a hidden field.
//! This turns that into an error that says why.

use polyq_ir::{Axis, Expr, Hop, Kind, Part, Span, Step};

use super::shape::{Shape, unknown_field};
use super::types;
use crate::{Code, Data, Error, FieldType, Result, Schema};

/// The name of a list's items, and so of the records.
const ITEM: &str = "-";

/// An element that a hop may land on: its name if that is known, and its shape.
type Element<'s> = (Option<&'s str>, Shape<'s>);

/// Stands for every element below a `json` field.
const WITHIN_JSON: Element<'_> = (None, Shape::Other);

/// Checks a route that starts at the list of records. Says whether it can end only on records.
pub(super) fn check_route(route: &[Hop], schema: &Schema) -> Result<bool> {
    let records = || vec![(Some(ITEM), Shape::RECORD)];
    let mut reached: Option<Vec<Element<'_>>> = None;
    for hop in route {
        let mut candidates = match (hop.axis, &reached) {
            (Axis::Child, None) => records(),
            (Axis::Child, Some(parents)) => children(parents, schema),
            (Axis::Descendant, Some(parents)) => with_descendants(children(parents, schema), schema),
            _ => with_descendants(records(), schema),
        };
        for test in conditions(hop) {
            narrow(&mut candidates, test, schema)?;
        }
        reached = Some(candidates);
    }
    Ok(reached.iter().flatten().all(|(_, shape)| *shape == Shape::RECORD))
}

/// Whether a route lands on the records, and reads only properties that [`check_route`] checks.
pub(super) fn tests_only_named_properties(route: &[Hop]) -> bool {
    let [hop @ Hop { axis: Axis::Child, .. }] = route else { return false };
    conditions(hop).iter().all(|condition| {
        let mut parts = 0;
        condition.walk(|expr| parts += usize::from(matches!(expr.kind(), Kind::AnyPart { .. })));
        match condition.kind() {
            Kind::AnyPart { part: Part::Property(_), annotation: false, .. } => parts == 1,
            kind => matches!(kind, Kind::Literal(_)),
        }
    })
}

fn conditions(hop: &Hop) -> &[Expr] {
    match hop.test.kind() {
        Kind::And { operands, .. } => operands,
        _ => std::slice::from_ref(&hop.test),
    }
}

fn children<'s>(parents: &[Element<'s>], schema: &'s Schema) -> Vec<Element<'s>> {
    let (mut found, mut has_json) = (Vec::new(), false);
    for (_, parent) in parents {
        match *parent {
            Shape::Parent(path) if !schema.allows(path) => {
                found.extend(Shape::children(path, schema).map(|(name, shape)| (Some(name), shape)));
            }
            Shape::Field(field) if field.field_type() == FieldType::List => {
                found.push((Some(ITEM), Shape::Item(field)));
            }
            Shape::Field(field) if field.field_type() != FieldType::Json => {}
            Shape::Item(_) => {}
            _ => has_json = true,
        }
    }
    // The fields below one parent are adjacent in a schema.
    found.dedup();
    found.extend(has_json.then_some(WITHIN_JSON));
    found
}

fn with_descendants<'s>(mut all: Vec<Element<'s>>, schema: &'s Schema) -> Vec<Element<'s>> {
    let mut level = all.clone();
    while level.iter().any(|element| *element != WITHIN_JSON) {
        level = children(&level, schema);
        all.extend(&level);
    }
    all
}

/// Keeps the candidates that can pass `test`.
fn narrow<'s>(candidates: &mut Vec<Element<'s>>, test: &Expr, schema: &'s Schema) -> Result<()> {
    let Kind::AnyPart { part, annotation: false, test: inner } = test.kind() else { return Ok(()) };
    let span = test.span();
    let parent = if let [(_, only)] = candidates[..] { only } else { Shape::RECORD };
    let missing = |key: &str| unknown_field(&parent.name_of(&[Step::key(key)]), schema, span);
    match (part, inner.kind()) {
        (Part::Name, Kind::Equal { right, .. }) => {
            let Some(wanted) = right.as_literal().and_then(Data::as_str) else { return Ok(()) };
            candidates.retain(|(name, _)| name.is_none_or(|name| name == wanted));
            match (candidates.is_empty(), Shape::RECORD.member(wanted, schema)) {
                (false, _) => Ok(()),
                (true, Some(_)) => Err(misplaced(wanted, span)),
                (true, None) => Err(unknown_field(wanted, schema, span)),
            }
        }
        (Part::Property(key), _) => {
            candidates.retain(|(_, shape)| {
                shape.member(key, schema).is_some_and(|found| !found.is_partly_hidden(schema))
            });
            match candidates[..] {
                [] => Err(missing(key)),
                [(_, only)] => check_value(only.member(key, schema).unwrap_or(Shape::Other), inner, span),
                _ => Ok(()),
            }
        }
        (Part::Value(_) | Part::Values, _) => match candidates[..] {
            [(_, only @ Shape::Field(field))] if field.field_type() != FieldType::List => {
                check_value(only, inner, span)
            }
            _ => Ok(()),
        },
        _ => Ok(()),
    }
}

/// Checks the types in a test of one property or value, which is the test's current value.
fn check_value(shape: Shape<'_>, test: &Expr, span: Span) -> Result<()> {
    if let Shape::Field(field) = shape
        && field.field_type() == FieldType::List
    {
        return Err(types::mismatch(field, "only a scalar is a property", span)
            .with_help(format!("select its items, as in `{}[values() = VALUE]`", field.name())));
    }
    let test = if let Kind::Not { operand, .. } = test.kind() { operand } else { test };
    let mut operands = Vec::new();
    test.kind().for_each_operand(|operand| {
        operands.push((operand, if operand.is_current() { shape } else { Shape::Other }));
    });
    types::check(test, &operands)
}

fn misplaced(name: &str, span: Span) -> Error {
    Error::new(Code::UnknownField, format!("the field `{name}` is not at this place"))
        .with_label(span, "no element of this name can be here")
        .with_help(format!(
            "under a schema the children of `top()` are the records: write `top() > [] > {name}`"
        ))
}
