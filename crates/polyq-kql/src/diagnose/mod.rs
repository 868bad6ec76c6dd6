//! Says what is wrong with a query that the grammar refuses.

mod matcher;
mod selector;

use pest::error::{Error, ErrorVariant, InputLocation};
use polyq_ir::{Code, Mistake, Span};

use crate::grammar::{Rule, ends_word, is_newline};
use crate::guard::Brackets;

/// The place where parsing stopped.
struct Stop<'a> {
    text: &'a str,
    at: usize,
    /// The text up to the last token that was read.
    before: &'a str,
    /// The text from the stop on.
    rest: &'a str,
}

pub(crate) fn failure(text: &str, error: &Error<Rule>) -> Mistake {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return polyq_ir::Error::new(Code::LimitExceeded, "the query nests too deeply for the stack").into();
    };
    let (before, rest) = text.split_at(at);
    let stop = Stop { text, at, before: before.trim_end(), rest };
    let wants = |rule| positives.contains(&rule);
    match stop.comment() {
        Some(mistake) => mistake,
        None if wants(Rule::expected_paren) => stop.no_paren(),
        None if wants(Rule::number) => stop.no_operand(),
        None if wants(Rule::operator) => stop.no_operator(),
        None if wants(Rule::expected_bracket) && wants(Rule::bare) => stop.no_accessor(),
        None if wants(Rule::expected_bracket) => stop.no_bracket(),
        None if wants(Rule::EOI) => stop.no_combinator(),
        None => stop.no_element(),
    }
}

impl<'a> Stop<'a> {
    /// The word, the operator or the single character where parsing stopped.
    fn found(&self) -> &'a str {
        let is_symbol = |c| "<>=|/".contains(c);
        let length = match self.rest.as_bytes() {
            [b'!' | b'^' | b'$' | b'*' | b'~', b'=', ..] => Some(2),
            [b'#', ..] => self.rest[1..].find(ends_word).map(|length| length + 1),
            [b'"', ..] => self.rest[1..].find('"').map(|length| length + 2),
            _ if self.rest.starts_with(is_symbol) => self.rest.find(|c| !is_symbol(c)),
            _ if self.rest.starts_with(ends_word) => self.rest.chars().next().map(char::len_utf8),
            _ => self.rest.find(ends_word),
        };
        &self.rest[..length.unwrap_or(self.rest.len())]
    }

    fn expected(&self, wanted: &str) -> Mistake {
        Mistake::expected(wanted, self.found(), self.at)
    }

    fn span(&self) -> Span {
        Span::new(self.at, self.at + self.found().len())
    }

    /// The space before what was found.
    fn gap(&self) -> Span {
        Span::new(self.before.len(), self.at)
    }

    /// What was found, with the space around it.
    fn padded_span(&self) -> Span {
        Span::new(self.before.len(), self.text.len() - self.text[self.span().end()..].trim_start().len())
    }

    /// The bare word that was read last; empty if the last token was another.
    fn last_word(&self) -> &'a str {
        self.before.rsplit(ends_word).next().unwrap_or_default()
    }

    /// The last `length` bytes that were read.
    fn last(&self, length: usize) -> Span {
        Span::new(self.before.len() - length, self.before.len())
    }

    /// The kinds of comment that KDL has and KQL lacks.
    fn comment(&self) -> Option<Mistake> {
        let is_apart = self.before.len() < self.at || self.at == 0;
        let length = if self.rest.starts_with("// ") {
            self.rest.find(is_newline).unwrap_or(self.rest.len())
        } else {
            self.rest.starts_with("/-").then_some(2)?
        };
        let mistake =
            Mistake::new(self.at..self.at + length, "a query cannot have this kind of comment", "here");
        is_apart.then(|| mistake.help("write a comment as `/* ... */`"))
    }

    /// The text ends, and the last `opener` lacks its `closer`.
    fn unclosed(&self, opener: char, closer: &str) -> Mistake {
        let at = self.opener(opener);
        Mistake::new(at..at + 1, format!("this `{opener}` is never closed"), "it opens here")
            .help(format!("add `{closer}`"))
            .fix_at(self.last(0), closer)
    }

    /// The offset of the last `opener` that was read outside strings and comments.
    fn opener(&self, opener: char) -> usize {
        let brackets = Brackets::new(self.before, usize::MAX).map_while(Result::ok);
        brackets.filter(|&(_, byte)| char::from(byte) == opener).last().map_or(0, |(at, _)| at)
    }

    fn no_paren(&self) -> Mistake {
        let mistake = self.expected("`)`");
        match self.found() {
            "" => self.unclosed('(', ")"),
            "]" => mistake.help("close the parenthesis first").fix(")]"),
            _ if self.text[..self.opener('(')].ends_with(|last| !ends_word(last)) => {
                mistake.help("an accessor takes at most one argument, and a matcher makes one comparison")
            }
            _ => mistake
                .help("parentheses do not group: they hold the name of a type annotation, as in `(date)`"),
        }
    }
}
