//! From the IR to text.

use polyq_ir::{Code, Data, Error, Expr, Kind, Program, Result, Selection};

use crate::grammar::is_plain;
use crate::keys::Keys;

pub(crate) fn filter(program: &Program, keys: Keys<'_>) -> Result<String> {
    let root = program.root();
    if program.selection() != Selection::Records {
        return Err(refusal(root, "a filter can only test records"));
    }
    let alternatives = match root.kind() {
        Kind::Literal(Data::Bool(true)) => &[],
        Kind::Or { operands, .. } => operands.as_slice(),
        _ => std::slice::from_ref(root),
    };
    let alternatives = alternatives.iter().map(|expr| alternative(expr, keys));
    Ok(alternatives.collect::<Result<Vec<_>>>()?.join("|"))
}

fn alternative(expr: &Expr, keys: Keys<'_>) -> Result<String> {
    let Kind::And { operands, .. } = expr.kind() else { return condition(expr, keys) };
    Ok(operands.iter().map(|operand| condition(operand, keys)).collect::<Result<Vec<_>>>()?.join(","))
}

fn condition(expr: &Expr, keys: Keys<'_>) -> Result<String> {
    let (negated, positive) = expr.without_not();
    let Kind::AnyItem { value: field, test } = positive.kind() else {
        return Err(refusal(expr, "a condition can only be `key=value` or `key!=value`"));
    };
    let key = field.as_path().and_then(|path| keys.for_path(path));
    let key = key.ok_or_else(|| refusal(field, "no key stands for this field"))?;
    let value =
        value(test).ok_or_else(|| refusal(test, "a value can only be letters, digits and `-_./:`"))?;
    Ok([key, if negated { "!=" } else { "=" }, &value].concat())
}

fn value(test: &Expr) -> Option<String> {
    match test.kind() {
        Kind::Equal { left, right, .. } if left.is_current() => {
            right.as_literal()?.as_str().filter(|text| is_plain(text)).map(String::from)
        }
        Kind::Like { value, pattern } if value.is_current() => {
            pattern.pieces().iter().all(|piece| is_plain(piece)).then(|| pattern.pieces().join("*"))
        }
        _ => None,
    }
}

fn refusal(expr: &Expr, reason: &str) -> Error {
    Error::new(Code::Untranslatable, "this cannot be written as a token filter")
        .with_label(expr.span(), reason)
}
