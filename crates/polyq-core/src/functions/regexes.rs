//! Regexes as values, and what JavaScript's strings do with them.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use polyq_regex::Regex;

use super::{Args, Fault, Outcome};
use crate::value::{ListBuilder, Meaning};
use crate::{Node, Value};

/// Where a match lies, and then each of its groups.
type Groups = [Option<Range<usize>>];

pub(super) fn is_regex<'a, N: Node<'a>>(value: &Value<'a, N>) -> bool {
    matches!(value.meaning(), Some(Meaning::Regex))
}

impl<'c, 'a, N: Node<'a>> Args<'c, '_, '_, 'a, N> {
    /// The regex value at `index`, compiled, and its flags.
    fn regex_value(&mut self, index: usize) -> Result<(Arc<Regex>, &'c str), Fault> {
        let value = self.get(index);
        let parts =
            value.as_str().filter(|_| is_regex(value)).and_then(|text| text.get(1..)?.rsplit_once('/'));
        let (pattern, flags) = parts.ok_or_else(|| Fault::expected("a regex, such as /^a/", value))?;
        let modifiers: String = flags.matches(['i', 'm', 's']).collect();
        let regex = if modifiers.is_empty() {
            self.regex(pattern)
        } else {
            self.regex(&format!("(?{modifiers}:{pattern})"))
        };
        Ok((regex?.into_owned(), flags))
    }
}

pub(super) fn new<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (pattern, flags) = (args.string(0)?, args.string(1)?);
    // Alone it must be valid too, or `a)(b` would become so within the group that holds the flags.
    args.regex(pattern)?;
    args.evaluator.allocate(pattern.len() + flags.len() + 2)?;
    Ok(Value::special(Meaning::Regex, format!("/{pattern}/{flags}")))
}

pub(super) fn matches<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let ((regex, flags), text) = (args.regex_value(0)?, args.string(1)?);
    if flags.contains('y') {
        let found = args.find(&regex, text, 0)?;
        return Ok(Value::of(found.is_some_and(|groups| whole(&groups).start == 0)));
    }
    args.is_match(&regex, text).map(Value::of)
}

fn whole(groups: &Groups) -> Range<usize> {
    groups.first().cloned().flatten().unwrap_or_default()
}

/// Where to search next: after an empty match one character further on, so that the search ends.
fn after(found: &Range<usize>, text: &str) -> usize {
    let skipped = text[found.end..].chars().next().map_or(1, char::len_utf8);
    if found.is_empty() { found.end + skipped } else { found.end }
}

pub(super) fn replace<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, (regex, flags), template) = (args.string(0)?, args.regex_value(1)?, args.string(2)?);
    let (mut pieces, mut copied, mut from) = (ListBuilder::new(args.evaluator.limits()), 0, 0);
    while from <= text.len()
        && let Some(groups) = args.find(&regex, text, from)?
    {
        let found = whole(&groups);
        if flags.contains('y') && found.start != from {
            break;
        }
        args.evaluator.spend(template.len() / 4)?;
        pieces.push(args.evaluator.text_of(|out| {
            out.write_str(&text[copied..found.start])?;
            expand(out, template, &regex, text, &groups)
        })?)?;
        copied = found.end;
        from = if flags.contains('g') { after(&found, text) } else { usize::MAX };
    }
    pieces.push(args.text(&text[copied..])?)?;
    Ok(args.evaluator.readable_text(pieces.finish().items(), "")?)
}

/// Writes `template`, with `$1`, `$<name>`, `$&`, ``$` ``, `$'` and `$$` filled in.
fn expand(
    out: &mut impl Write,
    mut template: &str,
    regex: &Regex,
    text: &str,
    groups: &Groups,
) -> fmt::Result {
    let group = |number: usize| Some(groups.get(number)?.clone().map_or("", |range| &text[range]));
    while let Some((plain, rest)) = template.split_once('$') {
        let numbered = |digits: usize| {
            let number =
                rest.get(..digits).filter(|number| number.bytes().all(|byte| byte.is_ascii_digit()))?;
            Some((group(number.parse().ok().filter(|&number| number > 0)?)?, digits))
        };
        let named = || {
            let (name, _) = rest[1..].split('$').next()?.split_once('>')?;
            Some((group(regex.group_named(name)?)?, name.len() + 2))
        };
        let filled = match rest.as_bytes().first() {
            Some(b'$') => Some(("$", 1)),
            Some(b'&') => Some((&text[whole(groups)], 1)),
            Some(b'`') => Some((&text[..whole(groups).start], 1)),
            Some(b'\'') => Some((&text[whole(groups).end..], 1)),
            Some(b'<') => named(),
            _ => numbered(2).or_else(|| numbered(1)),
        };
        let (filling, length) = filled.unwrap_or(("$", 0));
        out.write_str(plain).and_then(|()| out.write_str(filling))?;
        template = &rest[length..];
    }
    out.write_str(template)
}

/// The first `kept` of the pieces between the matches, and of the matches' groups.
pub(super) fn split<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, kept: usize) -> Outcome<'a, N> {
    let (text, (regex, _)) = (args.string(0)?, args.regex_value(1)?);
    let (mut pieces, mut start, mut from) = (Vec::new(), 0, 0);
    while from < text.len()
        && pieces.len() < kept
        && let Some(groups) = args.find(&regex, text, from)?
    {
        let found = whole(&groups);
        from = after(&found, text);
        // An empty match at the start of a piece, or at the end of the text, cuts nothing.
        if found.end > start && found.start < text.len() {
            args.evaluator.spend(groups.len())?;
            pieces.push(Some(start..found.start));
            pieces.extend_from_slice(&groups[1..]);
            start = found.end;
        }
    }
    if !(text.is_empty() && args.is_match(&regex, text)?) {
        pieces.push(Some(start..text.len()));
    }
    let mut list = ListBuilder::new(args.evaluator.limits());
    for piece in pieces.into_iter().take(kept) {
        list.push(piece.map_or(Ok(Value::NULL), |range| args.text(&text[range]))?)?;
    }
    Ok(list.finish())
}
