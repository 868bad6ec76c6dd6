//! The short forms in which a command line or a request writes an arrangement.

use polyq_ir::text::unquote_json;

use super::{Direction, Summary};
use crate::{Code, Error, Result};

pub(super) fn sort(text: &str) -> (&str, Direction) {
    let (key, word) = text.trim_end().rsplit_once([':', ' ']).unwrap_or_default();
    // SQL's `amount desc` is no expression, unlike `a + desc`.
    let follows_operand =
        key.trim_end().ends_with(|last: char| last.is_alphanumeric() || "_)]:".contains(last));
    if !follows_operand && !text[key.len()..].starts_with(':') {
        return (text, Direction::Ascending);
    }
    let key = key.trim_end_matches([':', ' ']);
    match word.trim().to_ascii_lowercase().as_str() {
        "desc" | "descending" => (key, Direction::Descending),
        "asc" | "ascending" => (key, Direction::Ascending),
        _ => (text, Direction::Ascending),
    }
}

/// The name and the key of each column.
pub(super) fn columns(text: &str) -> Vec<(String, &str)> {
    let ends = outermost(text).filter(|&(_, byte)| byte == b',').map(|(at, _)| at).chain([text.len()]);
    let mut start = 0;
    ends.map(|end| named(&text[std::mem::replace(&mut start, end + 1)..end])).collect()
}

pub(super) fn summary(text: &str) -> Result<(String, Summary, &str)> {
    let (name, call) = named(text);
    let parts = call.split_once('(').and_then(|(function, rest)| Some((function, rest.strip_suffix(')')?)));
    let Some((function, key)) = parts.filter(|_| outermost(call).all(|(at, _)| !call[..at].contains('(')))
    else {
        return Err(Error::new(Code::Syntax, "a summary is one function of a key")
            .with_label(0..text.len(), "expected NAME = FUNCTION(KEY)")
            .with_help("for example: mean = average(took)")
            .with_source(text));
    };
    Ok((name, function.trim().parse()?, key))
}

/// Splits `NAME = KEY` at an `=` that is no part of an operator.
pub(super) fn named(text: &str) -> (String, &str) {
    let is_assignment = |&(at, byte): &(usize, u8)| {
        byte == b'=' && !text[..at].ends_with(['=', '!', '<', '>']) && !text[at + 1..].starts_with(['=', '>'])
    };
    let Some((at, _)) = outermost(text).find(is_assignment) else {
        return (text.trim().to_owned(), text.trim());
    };
    let name = text[..at].trim();
    let single_quoted = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let name = unquote_json(name).unwrap_or(single_quoted.unwrap_or(name).into());
    (name.into_owned(), text[at + 1..].trim())
}

/// The ASCII characters that are outside all brackets and strings, with their offsets.
fn outermost(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = (open != byte).then_some(open),
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0 && byte.is_ascii(),
        }
        false
    })
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("a, b.c", &[("a", "a"), ("b.c", "b.c")])]
    #[case("x = if(a, 1, 2), a == ',' ", &[("x", "if(a, 1, 2)"), ("a == ','", "a == ','")])]
    #[case(r#""a, b" = a >= 1,'c' = [1, 2]"#, &[("a, b", "a >= 1"), ("c", "[1, 2]")])]
    #[case("größe = l.map(x => x)", &[("größe", "l.map(x => x)")])]
    fn columns_split_outside_brackets_and_strings(#[case] text: &str, #[case] expected: &[(&str, &str)]) {
        let columns = columns(text);
        assert_eq!(columns.iter().map(|(name, key)| (name.as_str(), *key)).collect::<Vec<_>>(), expected);
    }

    #[rstest]
    #[case("a:desc", "a", Direction::Descending)]
    #[case("a: DESC ", "a", Direction::Descending)]
    #[case("f(a) desc", "f(a)", Direction::Descending)]
    #[case("a + desc", "a + desc", Direction::Ascending)]
    #[case("desc", "desc", Direction::Ascending)]
    fn a_direction_follows_the_key(#[case] text: &str, #[case] key: &str, #[case] direction: Direction) {
        assert_eq!(sort(text), (key, direction));
    }

    #[rstest]
    #[case("sum(a) / sum(b)")]
    #[case("total = took")]
    fn a_summary_is_one_call(#[case] text: &str) {
        assert_eq!(summary(text).unwrap_err().code(), Code::Syntax);
    }
}
