//! From text to the IR.

use pest::iterators::Pair;
use polyq_ir::{Data, Equality, Expr, Kind, Program, Span, Truthiness};
use polyq_syntax::{Bindings, Mistake, full_span, parse_pairs};

use crate::diagnose;
use crate::grammar::{Grammar, Rule};
use crate::keys::Keys;

pub(crate) fn filter(text: &str, keys: Keys<'_>, bindings: &Bindings) -> Result<Program, Mistake> {
    let pairs =
        parse_pairs::<Grammar, _>(Rule::filter, text, |at, due| diagnose::failure(text, at, due, keys))?;
    let alternatives = pairs.filter(|pair| pair.as_rule() == Rule::alternative);
    let alternatives =
        alternatives.map(|pair| alternative(pair, keys, bindings)).collect::<Result<Vec<_>, _>>()?;
    Ok(Program::filter(match extent(&alternatives) {
        Some(span) => Expr::or(alternatives, Truthiness::default(), span),
        None => Expr::literal(true, Span::new(0, text.len())),
    }))
}

fn alternative(pair: Pair<'_, Rule>, keys: Keys<'_>, bindings: &Bindings) -> Result<Expr, Mistake> {
    let mut parts = pair.into_inner();
    let mut conditions = Vec::with_capacity(parts.len() / 3);
    while let (Some(key), Some(operator), Some(value)) = (parts.next(), parts.next(), parts.next()) {
        let name = key.as_str();
        let path = keys.path(name).ok_or_else(|| diagnose::unknown_key(name, full_span(&key), keys))?;
        // The space before an empty value is no part of the condition.
        let whole = full_span(&key).to(full_span(if value.as_str().is_empty() { &operator } else { &value }));
        let at = Span::new(full_span(&value).start().min(whole.end()), whole.end());
        let test = match value.as_str().strip_prefix('$') {
            Some(name) => equals(bindings.require(name, at)?.clone(), at),
            None => value_test(value.as_str(), at),
        };
        let any = Expr::new(Kind::AnyItem { value: Expr::path(path, full_span(&key)), test }, whole);
        conditions.push(if operator.as_str() == "=" {
            any
        } else {
            Expr::not(any, Truthiness::default(), whole)
        });
    }
    let span = extent(&conditions).unwrap_or_default();
    Ok(Expr::and(conditions, Truthiness::default(), span))
}

fn value_test(value: &str, span: Span) -> Expr {
    if !value.contains('*') {
        return equals(value.into(), span);
    }
    let pieces: Vec<_> = value.split('*').map(String::from).collect();
    Expr::new(Kind::Like { value: Expr::current(span), pattern: pieces.into() }, span)
}

fn equals(value: Data, span: Span) -> Expr {
    Expr::equal(Expr::current(span), Expr::literal(value, span), Equality::Plain, span)
}

fn extent(operands: &[Expr]) -> Option<Span> {
    Some(operands.first()?.span().to(operands.last()?.span()))
}
