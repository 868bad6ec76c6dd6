//! From the parse tree to the IR: the operators here, and their operands in the modules below.

mod call;
mod chain;
mod literal;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::syntax::Nesting;
use polyq_ir::{Comparison, Equality, Expr, Kind, Mismatch, Ordered, Result, Span};

use crate::grammar::{Pair, Pairs, Rule, span_of};

/// What holds for the whole of one query.
pub(crate) struct Lowering<'t> {
    pub(crate) text: &'t str,
    pub(crate) ordered: Ordered,
}

impl Lowering<'_> {
    /// Lowers a pipeline, or any of the levels of operators within one.
    pub(crate) fn expression(&self, mut pair: Pair<'_>, nesting: Nesting) -> Result<Expr> {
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
                Rule::comparison => self.comparisons(parts, span, nesting),
                Rule::conjunction => Ok(Expr::and(self.expressions(parts, nesting)?, ZeroIsTrue, span)),
                Rule::disjunction => Ok(Expr::or(self.expressions(parts, nesting)?, ZeroIsTrue, span)),
                _ => Ok(Expr::pipe(self.expressions(parts, nesting)?, span)),
            };
        }
    }

    fn expressions(&self, pairs: Pairs<'_>, nesting: Nesting) -> Result<Vec<Expr>> {
        let mut lowered = Vec::with_capacity(pairs.len());
        for pair in pairs {
            lowered.push(self.expression(pair, nesting)?);
        }
        Ok(lowered)
    }

    /// `a == b == c` is `(a == b) == c`, so each comparison after the first is a level.
    fn comparisons(&self, parts: Pairs<'_>, span: Span, nesting: Nesting) -> Result<Expr> {
        let nesting = nesting.deeper((parts.len() / 2).saturating_sub(1), span)?;
        let (mut compared, mut symbol) = (None, "");
        for part in parts {
            if part.as_rule() == Rule::comparator {
                symbol = part.as_str();
                continue;
            }
            let so_far = Span::new(span.start(), span_of(&part).end());
            let operand = self.expression(part, nesting)?;
            compared = Some(match compared {
                Some(left) => self.compare(left, symbol, operand, so_far),
                None => operand,
            });
        }
        Ok(compared.unwrap_or_else(|| Expr::current(span)))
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
    fn operand(&self, parts: Pairs<'_>, span: Span, nesting: Nesting) -> Result<Expr> {
        let mut parts = parts.peekable();
        let mut nots = Vec::new();
        while let Some(not) = parts.next_if(|part| part.as_rule() == Rule::not) {
            nots.push(span_of(&not).to(Span::new(span.end(), span.end())));
        }
        let chain = self.chain(&mut parts, nesting.after_prefixes(nots.len(), span)?)?;
        Ok(nots.into_iter().rfold(chain, |operand, span| Expr::not(operand, ZeroIsTrue, span)))
    }
}
