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
        Kind::Equal { left, right, .. } if matches!(right.as_literal(), Some(Data::List(_))) => {
            let between = text.get(left.span().end()..right.span().start()).unwrap_or_default();
            if between.trim() == ":" && !left.is_current() {
                hints.push(list_parameter(right));
            }
        }
        _ => {}
    });
    hints
}

fn empty_list(test: &Expr) -> Error {
    Error::new(Code::Suspicious, "no value is in an empty list")
        .with_label(test.span(), "there is nothing to choose from")
        .with_help(r#"to find a field that is an empty list, write `{"$is": []}` as its value"#)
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
