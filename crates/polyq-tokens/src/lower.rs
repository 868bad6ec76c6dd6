//! From text to the IR.

use pest::iterators::Pair;
use polyq_ir::{Equality, Expr, Kind, Program, Span, Truthiness};
use polyq_syntax::{Mistake, full_span, parse_pairs};

use crate::diagnose;
use crate::grammar::{Grammar, Rule};
use crate::keys::Keys;

pub(crate) fn filter(text: &str, keys: Keys<'_>) -> Result<Program, Mistake> {
    let pairs =
        parse_pairs::<Grammar, _>(Rule::filter, text, |at, due| diagnose::failure(text, at, due, keys))?;
    let alternatives = pairs.filter(|pair| pair.as_rule() == Rule::alternative);
    let alternatives = alternatives.map(|pair| alternative(pair, keys)).collect::<Result<Vec<_>, _>>()?;
    Ok(Program::filter(match extent(&alternatives) {
        Some(span) => Expr::or(alternatives, Truthiness::default(), span),
        None => Expr::literal(true, Span::new(0, text.len())),
    }))
}

fn alternative(pair: Pair<'_, Rule>, keys: Keys<'_>) -> Result<Expr, Mistake> {
    let mut parts = pair.into_inner();
    let mut conditions = Vec::with_capacity(parts.len() / 3);
    while let (Some(key), Some(operator), Some(value)) = (parts.next(), parts.next(), parts.next()) {
        let name = key.as_str();
        let path = keys.path(name).ok_or_else(|| diagnose::unknown_key(name, full_span(&key), keys))?;
        // The space before an empty value is no part of the condition.
        let whole = full_span(&key).to(full_span(if value.as_str().is_empty() { &operator } else { &value }));
        let test = value_test(value.as_str(), full_span(&value).start().min(whole.end())..whole.end());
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

fn value_test(value: &str, span: impl Into<Span>) -> Expr {
    let span = span.into();
    let item = Expr::current(span);
    if value.contains('*') {
        let pieces: Vec<_> = value.split('*').map(String::from).collect();
        Expr::new(Kind::Like { value: item, pattern: pieces.into() }, span)
    } else {
        Expr::equal(item, Expr::literal(value, span), Equality::Plain, span)
    }
}

fn extent(operands: &[Expr]) -> Option<Span> {
    Some(operands.first()?.span().to(operands.last()?.span()))
}
