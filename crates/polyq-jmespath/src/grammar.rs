//! The parser that pest makes of `grammar.pest`, and the operators' precedence.

use polyq_syntax::{Mistake, Tokens, check_brackets, parse_pairs};

use crate::diagnose::diagnose;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub(crate) struct Grammar;

pub(crate) type Pair<'t> = pest::iterators::Pair<'t, Rule>;
pub(crate) type Pairs<'t> = pest::iterators::Pairs<'t, Rule>;

/// The three marks that enclose a quoted name, a raw string and a literal.
const QUOTES: &[u8] = b"\"'`";

/// Precedence, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Pipe,
    Or,
    And,
    Comparison,
    Operand,
}

impl Level {
    pub(crate) fn of(operator: &str) -> Self {
        match operator {
            "|" => Self::Pipe,
            "||" => Self::Or,
            "&&" => Self::And,
            _ => Self::Comparison,
        }
    }
}

/// The parse tree of a query whose brackets nest at most `limit` deep.
pub(crate) fn parse(text: &str, limit: usize) -> Result<Pairs<'_>, Mistake> {
    check_brackets(text, QUOTES, limit)?;
    parse_pairs::<Grammar, _>(Rule::query, text, |at, _| diagnose(&Tokens::new(text, at, QUOTES)))
}
