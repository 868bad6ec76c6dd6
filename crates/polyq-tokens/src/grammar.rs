//! The parser that pest generates, and the grammar's character classes.

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub(crate) struct Grammar;

/// Whether `text` has the form of a key.
pub(crate) fn is_key(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '$')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '$' | '_'))
}

/// Whether a value may hold this character.
pub(crate) fn is_value_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_' | '.' | '/' | ':' | '*')
}

/// Whether `text` stands for itself in a value.
pub(crate) fn is_plain(text: &str) -> bool {
    text.chars().all(|c| c != '*' && is_value_character(c))
}
