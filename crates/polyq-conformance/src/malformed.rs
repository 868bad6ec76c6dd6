//! The errors for a case, an example or a reply that is written wrongly.

use polyq::{Code, Error};

pub(crate) fn malformed(message: impl AsRef<str>) -> Error {
    Error::new(Code::InvalidDocument, message)
}

/// The error for a `word` that is none of the `known` ones.
pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> Error {
    malformed(format!("unknown {what} `{word}`")).with_help(
        polyq_ir::text::nearest(word, known.iter().copied()).map_or_else(
            || format!("choose among {}", known.join(", ")),
            |meant| format!("did you mean `{meant}`?"),
        ),
    )
}
