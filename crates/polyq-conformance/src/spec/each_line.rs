//! Blocks that hold one query on each line.

use super::page::Snippet;

/// The lines of `block` without their `//` comments, leaving out those that are then blank.
pub(super) fn queries(block: &Snippet) -> Vec<Snippet> {
    let mut start = 0;
    let query = |line: &str| {
        let code = without_comment(line).trim_end();
        let range = start + code.len() - code.trim_start().len()..start + code.len();
        start += line.len();
        (!range.is_empty()).then(|| block.part(range))
    };
    block.text().split_inclusive('\n').filter_map(query).collect()
}

/// A comment starts at `//` with space on one side, outside quotes and brackets. That spares URLs
/// and strings, and a division that is in parentheses.
fn without_comment(line: &str) -> &str {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(character) = line[at..].chars().next() {
        let (before, rest) = line.split_at(at);
        let is_spaced = |after: &str| {
            before.chars().next_back().is_none_or(char::is_whitespace)
                || !before.ends_with(':') && after.starts_with(char::is_whitespace)
        };
        match character {
            '/' if depth == 0 && rest.strip_prefix("//").is_some_and(is_spaced) => return before,
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '"' | '\'' | '`' => at += closing_quote(rest, character).unwrap_or(0),
            _ => {}
        }
        at += character.len_utf8();
    }
    line
}

/// Where the string that `text` starts with is closed.
fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return Some(at);
        } else if character == '\\' {
            characters.next();
        }
    }
    None
}
