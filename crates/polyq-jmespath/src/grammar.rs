//! The parser that pest makes of `grammar.pest`, and the operators' precedence.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use polyq_ir::syntax::{Stop, check_brackets, out_of_stack};
use polyq_ir::{Mistake, Span};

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
    Grammar::parse(Rule::query, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { .. } => diagnose(&Stop::new(text, at, QUOTES)),
            ErrorVariant::CustomError { .. } => out_of_stack(at).into(),
        }
    })
}

/// A pair's text, without the space after it.
pub(crate) fn text_of<'t>(pair: &Pair<'t>) -> &'t str {
    pair.as_str().trim_ascii_end()
}

/// Where [`text_of`] a pair is.
pub(crate) fn span_of(pair: &Pair<'_>) -> Span {
    let span = pair.as_span();
    Span::new(span.start(), span.start() + span.as_str().trim_ascii_end().len())
}
