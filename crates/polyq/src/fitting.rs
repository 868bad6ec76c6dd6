//! Which dialects a query may have been meant for.
//!
//! Being valid is not enough, since much is valid by accident: `max-age` is a subtraction in `expr`,
//! `{"$and": []}` builds an object in JMESPath, and nearly any text is a name in KQL.

use crate::frontends::lower;
use crate::{Code, Dialect, Error, Options, Result};

/// A longer query that fails was hardly typed in the wrong dialect.
const TYPED_BYTES: usize = 4096;

/// For the command, which words its own suggestions.
#[doc(hidden)]
impl Dialect {
    /// The dialects that `text` is valid in, and may have been meant for. A variant is listed only
    /// if no earlier dialect of its language is.
    pub fn fitting(text: &str, options: &Options) -> Vec<Self> {
        let mut fitting = Vec::<Self>::new();
        if text.len() > TYPED_BYTES || text.trim().is_empty() {
            return fitting;
        }
        for &dialect in Self::ALL {
            let is_new = fitting.iter().all(|earlier| earlier.language() != dialect.language());
            if is_new && dialect.is_plausible(text) && dialect.check(text, options).is_ok() {
                fitting.push(dialect);
            }
        }
        fitting
    }

    /// Whether `text` is valid in this dialect. The error names no other.
    pub fn check(self, text: &str, options: &Options) -> Result<()> {
        lower(self, text, options).map(drop)
    }

    fn is_plausible(self, text: &str) -> bool {
        match self.language() {
            Self::Kql => looks_like_kql(text),
            Self::JmesPath | Self::Expr => !has_hyphenated_name(text) && !is_json_with_object(text),
            _ => true,
        }
    }
}

/// A query that is meant for KQL has no other language's marks in its bare names.
fn looks_like_kql(text: &str) -> bool {
    let unquoted: String = text.split('"').step_by(2).collect();
    let is_foreign = |(at, mark): (usize, &str)| {
        let rest = &unquoted[at + 1..];
        match mark {
            "." => !rest.starts_with(|next: char| next.is_ascii_digit()),
            "$" | "*" | "!" => !rest.starts_with('='),
            _ => true,
        }
    };
    !unquoted.match_indices(['.', '$', '*', '!', '?', '@', '&', '`', '\'', ',']).any(is_foreign)
}

/// Whether a hyphen joins two letters outside quotes.
fn has_hyphenated_name(text: &str) -> bool {
    let mut unquoted = text.split(['"', '\'', '`']).step_by(2).flat_map(|part| part.as_bytes().windows(3));
    unquoted.any(|three| matches!(three, [before, b'-', after] if before.is_ascii_alphabetic() && after.is_ascii_alphabetic()))
}

fn is_json_with_object(text: &str) -> bool {
    text.contains('{') && serde_json::from_str::<serde_json::Value>(text).is_ok()
}

/// Adds to the `error` of a query that failed to parse the dialects that it may have been meant for.
pub(crate) fn name_other_dialects(error: Error, text: &str, options: &Options) -> Error {
    // A lone `max-age` only lacks its quotes, although KQL would take it as it is.
    let is_one_name =
        has_hyphenated_name(text) && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    if error.code() == Code::LimitExceeded || is_one_name {
        return error;
    }
    let is_named =
        |dialect: &Dialect| error.help().is_some_and(|help| help.contains(&format!("`-d {dialect}`")));
    let others = Dialect::fitting(text, options).into_iter().filter(|dialect| !is_named(dialect));
    match Vec::from_iter(others.map(|dialect| format!("`{dialect}`"))).split_last() {
        None => error,
        Some((only, [])) => error.with_help(format!("this query is valid in the {only} dialect")),
        Some((last, rest)) => {
            error.with_help(format!("this query is valid in the {} and {last} dialects", rest.join(", ")))
        }
    }
}
