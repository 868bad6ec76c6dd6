//! Says what is wrong with a filter that does not parse.

use pest::error::{Error, InputLocation};
use polyq_ir::syntax::{nearest, shortened};
use polyq_ir::{Mistake, Span};

use crate::grammar::Rule;
use crate::keys::Keys;

pub(crate) fn failure(_: &str, error: &Error<Rule>, _: Keys<'_>) -> Mistake {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    Mistake::new(at..at, "expected a condition such as `state=hover`", "here")
}

pub(crate) fn unknown_key(key: &str, span: Span, keys: Keys<'_>) -> Mistake {
    let mistake = Mistake::new(span, format!("unknown key `{}`", shortened(key)), "not a key");
    match nearest(key, keys.names()) {
        Some(near) => mistake.help(format!("did you mean `{near}`?")).fix(near),
        None => mistake,
    }
}
