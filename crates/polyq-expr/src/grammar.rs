//! The parser that pest makes of `grammar.pest`, and the operators' precedence.

use polyq_ir::{Expr, Operator};
use polyq_syntax::{Mistake, Tokens, check_brackets, parse_pairs};

use crate::diagnose::diagnose;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

pub(crate) type Pair<'t> = pest::iterators::Pair<'t, Rule>;
pub(crate) type Pairs<'t> = pest::iterators::Pairs<'t, Rule>;

/// The marks that enclose a string.
const QUOTES: &[u8] = b"\"'";

/// Precedence, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Coalesce,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Minus,
    Chain,
}

impl Level {
    pub(crate) fn of(operator: &str) -> Self {
        match operator {
            "??" => Self::Coalesce,
            "||" => Self::Or,
            "&&" => Self::And,
            "+" | "-" => Self::Sum,
            "*" | "/" | "%" => Self::Product,
            _ => Self::Comparison,
        }
    }

    pub(crate) fn of_arithmetic(rest: &[(Operator, Expr)]) -> Self {
        rest.first().map_or(Self::Sum, |(operator, _)| Self::of(operator.symbol()))
    }
}

/// The parse tree of a query whose brackets nest at most `limit` deep.
pub(crate) fn parse(text: &str, limit: usize) -> Result<Pairs<'_>, Mistake> {
    check_brackets(text, QUOTES, limit)?;
    parse_pairs::<Grammar, _>(Rule::query, text, |at, _| diagnose(&Tokens::new(text, at, QUOTES)))
}
