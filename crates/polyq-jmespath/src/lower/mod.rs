//! From text to the IR: the operators here, and their operands in the modules below.

mod call;
mod chain;
mod literal;
mod operand;
mod scope;

use std::collections::HashMap;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Comparison, Equality, Expr, Kind, Mismatch, Ordered, Span};
use polyq_syntax::{Bindings, Mistake, Nesting, Tokens, check_brackets, parse_pairs, span_of};

use crate::diagnose::diagnose;
use crate::grammar::{Grammar, Pair, Pairs, QUOTES, Rule};
use crate::operators::{Level, arithmetic};
use crate::steps::Reach;
use crate::variant::Variant;

type Result<T> = std::result::Result<T, Mistake>;

/// How to read a query.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'b> {
    pub(crate) variant: Variant,
    pub(crate) reach: Reach,
    pub(crate) ordered: Ordered,
    /// With `None`, parameters and the host's functions stay names, for printing them again.
    pub(crate) bindings: Option<&'b Bindings>,
}

/// The IR of a query that nests at most `limit` levels deep.
pub(crate) fn lower(text: &str, reading: Reading<'_>, limit: usize) -> Result<Expr> {
    check_brackets(text, QUOTES, limit)?;
    let rule = match reading.variant {
        Variant::Standard => Rule::query,
        Variant::Py => Rule::py_query,
        Variant::Community => Rule::community_query,
    };
    let explain = |at, _: &[Rule]| diagnose(&Tokens::new(text, at, QUOTES), reading.variant);
    let pairs = parse_pairs::<Grammar, _>(rule, text, explain)?;
    Lowering { reading, variables: HashMap::new() }.only(pairs, Nesting::new(limit))
}

struct Lowering<'b> {
    reading: Reading<'b>,
    /// For each name, how many of the enclosing `let`s bind it.
    variables: HashMap<String, usize>,
}

/// An operand, and the operator before it.
struct Term<'t> {
    operator: Option<Pair<'t>>,
    level: Level,
    operand: Pair<'t>,
    span: Span,
}

impl<'t> Term<'t> {
    fn symbol(&self) -> &'t str {
        self.operator.as_ref().map_or("", Pair::as_str)
    }
}

impl Lowering<'_> {
    /// The first expression in `pairs`.
    fn only(&mut self, mut pairs: Pairs<'_>, nesting: Nesting) -> Result<Expr> {
        pairs.next().map_or_else(|| Ok(Expr::current(Span::default())), |pair| self.expression(pair, nesting))
    }

    fn expression(&mut self, pair: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let mut parts = pair.into_inner();
        let (mut terms, mut operator) = (Vec::with_capacity(parts.len().div_ceil(2)), None::<Pair<'_>>);
        while let Some(operand) = parts.next() {
            let level = operator.as_ref().map_or(Level::Operand, |operator| Level::of(operator.as_str()));
            terms.push(Term { operator, level, span: span_of(&operand), operand });
            operator = parts.next();
        }
        self.terms(&terms, nesting)
    }

    /// Splits the terms at every one of their loosest operators, so that a long run stays flat.
    fn terms(&mut self, terms: &[Term<'_>], nesting: Nesting) -> Result<Expr> {
        let [first, rest @ ..] = terms else { return Ok(Expr::current(Span::default())) };
        match rest.iter().map(|term| term.level).min() {
            None => self.operand(first.operand.clone(), nesting),
            Some(Level::Ternary) => self.ternary(terms, nesting),
            Some(Level::Comparison) => self.comparisons(terms, nesting),
            Some(level) => self.run(terms, level, nesting),
        }
    }

    /// Operands with operators of one `level` between them.
    fn run(&mut self, terms: &[Term<'_>], level: Level, nesting: Nesting) -> Result<Expr> {
        let mut operands = Vec::new();
        for operand in split(terms, level) {
            operands.push(self.terms(operand, nesting)?);
        }
        Ok(joined(operands, terms, level))
    }

    /// `a ? b : c ? d : e` is `a ? b : (c ? d : e)`, so each ternary is a level of nesting.
    fn ternary(&mut self, terms: &[Term<'_>], nesting: Nesting) -> Result<Expr> {
        let span = extent(terms);
        let nesting = nesting.deeper(1, span)?;
        let (condition, rest) = terms.split_at(split(terms, Level::Ternary).next().map_or(0, <[_]>::len));
        let condition = self.terms(condition, nesting)?;
        let Some(operator) = rest.first().and_then(|term| term.operator.clone()) else {
            return Ok(condition);
        };
        let (then, otherwise) = (self.only(operator.into_inner(), nesting)?, self.terms(rest, nesting)?);
        Ok(Expr::new(Kind::If { condition, then, otherwise, truthiness: ZeroIsTrue }, span))
    }

    /// `a == b == c` is `(a == b) == c`, so each comparison after the first is a level of nesting.
    fn comparisons(&mut self, terms: &[Term<'_>], nesting: Nesting) -> Result<Expr> {
        let mut sides = split(terms, Level::Comparison);
        let nesting = nesting.deeper(sides.clone().count().saturating_sub(2), extent(terms))?;
        let first = sides.next().unwrap_or_default();
        let mut left = self.terms(first, nesting)?;
        for side in sides {
            let right = self.terms(side, nesting)?;
            left = self.compare(left, side[0].symbol(), right, extent(first).to(extent(side)));
        }
        Ok(left)
    }

    fn compare(&self, left: Expr, symbol: &str, right: Expr, span: Span) -> Expr {
        if let Some(comparison) = Comparison::from_symbol(symbol) {
            let (ordered, mismatch) = (self.reading.ordered, Mismatch::Null);
            return Expr::new(Kind::Order { comparison, left, right, ordered, mismatch }, span);
        }
        let equal = Expr::equal(left, right, Equality::Plain, span);
        if symbol == "==" { equal } else { Expr::not(equal, ZeroIsTrue, span) }
    }
}

/// The stretches of `terms` between the operators of `level`.
fn split<'a, 't>(terms: &'a [Term<'t>], level: Level) -> impl Iterator<Item = &'a [Term<'t>]> + Clone {
    terms.chunk_by(move |_, next| next.level != level)
}

fn joined(mut operands: Vec<Expr>, terms: &[Term<'_>], level: Level) -> Expr {
    let span = extent(terms);
    match level {
        Level::Pipe => Expr::pipe(operands, span),
        Level::Or => Expr::or(operands, ZeroIsTrue, span),
        Level::And => Expr::and(operands, ZeroIsTrue, span),
        _ => {
            let operators = split(terms, level).skip(1).filter_map(|operand| arithmetic(operand[0].symbol()));
            let first = operands.remove(0);
            Expr::new(Kind::Arithmetic { first, rest: operators.zip(operands).collect() }, span)
        }
    }
}

fn extent(terms: &[Term<'_>]) -> Span {
    terms.first().zip(terms.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
}
