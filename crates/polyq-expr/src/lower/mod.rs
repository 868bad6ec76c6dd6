//! From the parse tree to the IR: the operators here, and their operands in the modules below.

mod call;
mod chain;
mod literal;
pub(crate) mod nodes;

use polyq_ir::Truthiness::ZeroIsFalse;
use polyq_ir::{Comparison, Context, Data, Expr, Function, Kind, Operator, Span};
use polyq_syntax::{Bindings, Mistake, Nesting, span_of};

use self::nodes::{compare, library};
use crate::grammar::{Level, Pair, Pairs, Rule};
use crate::variant::Variant;

type Result<T> = std::result::Result<T, Mistake>;

pub(crate) struct Lowering<'t> {
    variant: Variant,
    bindings: &'t Bindings,
    /// The names that the enclosing lambdas bind.
    bound: Vec<&'t str>,
}

/// An operand, with the operator and each `!` before it.
struct Term<'t> {
    operator: Option<Pair<'t>>,
    level: Level,
    nots: Vec<Span>,
    operand: Pair<'t>,
    span: Span,
}

impl Term<'_> {
    fn symbol(&self) -> &str {
        self.operator.as_ref().map_or("", Pair::as_str)
    }
}

/// The text from the first of `terms` to the last.
fn covered(terms: &[Term<'_>]) -> Span {
    let start = terms.first().map(|first| *first.nots.first().unwrap_or(&first.span));
    start.zip(terms.last()).map(|(start, last)| start.to(last.span)).unwrap_or_default()
}

impl<'t> Lowering<'t> {
    pub(crate) fn new(variant: Variant, bindings: &'t Bindings) -> Self {
        Self { variant, bindings, bound: Vec::new() }
    }

    /// The one expression in a query, a group or an index.
    pub(crate) fn only(&mut self, mut pairs: Pairs<'t>, nesting: Nesting) -> Result<Expr> {
        pairs.next().map_or_else(|| Ok(Expr::current(Span::default())), |pair| self.expression(pair, nesting))
    }

    fn expression(&mut self, pair: Pair<'t>, nesting: Nesting) -> Result<Expr> {
        let parts = pair.into_inner();
        let (mut terms, mut operator, mut nots) =
            (Vec::with_capacity(parts.len().div_ceil(2)), None, Vec::new());
        for part in parts {
            match part.as_rule() {
                Rule::operator => operator = Some(part),
                Rule::not => nots.push(span_of(&part)),
                _ => terms.push(Term {
                    level: operator.as_ref().map_or(Level::Coalesce, |operator| Level::of(operator.as_str())),
                    operator: operator.take(),
                    nots: std::mem::take(&mut nots),
                    span: span_of(&part),
                    operand: part,
                }),
            }
        }
        self.terms(&mut terms, nesting)
    }

    /// Splits the terms at every one of their loosest operators, so that a long run stays flat.
    fn terms(&mut self, terms: &mut [Term<'t>], nesting: Nesting) -> Result<Expr> {
        let loosest = terms.iter().skip(1).map(|term| term.level).min().unwrap_or(Level::Minus);
        // In Bases, as in JavaScript, `!` takes one operand only.
        let is_negated_whole =
            if self.variant == Variant::Bases { terms.len() == 1 } else { loosest > Level::Not };
        match terms {
            [first, ..] if is_negated_whole && !first.nots.is_empty() => self.negation(terms, nesting),
            [only] => self.operand(only, nesting),
            _ => {
                let mut operands = Vec::new();
                let span = covered(terms);
                let nesting = match self.variant {
                    Variant::Mdbase => check_operators(terms, loosest).map(|()| nesting)?,
                    Variant::Bases => nesting.deeper(chained_comparisons(terms, loosest), span)?,
                };
                for operand in terms.chunk_by_mut(|_, next| next.level != loosest) {
                    operands.push(self.terms(operand, nesting)?);
                }
                joined(operands, terms, loosest, self.variant, span)
            }
        }
    }

    /// A `!` takes in a whole comparison, or the whole of its right side.
    fn negation(&mut self, terms: &mut [Term<'t>], nesting: Nesting) -> Result<Expr> {
        let span = covered(terms);
        let nots = terms.first_mut().map(|first| std::mem::take(&mut first.nots)).unwrap_or_default();
        let operand = self.terms(terms, nesting.after_prefixes(nots.len(), span)?)?;
        Ok(nots.into_iter().rfold(operand, |operand, not| {
            Expr::not(operand, ZeroIsFalse, Span::new(not.start(), span.end()))
        }))
    }

    /// A chain of steps, after any number of `-`.
    fn operand(&mut self, term: &Term<'t>, nesting: Nesting) -> Result<Expr> {
        let (mut parts, mut signs) = (term.operand.clone().into_inner().peekable(), Vec::new());
        while let Some(sign) = parts.next_if(|part| part.as_rule() == Rule::minus) {
            signs.push(Span::new(span_of(&sign).start(), term.span.end()));
        }
        let chain = self.chain(parts, nesting.after_prefixes(signs.len(), term.span)?)?;
        Ok(signs.into_iter().rfold(chain, |operand, span| {
            match operand.as_literal().and_then(literal::opposite) {
                Some(number) => Expr::literal(number, span),
                None => library(Function::Negate, vec![operand], span),
            }
        }))
    }
}

/// How many comparisons among `terms` take the result of another.
fn chained_comparisons(terms: &[Term<'_>], loosest: Level) -> usize {
    let splits = terms.iter().skip(1).filter(|term| term.level == loosest);
    if loosest == Level::Comparison { splits.count().saturating_sub(1) } else { 0 }
}

/// Refuses what the flat grammar lets in: `1 < 2 < 3` and `1 + !a`.
fn check_operators(terms: &[Term<'_>], loosest: Level) -> Result<()> {
    let mut splits = terms.iter().enumerate().skip(1).filter(|(_, term)| term.level == loosest);
    if loosest == Level::Comparison
        && let (Some((middle, first)), Some((end, second))) = (splits.next(), splits.next())
    {
        let (symbol, at) = (second.symbol(), second.operator.as_ref().map(span_of).unwrap_or_default());
        let middle = &second.operand.get_input()[covered(&terms[middle..end]).range()];
        let message = format!("expected `&&` or `||`, found a second comparison `{symbol}`");
        // Only `a < b < c` surely means a range. `a < b == c` may compare the first result.
        let is_range =
            [first.symbol(), symbol].into_iter().all(|symbol| Comparison::from_symbol(symbol).is_some());
        return Err(Mistake::new(at, message, "comparisons do not chain")
            .help("join two comparisons with `&&`, or put one in parentheses")
            .maybe_fix(is_range.then(|| format!("&& {middle} {symbol}"))));
    }
    if loosest > Level::Comparison
        && let Some((not, term)) = splits.find_map(|(_, term)| Some((*term.nots.first()?, term)))
    {
        let negation = not.to(term.span);
        return Err(Mistake::new(
            not,
            "expected a number or a field, found `!`",
            "`!` binds more loosely than arithmetic",
        )
        .help("put the negation in parentheses")
        .fix_at(negation, format!("({})", &term.operand.get_input()[negation.range()])));
    }
    Ok(())
}

/// The node for `operands`, which are `terms` split at the operators of `level`.
fn joined(
    operands: Vec<Expr>,
    terms: &[Term<'_>],
    level: Level,
    variant: Variant,
    span: Span,
) -> Result<Expr> {
    let mut symbols = terms.iter().skip(1).filter(|term| term.level == level).map(Term::symbol);
    Ok(match (level, &operands[..]) {
        (Level::Or, _) => variant.junction(Expr::or, operands, span),
        (Level::And, _) => variant.junction(Expr::and, operands, span),
        (Level::Comparison, [left, right]) => {
            if variant == Variant::Mdbase {
                check_comparable(left, right)?;
                check_comparable(right, left)?;
            }
            compare(left.clone(), symbols.next().unwrap_or_default(), right.clone(), span)
        }
        (Level::Comparison, [first, rest @ ..]) => comparisons(first, symbols.zip(rest)),
        (Level::Sum | Level::Product, [first, rest @ ..]) => {
            let operators = symbols.map(|symbol| operator(symbol, variant));
            arithmetic(first, operators.zip(rest.iter().cloned()), level, span)
        }
        _ => Expr::new(Kind::Coalesce(operands), span),
    })
}

/// A run of comparisons as JavaScript groups it: from the left, and `<` before `==`.
fn comparisons<'e>(first: &Expr, rest: impl Iterator<Item = (&'e str, &'e Expr)>) -> Expr {
    let join = |left: Expr, symbol: &str, right: Expr| {
        let span = left.span().to(right.span());
        compare(left, symbol, right, span)
    };
    let (mut last, mut equality) = (first.clone(), None);
    let finish = |equality: Option<(Expr, &str)>, last| match equality {
        Some((left, symbol)) => join(left, symbol, last),
        None => last,
    };
    for (symbol, operand) in rest {
        if Comparison::from_symbol(symbol).is_some() {
            last = join(last, symbol, operand.clone());
        } else {
            equality = Some((finish(equality, last), symbol));
            last = operand.clone();
        }
    }
    finish(equality, last)
}

/// A note equals only a note or a link, so `file == "a"` is meant for a field of that name.
fn check_comparable(side: &Expr, other: &Expr) -> Result<()> {
    let word = match side.kind() {
        Kind::Context(Context::File) => "file",
        Kind::Context(Context::This) => "this",
        _ => return Ok(()),
    };
    match other.as_literal() {
        Some(data) if *data != Data::Null && !data.holds_link() => Err(reserved(word, side.span())
            .help("the name and the path of a note's file are `file.name` and `file.path`")),
        _ => Ok(()),
    }
}

fn reserved(word: &str, at: Span) -> Mistake {
    let field = format!("note[\"{word}\"]");
    Mistake::new(
        at,
        format!("expected a field name, found the reserved word `{word}`"),
        "this cannot name a field",
    )
    .help(format!("a field of that name is {field}"))
    .maybe_fix(matches!(word, "formula" | "if").then_some(field))
}

fn operator(symbol: &str, variant: Variant) -> Operator {
    match symbol {
        "+" => variant.plus(),
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        _ => Operator::Remainder,
    }
}

/// Operators of one precedence. `(a + b) + c` is the same node as `a + b + c`.
fn arithmetic(first: &Expr, rest: impl Iterator<Item = (Operator, Expr)>, level: Level, span: Span) -> Expr {
    let (first, before) = match first.kind() {
        Kind::Arithmetic { first, rest } if Level::of_arithmetic(rest) == level => (first, &rest[..]),
        _ => (first, &[][..]),
    };
    Expr::new(
        Kind::Arithmetic { first: first.clone(), rest: before.iter().cloned().chain(rest).collect() },
        span,
    )
}
