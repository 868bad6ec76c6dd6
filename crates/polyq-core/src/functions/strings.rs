use std::collections::BTreeSet;
use std::fmt::Write;

use super::args::count;
use super::convert::write_text;
use super::{Args, Fault, Outcome};
use crate::{Node, Value};

pub(super) fn compare<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    holds: fn(&str, &str) -> bool,
) -> Outcome<'a, N> {
    Ok(Value::of(holds(args.string(0)?, args.string(1)?)))
}

pub(super) fn convert<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    change: fn(&str) -> String,
) -> Outcome<'a, N> {
    let text = args.string(0)?;
    // Changing case is slow outside ASCII.
    args.evaluator.spend(text.len() / if text.is_ascii() { 16 } else { 2 })?;
    args.text(change(text))
}

pub(super) fn title_case(text: &str) -> String {
    let mut titled = String::with_capacity(text.len());
    let mut starts_word = true;
    for character in text.chars() {
        match (character.is_ascii(), starts_word) {
            (true, true) => titled.push(character.to_ascii_uppercase()),
            (true, false) => titled.push(character.to_ascii_lowercase()),
            (false, true) => titled.extend(character.to_uppercase()),
            (false, false) => titled.extend(character.to_lowercase()),
        }
        starts_word = character.is_whitespace();
    }
    titled
}

/// Which ends of a string a function works on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    Start,
    End,
    Both,
}

pub(super) fn trim<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, ends: Ends) -> Outcome<'a, N> {
    let (mut text, characters) = (args.string(0)?, args.given(1, Args::string)?.unwrap_or_default());
    args.evaluator.spend(characters.len() + text.len() / 8)?;
    let characters: BTreeSet<char> = characters.chars().collect();
    let is_trimmed =
        |c: char| if characters.is_empty() { c.is_whitespace() } else { characters.contains(&c) };
    if ends != Ends::End {
        text = text.trim_start_matches(is_trimmed);
    }
    if ends != Ends::Start {
        text = text.trim_end_matches(is_trimmed);
    }
    args.text(text)
}

pub(super) fn pad<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, end: Ends) -> Outcome<'a, N> {
    let (text, width, filler) =
        (args.string(0)?, args.number(1)?, args.given(2, Args::string)?.unwrap_or(" "));
    let missing = count(width)?.saturating_sub(text.chars().count());
    if filler.chars().count() != 1 {
        return Err(Fault::malformed(filler, "one character", "pad with a single character"));
    }
    args.evaluator.allocate(missing.saturating_mul(filler.len()).saturating_add(text.len()))?;
    let padding = filler.repeat(missing);
    Ok(Value::of(if end == Ends::Start { padding + text } else { [text, &padding].concat() }))
}

pub(super) fn repeat<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, count) = (args.string(0)?, args.whole(1)?);
    let count = usize::try_from(count)
        .map_err(|_| Fault::malformed(&count.to_string(), "a count", "repeat zero or more times"))?;
    args.evaluator.allocate(text.len().saturating_mul(count))?;
    Ok(Value::of(text.repeat(count)))
}

pub(super) fn join<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    match args.list()?.items().find(|item| item.as_str().is_none()) {
        Some(item) => Err(Fault::expected("a string in the list", &item)),
        None => join_text(args),
    }
}

pub(super) fn join_text<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (list, separator) = (args.list()?, args.string(1)?);
    Ok(args.evaluator.text_of(|out| {
        list.items().enumerate().try_for_each(|(index, item)| {
            out.write_str(if index == 0 { "" } else { separator })?;
            write_text(out, &item)
        })
    })?)
}

pub(super) fn escape_html<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let text = args.string(0)?;
    Ok(args.evaluator.text_of(|out| {
        text.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            _ => out.write_char(character),
        })
    })?)
}
