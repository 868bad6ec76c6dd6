//! From text to a program.

use std::collections::BTreeMap;

use polyq_core::Sources;
use polyq_ir::{Expr, Kind};

use crate::{Code, Dialect, Error, Options, Program, Result};

/// A longer query that fails was hardly typed in the wrong dialect.
const TYPED_BYTES: usize = 4096;

/// The program that `text` says, and the texts that its spans point into.
pub(crate) fn parse(dialect: Dialect, text: &str, options: &Options) -> Result<(Program, Sources)> {
    let program = lower(dialect, text, options).map_err(|error| name_other_dialects(error, text, options))?;
    let mut sources = Sources::default();
    sources.push(text);
    if dialect != Dialect::Expr || options.formulas.is_empty() {
        return Ok((program, sources));
    }
    let mut formulas = BTreeMap::new();
    for (name, text) in &options.formulas {
        let body = lower(dialect, text, options)
            .map_err(|error| error.with_help(format!("this is the formula `{name}`")))?;
        let offset = sources.push(text);
        formulas
            .insert(name.clone(), body.root().rewritten(|kind, span| Expr::new(kind, span.shifted(offset))));
    }
    // A cycle is an error even where the query does not reach it.
    let used = used_formulas(program.root(), formulas.clone());
    let program = program.with_formulas(formulas).and_then(|program| program.with_formulas(used));
    Ok((program.map_err(|error| sources.attach(error))?, sources))
}

pub(crate) fn lower(dialect: Dialect, text: &str, options: &Options) -> Result<Program> {
    let limit = options.settings.limits.query_bytes;
    if text.len() > limit {
        return Err(Error::new(Code::LimitExceeded, format!("the query is longer than {limit} bytes"))
            .with_help("shorten it, or raise the query size limit"));
    }
    (dialect.frontend()?.parse)(text, options).map_err(|error| error.with_source(text))
}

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

fn name_other_dialects(error: Error, text: &str, options: &Options) -> Error {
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

/// The formulas that `root` reaches.
fn used_formulas(root: &Expr, mut defined: BTreeMap<String, Expr>) -> BTreeMap<String, Expr> {
    let (mut used, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(tree) = pending.pop() {
        tree.walk(|expr| {
            if let Kind::Formula(name) = expr.kind()
                && let Some((name, body)) = defined.remove_entry(name)
            {
                pending.push(body.clone());
                used.insert(name, body);
            }
        });
    }
    used
}
