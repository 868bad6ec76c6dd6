use std::fmt::Write;

use super::convert::write_text;
use super::{Args, Fault, Outcome};
use crate::value::ListBuilder;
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

pub(super) fn split<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, separator) = (args.string(0)?, args.string(1)?);
    let count = args.optional_whole(2)?.and_then(|count| usize::try_from(count).ok()).unwrap_or(usize::MAX);
    let mut pieces = ListBuilder::new(args.evaluator.limits());
    // An empty separator also matches at both ends, where there is no piece.
    for piece in text.split(separator).filter(|piece| !(separator.is_empty() && piece.is_empty())).take(count)
    {
        pieces.push(args.text(piece)?)?;
    }
    Ok(pieces.finish())
}

pub(super) fn replace<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, old, new) = (args.string(0)?, args.string(1)?, args.string(2)?);
    Ok(args.evaluator.text_of(|out| {
        let mut pieces = text.split(old);
        out.write_str(pieces.next().unwrap_or_default())?;
        pieces.try_for_each(|piece| out.write_str(new).and_then(|()| out.write_str(piece)))
    })?)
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
