//! From the parse tree to the IR: the operators here, and their operands in the modules below.

mod call;
mod chain;
mod literal;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Comparison, Equality, Expr, Kind, Mismatch, Ordered, Span};
use polyq_syntax::{Mistake, Nesting, span_of};

use crate::grammar::{Level, Pair, Pairs, Rule};

type Result<T> = std::result::Result<T, Mistake>;

/// What holds for the whole of one query.
pub(crate) struct Lowering {
    pub(crate) ordered: Ordered,
}

/// An operand, and the operator before it.
struct Term<'t> {
    symbol: &'t str,
    level: Level,
    operand: Pair<'t>,
    span: Span,
}

impl Lowering {
    /// The one expression in a query, a group, a filter or a reference.
    pub(crate) fn only(&self, mut pairs: Pairs<'_>, nesting: Nesting) -> Result<Expr> {
        pairs.next().map_or_else(|| Ok(Expr::current(Span::default())), |pair| self.expression(pair, nesting))
    }

    fn expression(&self, pair: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let mut parts = pair.into_inner();
        let (mut terms, mut symbol) = (Vec::with_capacity(parts.len().div_ceil(2)), "");
        while let Some(operand) = parts.next() {
            terms.push(Term { symbol, level: Level::of(symbol), span: span_of(&operand), operand });
            symbol = parts.next().map_or("", |operator| operator.as_str());
        }
        self.terms(&terms, nesting)
    }

    /// Splits the terms at every one of their loosest operators, so that a long run stays flat.
    fn terms(&self, terms: &[Term<'_>], nesting: Nesting) -> Result<Expr> {
        let [first, rest @ ..] = terms else { return Ok(Expr::current(Span::default())) };
        let span = rest.last().map_or(first.span, |last| first.span.to(last.span));
        let loosest = rest.iter().map(|term| term.level).min().unwrap_or(Level::Operand);
        if loosest >= Level::Comparison {
            return self.comparisons(first, rest, nesting.deeper(rest.len().saturating_sub(1), span)?);
        }
        let mut operands = Vec::new();
        for operand in terms.chunk_by(|_, next| next.level != loosest) {
            operands.push(self.terms(operand, nesting)?);
        }
        Ok(match loosest {
            Level::And => Expr::and(operands, ZeroIsTrue, span),
            Level::Or => Expr::or(operands, ZeroIsTrue, span),
            _ => Expr::pipe(operands, span),
        })
    }

    /// `a == b == c` is `(a == b) == c`, so each comparison after the first is a level.
    fn comparisons(&self, first: &Term<'_>, rest: &[Term<'_>], nesting: Nesting) -> Result<Expr> {
        let mut left = self.operand(first, nesting)?;
        for term in rest {
            left = self.compare(left, term.symbol, self.operand(term, nesting)?, first.span.to(term.span));
        }
        Ok(left)
    }

    fn compare(&self, left: Expr, symbol: &str, right: Expr, span: Span) -> Expr {
        if let Some(comparison) = Comparison::from_symbol(symbol) {
            let (ordered, mismatch) = (self.ordered, Mismatch::Null);
            return Expr::new(Kind::Order { comparison, left, right, ordered, mismatch }, span);
        }
        let equal = Expr::equal(left, right, Equality::Plain, span);
        if symbol == "==" { equal } else { Expr::not(equal, ZeroIsTrue, span) }
    }

    /// A chain of steps, after any number of `!`.
    fn operand(&self, term: &Term<'_>, nesting: Nesting) -> Result<Expr> {
        let (mut parts, mut nots) = (term.operand.clone().into_inner().peekable(), Vec::new());
        while let Some(not) = parts.next_if(|part| part.as_rule() == Rule::not) {
            nots.push(Span::new(span_of(&not).start(), term.span.end()));
        }
        let chain = self.chain(&mut parts, nesting.after_prefixes(nots.len(), term.span)?)?;
        Ok(nots.into_iter().rfold(chain, |operand, span| Expr::not(operand, ZeroIsTrue, span)))
    }
}
