//! Finds filters that are valid and probably not what was meant.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Expr, Kind, Number, Program, Span};

use crate::json::PARAMETER;

pub(crate) fn all(text: &str, program: &Program) -> Vec<Error> {
    let written = |span: Span| text.get(span.range()).unwrap_or_default();
    let is_parameter = |expr: &Expr| written(expr.span()).contains(PARAMETER);
    let mut hints = Vec::new();
    program.root().walk(|expr| match expr.kind() {
        Kind::Order { right, .. } => hints.extend(bound(right, is_parameter(right))),
        Kind::In { set, .. } if set.is_empty() && !is_parameter(expr) => hints.push(empty_list(expr)),
        Kind::In { value, set } => hints.extend(combinator_as_field(value, set, written(value.span()))),
        Kind::Path(_) if written(expr.span()).starts_with("\"!") && !expr.is_current() => {
            hints.push(negated_field(expr))
        }
        Kind::Literal(Data::Bool(true)) if written(expr.span()).starts_with('"') => {
            hints.push(no_comparators(expr))
        }
        Kind::Equal { left, right, .. } if matches!(right.as_literal(), Some(Data::List(_))) => {
            let between = text.get(left.span().end()..right.span().start()).unwrap_or_default();
            if between.trim() == ":" && !left.is_current() {
                hints.push(list_parameter(right));
            }
        }
        _ => {}
    });
    // The comparators of one field share its path.
    hints.dedup_by_key(|hint| hint.span());
    hints
}

fn empty_list(test: &Expr) -> Error {
    Error::new(Code::Suspicious, "no value is in an empty list")
        .with_label(test.span(), "there is nothing to choose from")
        .with_help(r#"to find a field that is an empty list, write `{"$is": []}` as its value"#)
}

/// `{"or": [{...}]}`, or `{"": [{...}]}` after a shell has replaced `$or` with nothing.
fn combinator_as_field(field: &Expr, choices: &[Data], key: &str) -> Option<Error> {
    let is_combinator = ["", "and", "or", "not"].contains(&&*key.trim_matches('"').to_lowercase());
    (is_combinator && choices.iter().all(|choice| matches!(choice, Data::Object(_)))).then(|| {
        Error::new(Code::Suspicious, "this is the name of a field, not a combinator")
            .with_label(field.span(), "no `$`")
            .with_help(
                "write `$and`, `$or` or `$not`; in a shell, put the filter in single quotes to keep the `$`",
            )
    })
}

fn negated_field(field: &Expr) -> Error {
    Error::new(Code::Suspicious, "the `!` is part of this field's name")
        .with_label(field.span(), "not a negation")
        .with_help(
            r#"negate the comparator, as in `{"a": {"!$is": 1}}`; if the name is meant, start it with `\\!`"#,
        )
}

fn no_comparators(field: &Expr) -> Error {
    Error::new(Code::Suspicious, "an object without comparators is true of every record")
        .with_label(field.span(), "this tests nothing")
        .with_help(r#"to find a field that is an empty object, write `{"$is": {}}` as its value"#)
}

/// A written list in this place means "any of these", and a parameter never does.
fn list_parameter(parameter: &Expr) -> Error {
    Error::new(Code::Suspicious, "this parameter is a list, so the field must equal the whole list")
        .with_label(parameter.span(), "one value")
        .with_help("put it under `$in` to accept any of its items, or under `$is` if this is meant")
}

/// What is odd about the operand of an ordering.
fn bound(operand: &Expr, is_parameter: bool) -> Option<Error> {
    let (message, label, help) = match operand.as_literal()? {
        Data::Number(_) => return None,
        Data::String(text) if Number::parse(text).is_none() || is_year(text) => return None,
        Data::String(text) => (
            "a string is ordered only against strings, by code point",
            "this is not a number",
            if is_parameter {
                "to compare numbers, bind it as one, with `--argjson`".into()
            } else {
                format!("to compare numbers, leave out the quotes: `{}`", shortened(text))
            },
        ),
        _ => (
            "only numbers and strings have an order",
            "nothing is less or greater than this",
            "compare with a number or a string, or use `$is`".into(),
        ),
    };
    Some(Error::new(Code::Suspicious, message).with_label(operand.span(), label).with_help(help))
}

/// `"2024"` is a sound bound for dates that are strings.
fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year: u16| (1900..2100).contains(&year))
}
