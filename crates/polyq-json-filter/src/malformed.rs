//! Says what is wrong with text that is not JSON.

use pest::error::{Error, InputLocation};
use polyq_ir::{Mistake, Span};

use crate::json::{Member, Rule};

pub(crate) fn failure(_: &str, error: &Error<Rule>) -> Mistake {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    Mistake::new(at..at, "the filter is not JSON", "here")
}

pub(crate) fn empty(text: &str) -> Mistake {
    Mistake::new(0..text.len(), "the filter is empty", "expected `{`")
}

pub(crate) fn string(_: &str, span: Span) -> Mistake {
    Mistake::new(span, "this string is malformed", "here")
}

pub(crate) fn repeated_key(_: &Member<'_>, again: &Member<'_>) -> Mistake {
    Mistake::new(again.key_span, "this key is repeated", "here")
}
