//! The parser that pest makes of `grammar.pest`, and the operators' precedence.

use std::borrow::Cow;

use pest::Parser;
use polyq_ir::{Expr, Operator};
use polyq_syntax::{Mistake, Tokens, check_brackets, parse_pairs};

use crate::diagnose::diagnose;
use crate::variant::Variant;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

pub(crate) type Pair<'t> = pest::iterators::Pair<'t, Rule>;
pub(crate) type Pairs<'t> = pest::iterators::Pairs<'t, Rule>;

/// The language's own nesting limit.
pub(crate) const NESTING: usize = 64;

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
pub(crate) fn parse(text: &str, variant: Variant, limit: usize) -> Result<Pairs<'_>, Mistake> {
    let (rule, scanned) = match variant {
        Variant::Mdbase => (Rule::query, Cow::Borrowed(text)),
        Variant::Bases => (Rule::formula, without_regexes(text)),
    };
    check_brackets(&scanned, QUOTES, limit)?;
    parse_pairs::<Grammar, _>(rule, text, |at, _| diagnose(&Tokens::new(&scanned, at, QUOTES), variant))
}

/// Whether `text` is wholly one regex literal.
pub(crate) fn is_regex(text: &str) -> bool {
    Grammar::parse(Rule::regex, text).is_ok_and(|literal| literal.as_str() == text)
}

/// `text` with each regex literal blanked out to a name of the same length, so that the brackets and
/// quotes in it are not taken for the formula's own.
fn without_regexes(text: &str) -> Cow<'_, str> {
    let mut blanked = Cow::Borrowed(text);
    let (mut at, mut after_operand) = (0, false);
    while let Some(&byte) = text.as_bytes().get(at) {
        let rule = match byte {
            b'"' | b'\'' => Rule::string,
            b'/' if !after_operand => Rule::regex,
            _ => {
                if !byte.is_ascii_whitespace() {
                    after_operand = !byte.is_ascii_punctuation() || b"_)]}".contains(&byte);
                }
                at += 1;
                continue;
            }
        };
        // The parser stops at a literal that is not closed, so what follows does not matter.
        let Ok(literal) = Grammar::parse(rule, &text[at..]) else { break };
        let length = literal.as_str().len();
        if rule == Rule::regex {
            blanked.to_mut().replace_range(at..at + length, &"_".repeat(length));
        }
        (at, after_operand) = (at + length, true);
    }
    blanked
}
