//! One pass over a query before the recursive parser meets it.

use polyq_ir::Mistake;
use polyq_ir::syntax::too_deep;

use crate::grammar::{is_disallowed, is_newline};

/// Refuses brackets and comments that nest more than `limit` deep, a string or a comment that is
/// never closed, and the characters that KDL disallows.
pub(crate) fn check(text: &str, limit: usize) -> Result<(), Mistake> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0_usize);
    while at < bytes.len() {
        at = match bytes[at..] {
            [b'(' | b'[' | b'{', ..] if depth == limit => return Err(too_deep(limit, at..at + 1).into()),
            [b'(' | b'[' | b'{', ..] => {
                depth += 1;
                at + 1
            }
            [b')' | b']' | b'}', ..] => {
                depth = depth.saturating_sub(1);
                at + 1
            }
            [b'"' | b'#', ..] => string_end(text, at)?,
            [b'/', b'*', ..] => comment_end(bytes, at, limit)?,
            [b'/', b'/', ..] => text[at..].find(is_newline).map_or(text.len(), |length| at + length),
            _ => at + 1,
        };
    }
    check_characters(text)
}

/// Where the string at `start` ends; or the `#`s there, if they open no string.
fn string_end(text: &str, start: usize) -> Result<usize, Mistake> {
    let body = text[start..].trim_start_matches('#');
    let hashes = &text[start..text.len() - body.len()];
    let Some(quotes) = [r#"""""#, "\""].into_iter().find(|quotes| body.starts_with(quotes)) else {
        return Ok(start + hashes.len());
    };
    let opened = start + hashes.len() + quotes.len();
    let mut at = opened;
    while let Some(rest @ [first, ..]) = text.as_bytes().get(at..) {
        if rest.strip_prefix(quotes.as_bytes()).is_some_and(|after| after.starts_with(hashes.as_bytes())) {
            return Ok(at + quotes.len() + hashes.len());
        }
        at += if *first == b'\\' && hashes.is_empty() { 2 } else { 1 };
    }
    let closer = [quotes, hashes].concat();
    let end = opened + text[opened..].find([']', ')']).unwrap_or(text.len() - opened);
    Err(Mistake::new(start..end, "this string is never closed", "it starts here")
        .help(format!("end it with `{}`", polyq_ir::syntax::shortened(&closer)))
        .fix_at(end..end, closer))
}

fn comment_end(bytes: &[u8], start: usize, limit: usize) -> Result<usize, Mistake> {
    let (mut at, mut depth) = (start, 0);
    while let Some(pair) = bytes.get(at..at + 2) {
        (at, depth) = match pair {
            b"/*" if depth == limit => return Err(too_deep(limit, at..at + 2).into()),
            b"/*" => (at + 2, depth + 1),
            b"*/" if depth == 1 => return Ok(at + 2),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Err(Mistake::new(start..start + 2, "this comment is never closed", "it starts here")
        .help("end it with `*/`; comments nest, so each `/*` needs its own"))
}

fn check_characters(text: &str) -> Result<(), Mistake> {
    let mut characters = text.char_indices().filter(|&first| first != (0, '\u{feff}'));
    let Some((at, character)) = characters.find(|&(_, character)| is_disallowed(character)) else {
        return Ok(());
    };
    let message = format!("KDL does not allow the character U+{:04X}", u32::from(character));
    Err(Mistake::new(at..at + character.len_utf8(), message, "it may be invisible")
        .help(format!("remove it, or write `{}` in a quoted string", character.escape_unicode()))
        .fix(""))
}
