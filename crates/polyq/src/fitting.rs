//! Which other dialects a query is valid in.

use crate::parse::lower;
use crate::{Code, Dialect, Error, Options, Result};

/// A longer query that fails was hardly typed in the wrong dialect.
const TYPED_BYTES: usize = 4096;

/// For the command, which words its own suggestions.
#[doc(hidden)]
impl Dialect {
    /// The dialects that `text` is valid in, and may have been meant for.
    pub fn fitting(text: &str, options: &Options) -> Vec<Self> {
        if text.len() > TYPED_BYTES || text.trim().is_empty() {
            return Vec::new();
        }
        let fits = |dialect: &Self| {
            (*dialect != Self::Kql || looks_like_kql(text)) && dialect.check(text, options).is_ok()
        };
        Self::ALL.iter().copied().filter(fits).collect()
    }

    /// Whether `text` is valid in this dialect. The error names no other.
    pub fn check(self, text: &str, options: &Options) -> Result<()> {
        lower(self, text, options).map(drop)
    }
}

/// A bare name in KQL may hold nearly anything, so `.a.b` and `[?age > 20]` are valid by accident.
/// A query that is meant for it has some of its operators, and no other language's marks in its names.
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
    unquoted.contains(['>', '+', '|', '[', '('])
        && !unquoted.match_indices(['.', '$', '*', '!', '?', '@', '&', '`', '\'', ',']).any(is_foreign)
}

pub(crate) fn name_other_dialects(error: Error, text: &str, options: &Options) -> Error {
    if error.code() == Code::LimitExceeded {
        return error;
    }
    let others: Vec<_> =
        Dialect::fitting(text, options).iter().map(|dialect| format!("`{dialect}`")).collect();
    match others.split_last() {
        None => error,
        Some((only, [])) => error.with_help(format!("this query is valid in the {only} dialect")),
        Some((last, rest)) => {
            error.with_help(format!("this query is valid in the {} and {last} dialects", rest.join(", ")))
        }
    }
}
