//! The parser that pest makes of `grammar.pest`.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use polyq_ir::syntax::{Stop, check_brackets, out_of_stack};
use polyq_ir::{Result, Span};

use crate::diagnose::diagnose;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub(crate) struct Grammar;

pub(crate) type Pair<'t> = pest::iterators::Pair<'t, Rule>;
pub(crate) type Pairs<'t> = pest::iterators::Pairs<'t, Rule>;

/// The marks that enclose a string.
const QUOTES: &[u8] = b"\"'";

/// The parse tree of a query whose brackets nest at most `limit` deep.
pub(crate) fn parse(text: &str, limit: usize) -> Result<Pairs<'_>> {
    check_brackets(text, QUOTES, limit)?;
    Grammar::parse(Rule::query, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { .. } => diagnose(&Stop::new(text, at, QUOTES)),
            ErrorVariant::CustomError { .. } => out_of_stack(at),
        }
    })
}

pub(crate) fn span_of(pair: &Pair<'_>) -> Span {
    let span = pair.as_span();
    Span::new(span.start(), span.end())
}
