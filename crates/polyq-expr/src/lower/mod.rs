//! From the parse tree to the IR: the operators here, and their operands in the modules below.

mod call;
mod chain;
mod literal;

use std::iter::Peekable;

use polyq_ir::Truthiness::ZeroIsFalse;
use polyq_ir::syntax::{Nesting, edited};
use polyq_ir::{
    Code, Comparison, Context, Data, Equality, Error, Expr, Function, Kind, Mismatch, Operator, Ordered,
    Result, Span,
};

pub(crate) use self::call::contains;
pub(crate) use self::chain::is_namespace;
use crate::grammar::{Pair, Pairs, Rule, span_of};

/// One query's text, and the names that the enclosing lambdas bind.
pub(crate) struct Lowering<'t> {
    text: &'t str,
    bound: Vec<&'t str>,
}

impl<'t> Lowering<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, bound: Vec::new() }
    }

    /// Lowers an expression, or any of the levels of operators within one.
    pub(crate) fn expression(&mut self, mut pair: Pair<'t>, nesting: Nesting) -> Result<Expr> {
        loop {
            let (rule, span) = (pair.as_rule(), span_of(&pair));
            let mut parts = pair.into_inner();
            if rule == Rule::operand {
                return self.operand(parts, span, nesting);
            }
            if parts.len() == 1
                && let Some(only) = parts.next()
            {
                pair = only;
                continue;
            }
            return match rule {
                Rule::arithmetic => self.arithmetic(parts, span, nesting),
                Rule::comparison => self.comparison(parts, span, nesting),
                Rule::conjunction => Ok(Expr::and(self.expressions(parts, nesting)?, ZeroIsFalse, span)),
                Rule::disjunction => Ok(Expr::or(self.expressions(parts, nesting)?, ZeroIsFalse, span)),
                _ => Ok(Expr::new(Kind::Coalesce(self.expressions(parts, nesting)?), span)),
            };
        }
    }

    fn expressions(&mut self, pairs: Pairs<'t>, nesting: Nesting) -> Result<Vec<Expr>> {
        let mut lowered = Vec::with_capacity(pairs.len());
        for pair in pairs {
            lowered.push(self.expression(pair, nesting)?);
        }
        Ok(lowered)
    }

    /// The next of `parts`, which the grammar makes sure of.
    fn next(&mut self, parts: &mut impl Iterator<Item = Pair<'t>>, nesting: Nesting) -> Result<Expr> {
        match parts.next() {
            Some(part) => self.expression(part, nesting),
            None => Err(Error::new(Code::Syntax, "an operand is missing")),
        }
    }

    /// A `!` before a comparison negates all of it; one after the comparator, only the right side.
    fn comparison(&mut self, parts: Pairs<'t>, span: Span, nesting: Nesting) -> Result<Expr> {
        let mut parts = parts.peekable();
        let nots = prefixes(&mut parts, Rule::not, span);
        let nesting = nesting.after_prefixes(nots.len(), span)?;
        let start = parts.peek().map_or(span, span_of).start();
        let left = self.next(&mut parts, nesting)?;
        let Some(comparator) = parts.next() else { return Ok(negated(left, nots)) };

        let right_nots = prefixes(&mut parts, Rule::not, span);
        let right = self.next(&mut parts, nesting.after_prefixes(right_nots.len(), span)?)?;
        if let Some(second) = parts.next() {
            return Err(self.chained(&comparator, &second));
        }
        let (right, span) = (negated(right, right_nots), Span::new(start, span.end()));
        self.check_comparable(&left, &right)?;
        self.check_comparable(&right, &left)?;
        Ok(negated(compare(left, comparator.as_str(), right, span), nots))
    }

    fn chained(&self, first: &Pair<'_>, second: &Pair<'_>) -> Error {
        let at = span_of(second);
        let middle = self.text[span_of(first).end()..at.start()].trim();
        let fixed = edited(self.text, at, &format!("&& {middle} {}", second.as_str()));
        Error::new(
            Code::Syntax,
            format!("expected `&&` or `||`, found a second comparison `{}`", second.as_str()),
        )
        .with_label(at, "comparisons do not chain")
        .with_help(format!("join two comparisons with `&&`: {fixed}"))
    }

    /// A note equals only a note or a link, so `file == "a"` is meant for a field of that name.
    fn check_comparable(&self, side: &Expr, other: &Expr) -> Result<()> {
        let word = match side.kind() {
            Kind::Context(Context::File) => "file",
            Kind::Context(Context::This) => "this",
            _ => return Ok(()),
        };
        match other.as_literal() {
            Some(data) if *data != Data::Null && !data.holds_link() => Err(self.reserved(word, side.span())),
            _ => Ok(()),
        }
    }

    fn reserved(&self, word: &str, at: Span) -> Error {
        let fixed = edited(self.text, at, &format!("note[\"{word}\"]"));
        Error::new(Code::Syntax, format!("expected a field name, found the reserved word `{word}`"))
            .with_label(at, "this cannot name a field")
            .with_help(format!("read a field of that name through `note`: {fixed}"))
    }

    /// A sum of products, each flat however long it is.
    fn arithmetic(&mut self, mut parts: Pairs<'t>, span: Span, nesting: Nesting) -> Result<Expr> {
        let first = self.product(&mut parts, nesting)?;
        let mut rest = Vec::new();
        while let Some(sign) = parts.next() {
            rest.push((operator(&sign), self.product(&mut parts, nesting)?));
        }
        Ok(applied(first, rest, span))
    }

    fn product(&mut self, parts: &mut Pairs<'t>, nesting: Nesting) -> Result<Expr> {
        let mut span = parts.peek().as_ref().map(span_of).unwrap_or_default();
        let first = self.next(parts, nesting)?;
        let mut rest = Vec::new();
        while let Some(operator) = parts.peek().as_ref().map(operator).filter(|&next| !is_additive(next))
            && let Some(factor) = parts.nth(1)
        {
            span = span.to(span_of(&factor));
            rest.push((operator, self.expression(factor, nesting)?));
        }
        Ok(applied(first, rest, span))
    }

    /// A chain of steps, after any number of `-`.
    fn operand(&mut self, parts: Pairs<'t>, span: Span, nesting: Nesting) -> Result<Expr> {
        let mut parts = parts.peekable();
        let signs = prefixes(&mut parts, Rule::minus, span);
        let chain = self.chain(parts, nesting.after_prefixes(signs.len(), span)?)?;
        Ok(signs.into_iter().rfold(chain, |operand, span| {
            match operand.as_literal().and_then(literal::opposite) {
                Some(number) => Expr::literal(number, span),
                None => call::library(Function::Negate, vec![operand], span),
            }
        }))
    }
}

