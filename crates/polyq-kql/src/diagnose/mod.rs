//! Says what is wrong with a query that the grammar refuses.

mod matcher;
mod selector;

use polyq_syntax::{Mistake, Stop};

use crate::grammar::{Rule, ends_word, is_newline};
use crate::guard::Brackets;

pub(crate) fn failure(text: &str, at: usize, due: &[Rule]) -> Mistake {
    let stop = &Stop::new(text, at, first_token);
    let wants = |rule| due.contains(&rule);
    match comment(stop) {
        Some(mistake) => mistake,
        None if wants(Rule::expected_paren) => no_paren(stop),
        None if wants(Rule::number) => matcher::no_operand(stop),
        None if wants(Rule::operator) => matcher::no_operator(stop),
        None if wants(Rule::expected_bracket) && wants(Rule::bare) => matcher::no_accessor(stop),
        None if wants(Rule::expected_bracket) => matcher::no_bracket(stop),
        None if wants(Rule::EOI) => selector::no_combinator(stop),
        None => selector::no_element(stop),
    }
}

/// The word, the operator or the single character that `rest` starts with.
fn first_token(rest: &str) -> &str {
    let is_symbol = |c| "<>=|/".contains(c);
    let length = match rest.as_bytes() {
        [b'!' | b'^' | b'$' | b'*' | b'~', b'=', ..] => Some(2),
        [b'#', ..] => rest[1..].find(ends_word).map(|length| length + 1),
        [b'"', ..] => rest[1..].find('"').map(|length| length + 2),
        _ if rest.starts_with(is_symbol) => rest.find(|c| !is_symbol(c)),
        _ if rest.starts_with(ends_word) => rest.chars().next().map(char::len_utf8),
        _ => rest.find(ends_word),
    };
    &rest[..length.unwrap_or(rest.len())]
}

/// The bare word that was read last; empty if the last token was another.
fn last_word<'a>(stop: &Stop<'a>) -> &'a str {
    stop.before.rsplit(ends_word).next().unwrap_or_default()
}

/// The kinds of comment that KDL has and KQL lacks.
fn comment(stop: &Stop<'_>) -> Option<Mistake> {
    let is_apart = stop.before.len() < stop.at || stop.at == 0;
    let length = if stop.rest.starts_with("// ") {
        stop.rest.find(is_newline).unwrap_or(stop.rest.len())
    } else {
        stop.rest.starts_with("/-").then_some(2)?
    };
    let mistake = Mistake::new(stop.at..stop.at + length, "a query cannot have this kind of comment", "here");
    is_apart.then(|| mistake.help("write a comment as `/* ... */`"))
}

/// The text ends, and the last `bracket` lacks its `closer`.
fn unclosed(stop: &Stop<'_>, bracket: char, closer: &str) -> Mistake {
    let at = opener(stop, bracket);
    Mistake::new(at..at + 1, format!("this `{bracket}` is never closed"), "it opens here")
        .help(format!("add `{closer}`"))
        .fix_at(stop.last(0), closer)
}

/// The offset of the last `bracket` that was read outside strings and comments.
fn opener(stop: &Stop<'_>, bracket: char) -> usize {
    let brackets = Brackets::new(stop.before, usize::MAX).map_while(Result::ok);
    brackets.filter(|&(_, byte)| char::from(byte) == bracket).last().map_or(0, |(at, _)| at)
}

fn no_paren(stop: &Stop<'_>) -> Mistake {
    let mistake = stop.expected("`)`");
    match stop.found {
        "" => unclosed(stop, '(', ")"),
        "]" => mistake.help("close the parenthesis first").fix(")]"),
        _ if stop.text[..opener(stop, '(')].ends_with(|last| !ends_word(last)) => {
            mistake.help("an accessor takes at most one argument, and a matcher makes one comparison")
        }
        _ => {
            mistake.help("parentheses do not group: they hold the name of a type annotation, as in `(date)`")
        }
    }
}
