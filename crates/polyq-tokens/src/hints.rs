//! Finds filters that are valid and probably not what was meant.

use std::collections::HashMap;

use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Expr, Kind, Program, Step};

/// A `key=value` or `key!=value` without a glob or a parameter.
struct Exact<'a> {
    negated: bool,
    key: &'a str,
    path: &'a [Step],
    value: &'a str,
}

pub(crate) fn all(text: &str, program: &Program) -> Vec<Error> {
    let mut hints = Vec::new();
    program.root().walk(|expr| match expr.kind() {
        Kind::And { operands, .. } => hints.extend(clashes(text, operands, false)),
        Kind::Or { operands, .. } => hints.extend(clashes(text, operands, true)),
        Kind::Equal { right, .. } => hints.extend(compound_value(right)),
        _ => hints.extend(empty_value(text, expr)),
    });
    hints
}

fn exact<'a>(text: &'a str, expr: &'a Expr) -> Option<Exact<'a>> {
    let (negated, positive) = expr.without_not();
    let Kind::AnyItem { value: field, test } = positive.kind() else { return None };
    let Kind::Equal { right, .. } = test.kind() else { return None };
    let key = text.get(field.span().range())?;
    let value = text.get(right.span().range()).filter(|written| !written.starts_with('$'))?;
    Some(Exact { negated, key, path: field.as_path()?, value })
}

/// A parameter that holds a list does not mean "any of these".
fn compound_value(value: &Expr) -> Option<Error> {
    matches!(value.as_literal()?, Data::List(_) | Data::Object(_)).then(|| {
        Error::new(Code::Suspicious, "this parameter is a list or an object, and is compared as one value")
            .with_label(value.span(), "not a string")
            .with_help("give each alternative a parameter of its own: `state=$a|state=$b`")
    })
}

fn empty_value(text: &str, expr: &Expr) -> Option<Error> {
    let Exact { key, .. } = exact(text, expr).filter(|exact| exact.value.is_empty() && !exact.negated)?;
    let hint = Error::new(Code::Suspicious, format!("`{key}` is compared with the empty string"));
    Some(hint.with_label(expr.span(), "no value").with_help(format!(
        "`{key}=*` finds the tokens that have the field, and `{key}!=*` those that lack it"
    )))
}

/// Two values for one key, as in `a=x,a=y` or `a!=x|a!=y`. Both make sense only for a list.
fn clashes(text: &str, operands: &[Expr], negated: bool) -> Vec<Error> {
    let mut firsts = HashMap::new();
    let clash = |operand| {
        let Exact { key, path, value, .. } = exact(text, operand).filter(|exact| exact.negated == negated)?;
        let (first_span, first) = *firsts.entry(path).or_insert((operand.span(), value));
        let (a, b) = (first != value).then(|| (shortened(first), shortened(value)))?;
        let (verdict, help) = if negated {
            ("fails", format!("to leave out both, write `{key}!={a},{key}!={b}`"))
        } else {
            ("passes", format!("to accept either, write `{key}={a}|{key}={b}`"))
        };
        let message = format!("a token {verdict} only if its `{key}` is a list with both `{a}` and `{b}`");
        let hint = Error::new(Code::Suspicious, message).with_label(operand.span(), "a second value");
        Some(hint.with_label(first_span, "the first").with_help(help))
    };
    operands.iter().filter_map(clash).collect()
}