/// Takes a run of prefix operators, and gives the span from each to the end of `whole`.
fn prefixes(parts: &mut Peekable<Pairs<'_>>, rule: Rule, whole: Span) -> Vec<Span> {
    std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == rule))
        .map(|prefix| Span::new(span_of(&prefix).start(), whole.end()))
        .collect()
}

fn negated(operand: Expr, nots: Vec<Span>) -> Expr {
    nots.into_iter().rfold(operand, |operand, span| Expr::not(operand, ZeroIsFalse, span))
}

fn compare(left: Expr, symbol: &str, right: Expr, span: Span) -> Expr {
    match (Comparison::from_symbol(symbol), symbol) {
        (Some(comparison), _) => {
            let (ordered, mismatch) = (Ordered::Scalars, Mismatch::Warn);
            Expr::new(Kind::Order { comparison, left, right, ordered, mismatch }, span)
        }
        (None, "==") => Expr::equal(left, right, Equality::Links, span),
        (None, _) => Expr::not(Expr::equal(left, right, Equality::Links, span), ZeroIsFalse, span),
    }
}

fn operator(pair: &Pair<'_>) -> Operator {
    match pair.as_str() {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        _ => Operator::Remainder,
    }
}

pub(crate) fn is_additive(operator: Operator) -> bool {
    matches!(operator, Operator::Add | Operator::Subtract)
}

/// Operators of one precedence. `(a + b) + c` is the same node as `a + b + c`.
fn applied(first: Expr, rest: Vec<(Operator, Expr)>, span: Span) -> Expr {
    let level = |rest: &[(Operator, Expr)]| rest.first().map(|(operator, _)| is_additive(*operator));
    match first.kind() {
        _ if rest.is_empty() => first,
        Kind::Arithmetic { first, rest: before } if level(before) == level(&rest) => {
            let rest = before.iter().cloned().chain(rest).collect();
            Expr::new(Kind::Arithmetic { first: first.clone(), rest }, span)
        }
        _ => Expr::new(Kind::Arithmetic { first, rest }, span),
    }
}
