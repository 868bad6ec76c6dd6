//! From pest's errors and spans to polyq's.

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType};
use polyq_ir::{Code, Error, Span};

use super::Mistake;

/// The parse tree of `text`.
///
/// # Errors
///
/// What `diagnose` makes of the offset where the parser stopped and the rules that it expected
/// there, or `limit-exceeded` if the stack ran out.
pub fn parse_pairs<P: Parser<R>, R: RuleType>(
    rule: R,
    text: &str,
    diagnose: impl FnOnce(usize, &[R]) -> Mistake,
) -> Result<Pairs<'_, R>, Mistake> {
    P::parse(rule, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => diagnose(at, positives),
            ErrorVariant::CustomError { .. } => out_of_stack(at).into(),
        }
    })
}

/// All that a pair matched.
pub fn full_span<R: RuleType>(pair: &Pair<'_, R>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}

/// A pair's text without the space after it, for a grammar whose operands take that space.
pub fn text_of<'t, R: RuleType>(pair: &Pair<'t, R>) -> &'t str {
    pair.as_str().trim_ascii_end()
}

/// Where [`text_of`] a pair is.
pub fn span_of<R: RuleType>(pair: &Pair<'_, R>) -> Span {
    let span = pair.as_span();
    Span::new(span.start(), span.start() + span.as_str().trim_ascii_end().len())
}

fn out_of_stack(offset: usize) -> Error {
    Error::new(Code::LimitExceeded, "the query nests too deeply for this thread's stack")
        .with_label(offset..offset, "the stack ran out here")
        .with_help("flatten the query, or parse it on a thread with a larger stack")
}
