//! One pass over a query before the recursive parser meets it.

use polyq_ir::text::{shortened, too_deep};
use polyq_syntax::Mistake;

use crate::grammar::{is_disallowed, is_newline};

/// Refuses brackets and comments that nest more than `limit` deep, a string or a comment that is
/// never closed, and the characters that KDL disallows.
pub(crate) fn check(text: &str, limit: usize) -> Result<(), Mistake> {
    let mut depth = 0_usize;
    for bracket in Brackets::new(text, limit) {
        match bracket? {
            (at, b'(' | b'[' | b'{') if depth == limit => return Err(too_deep(limit, at..at + 1).into()),
            (_, b'(' | b'[' | b'{') => depth += 1,
            _ => depth = depth.saturating_sub(1),
        }
    }
    check_characters(text)
}

/// The brackets outside strings and comments, each with its offset.
pub(crate) struct Brackets<'a> {
    text: &'a str,
    at: usize,
    comment_nesting: usize,
}

impl<'a> Brackets<'a> {
    pub(crate) fn new(text: &'a str, comment_nesting: usize) -> Self {
        Self { text, at: 0, comment_nesting }
    }
}

impl Iterator for Brackets<'_> {
    type Item = Result<(usize, u8), Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (text, at) = (self.text, self.at);
            self.at += 1;
            let end = match *text.as_bytes().get(at..)? {
                [bracket @ (b'(' | b'[' | b'{' | b')' | b']' | b'}'), ..] => return Some(Ok((at, bracket))),
                [b'"' | b'#', ..] => string_end(text, at),
                [b'/', b'*', ..] => comment_end(text.as_bytes(), at, self.comment_nesting),
                [b'/', b'/', ..] => Ok(text[at..].find(is_newline).map_or(text.len(), |length| at + length)),
                _ => continue,
            };
            match end {
                Ok(end) => self.at = end,
                Err(mistake) => return Some(Err(mistake)),
            }
        }
    }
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
        .help(format!("end it with `{}`", shortened(&closer)))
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
