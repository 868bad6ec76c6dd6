//! Tests of a SQL string that is not NULL: its patterns, its length and its lower-case form.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use polyq_ir::{Data, FieldType, Glob};
use polyq_translate::{Lowered, Predicate, Reason, Tree};

use crate::Engine;
use crate::params::Params;
use crate::typed::Column;

/// The default of `SQLITE_MAX_LIKE_PATTERN_LENGTH`.
const MAX_PATTERN_BYTES: usize = 50_000;

/// PostgreSQL's `LIKE` and Java's regex engine recurse once for each wildcard.
const MAX_POSTGRES_WILDCARDS: usize = 1000;
const MAX_SPARK_WILDCARDS: usize = 200;

/// Each is a nested call of `replace`, and SQLite's parser has a small stack.
const MAX_REPLACED_LETTERS: usize = 16;

/// The characters beyond ASCII that lower-casing changes.
static CAPITALS: LazyLock<Vec<char>> =
    LazyLock::new(|| ('\u{80}'..'\u{20000}').filter(|c| !c.to_lowercase().eq([*c])).collect());

pub(crate) fn length(text: &str, test: &Predicate, params: &mut Params) -> Lowered<String> {
    number_passes(format!("length({text})"), test, params)
}

/// `test` of a count, which is never NULL.
pub(crate) fn number_passes(count: String, test: &Predicate, params: &mut Params) -> Lowered<String> {
    Column::computed(params.engine, count, FieldType::Integer).test(test, params)
}

/// `test` of the string in lower case.
///
/// An engine's own `lower` depends on its locale and its version of Unicode, so it is used only for
/// ASCII. Of the other capitals, those are replaced that bear on the test's constants. The rest
/// match no character of a constant, whether they are lowered or not.
pub(crate) fn lowercase(text: &str, test: &Predicate, params: &mut Params) -> Lowered<String> {
    let constants = match test {
        Predicate::In(values) => values.iter().filter_map(Data::as_str).collect(),
        Predicate::Like(pattern) => pattern.texts(),
        _ => {
            return Err(Reason::new(
                "SQL's lower case depends on the locale, so it cannot be ordered exactly",
            )
            .with_help(
                "`.lower()` translates with `==`, a list of values, `contains`, `startsWith` and `endsWith`",
            ));
        }
    };
    // Two capitals lower to ASCII. Always replacing them gives one expression for an index to serve.
    let used: BTreeSet<_> = constants.iter().flat_map(|text| text.chars()).chain(['i', 'k']).collect();
    if used.contains(&'σ') || used.contains(&'ς') {
        return Err(Reason::new("the lower case of Σ depends on its place in a word, and SQL's does not"));
    }
    if params.engine == Engine::Sqlite && used.first().is_some_and(|first| *first <= '\u{3}') {
        return Err(Reason::new("SQLite cannot compare lower case with U+0000 to U+0003"));
    }
    let bears = |capital: &&char| used.contains(capital) || capital.to_lowercase().any(|c| used.contains(&c));
    let replaced = Vec::from_iter(CAPITALS.iter().filter(bears));
    if replaced.len() > MAX_REPLACED_LETTERS {
        return Err(Reason::new(
            "SQL's lower case is exact only for ASCII, and this has too many other letters to lower one by one",
        ));
    }
    let ascii = match params.engine {
        Engine::Sqlite => format!("lower({text})"),
        Engine::Postgres => format!("lower({text} COLLATE \"C\")"),
        Engine::Spark => {
            format!("translate({text}, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'abcdefghijklmnopqrstuvwxyz')")
        }
    };
    let lowered =
        replaced.iter().fold(ascii, |inner, c| format!("replace({inner}, '{c}', '{}')", c.to_lowercase()));
    let column = Column { is_extracted: true, ..Column::computed(params.engine, lowered, FieldType::String) };
    column.test(test, params)
}

/// Whether `pattern` matches the string, which holds no NUL unless the engine is Spark.
pub(crate) fn like(text: &str, pattern: &Glob, params: &mut Params) -> Lowered<String> {
    let pieces = pattern.texts();
    Ok(Tree::Leaf(match params.engine {
        Engine::Spark => spark_like(text, &pieces, params)?,
        _ if pieces.iter().any(|piece| piece.contains('\0')) => return Ok(Tree::constant(false)),
        Engine::Sqlite => sqlite_like(text, &pieces, params)?,
        Engine::Postgres => {
            check_wildcards(&pieces, MAX_POSTGRES_WILDCARDS)?;
            let escaped = |piece: &&str| piece.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
            format!("{text} LIKE {}", params.typed(Vec::from_iter(pieces.iter().map(escaped)).join("%")))
        }
    }))
}

fn check_wildcards(pieces: &[&str], most: usize) -> Result<(), Reason> {
    let too_deep = || Reason::new(format!("a pattern with more than {most} wildcards is too deep"));
    (pieces.len() <= most + 1).then_some(()).ok_or_else(too_deep)
}

fn sqlite_like(text: &str, pieces: &[&str], params: &mut Params) -> Result<String, Reason> {
    Ok(match *pieces {
        [prefix, ""] => format!("substr({text}, 1, {}) = {}", prefix.chars().count(), params.bind(prefix)),
        ["", suffix] => format!("substr({text}, -{}) = {}", suffix.chars().count(), params.bind(suffix)),
        ["", part, ""] => format!("instr({text}, {}) > 0", params.bind(part)),
        _ => format!("{text} GLOB {}", params.bind(glob(pieces)?)),
    })
}

fn glob(pieces: &[&str]) -> Result<String, Reason> {
    let escaped = |piece: &&str| piece.replace('[', "[[]").replace('*', "[*]").replace('?', "[?]");
    let glob = pieces.iter().map(escaped).collect::<Vec<_>>().join("*");
    if glob.len() > MAX_PATTERN_BYTES {
        return Err(Reason::new(format!("SQLite takes no pattern of more than {MAX_PATTERN_BYTES} bytes")));
    }
    if glob.contains(['\u{fffd}', '\u{fffe}', '\u{ffff}']) {
        return Err(Reason::new("SQLite's patterns do not tell U+FFFD, U+FFFE and U+FFFF apart"));
    }
    Ok(glob)
}

fn spark_like(text: &str, pieces: &[&str], params: &mut Params) -> Result<String, Reason> {
    check_wildcards(pieces, MAX_SPARK_WILDCARDS)?;
    Ok(match *pieces {
        [prefix, ""] => format!("startswith({text}, {})", params.bind(prefix)),
        ["", suffix] => format!("endswith({text}, {})", params.bind(suffix)),
        ["", part, ""] => format!("contains({text}, {})", params.bind(part)),
        _ => format!("{text} RLIKE {}", params.bind(regex(pieces))),
    })
}

/// `LIKE` backtracks through every split. Here each inner piece keeps its first match, which is
/// never worse than a later one.
fn regex(pieces: &[&str]) -> String {
    let escaped = |character: char| match character.is_ascii_alphanumeric() {
        true => character.to_string(),
        false => format!(r"\x{{{:x}}}", u32::from(character)),
    };
    let placed = pieces.iter().enumerate().map(|(index, piece)| {
        let piece: String = piece.chars().map(escaped).collect();
        match index {
            0 => piece,
            _ if index + 1 < pieces.len() => format!("(?>.*?{piece})"),
            _ => format!(".*{piece}"),
        }
    });
    format!(r"(?s)\A{}\z", placed.collect::<String>())
}
