//! Finds filters that are valid and probably not what was meant.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Expr, Kind, Number, Program};

pub(crate) fn all(program: &Program) -> Vec<Error> {
    let mut hints = Vec::new();
    program.root().walk(|expr| match expr.kind() {
        Kind::Order { right, .. } => hints.extend(bound(right)),
        Kind::In { set, .. } if set.is_empty() => hints.push(
            Error::new(Code::Suspicious, "no value is in an empty list")
                .with_label(expr.span(), "there is nothing to choose from")
                .with_help(r#"to find a field that is an empty list, write `{"$is": []}` as its value"#),
        ),
        _ => {}
    });
    hints
}

/// What is odd about the operand of an ordering.
fn bound(operand: &Expr) -> Option<Error> {
    let (message, label, help) = match operand.as_literal()? {
        Data::Number(_) => return None,
        Data::String(text) => (
            "a string is ordered only against strings, by code point",
            "this is not a number",
            format!(
                "to compare numbers, leave out the quotes: `{}`",
                shortened(Number::parse(text)?.spelling()?)
            ),
        ),
        _ => (
            "only numbers and strings have an order",
            "nothing is less or greater than this",
            "compare with a number or a string, or use `$is`".into(),
        ),
    };
    Some(Error::new(Code::Suspicious, message).with_label(operand.span(), label).with_help(help))
}
