//! Finding, splitting at and replacing a part of a string.

use std::fmt::Write;

use super::args::{byte_offset, clamped, count, integer};
use super::{Args, Fault, Outcome, regexes};
use crate::value::ListBuilder;
use crate::{Node, Value};

impl<'a, N: Node<'a>> Args<'_, '_, '_, 'a, N> {
    /// The count at `index`, or no limit if it is left out.
    fn limit(&self, index: usize) -> Result<usize, Fault> {
        self.given(index, Self::number)?.map_or(Ok(usize::MAX), count)
    }

    fn list_of_texts<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> Outcome<'a, N> {
        let mut list = ListBuilder::new(self.evaluator.limits());
        for text in texts {
            list.push(self.text(text)?)?;
        }
        Ok(list.finish())
    }
}

/// The position, in code points, of the occurrence whose byte offset `search` gives.
pub(super) fn find<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    search: fn(&str, &str) -> Option<usize>,
) -> Outcome<'a, N> {
    let (text, part) = (args.string(0)?, args.string(1)?);
    let (start, end) = (args.given(2, Args::number)?, args.given(3, Args::number)?);
    args.evaluator.spend(text.len() / 8)?;
    let size = text.chars().count();
    let start = clamped(start.map_or(Ok(0), integer)?, size);
    let end = clamped(end.map_or(Ok(i64::MAX), integer)?, size).max(start);
    let within = &text[byte_offset(text, start)..byte_offset(text, end)];
    let found = search(within, part).filter(|_| !part.is_empty());
    Ok(found.map_or(Value::NULL, |offset| Value::of(start + within[..offset].chars().count())))
}

/// At most `most` pieces, of which the last has the rest of the text.
fn pieces<'t>(text: &'t str, separator: &'t str, most: usize) -> impl Iterator<Item = &'t str> {
    // An empty separator also matches at both ends, where there is no piece.
    let most = most.saturating_add(separator.is_empty().into());
    text.splitn(most, separator).filter(|piece| !(separator.is_empty() && piece.is_empty()))
}

pub(super) fn split<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, separator) = (args.string(0)?, args.string(1)?);
    let kept = args.optional_whole(2)?.and_then(|count| usize::try_from(count).ok()).unwrap_or(usize::MAX);
    if regexes::is_regex(args.get(1)) {
        return regexes::split(args, kept);
    }
    args.list_of_texts(pieces(text, separator, usize::MAX).take(kept))
}

pub(super) fn split_at_most<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, separator, cuts) = (args.string(0)?, args.string(1)?, args.limit(2)?);
    if cuts == 0 {
        return args.list_of_texts([text].into_iter());
    }
    args.list_of_texts(pieces(text, separator, cuts.saturating_add(1)))
}

pub(super) fn replace<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if regexes::is_regex(args.get(1)) {
        return regexes::replace(args);
    }
    let (text, old, new, count) = (args.string(0)?, args.string(1)?, args.string(2)?, args.limit(3)?);
    Ok(args.evaluator.text_of(|out| {
        let mut pieces = text.splitn(count.saturating_add(1), old);
        out.write_str(pieces.next().unwrap_or_default())?;
        pieces.try_for_each(|piece| out.write_str(new).and_then(|()| out.write_str(piece)))
    })?)
}
