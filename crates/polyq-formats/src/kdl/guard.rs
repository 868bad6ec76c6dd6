//! Makes a text safe to give to the `kdl` crate, and gathers the signs of its version.
//!
//! The crate recurses for each block, each slashdash in a row and each `*` or `/` of a comment. It
//! parses what a slashdash hides up to four times, at every level. And after a mistake in KDL 2 it
//! skips ahead, perhaps over a quote or a `}`, and so comes to nest where the text does not. The
//! guard bounds the first two, and reports the mistakes that lead to the last before the crate
//! meets them.

use std::ops::Range;

use kdl::KdlEntry;
use polyq_ir::{Code, Error, Result};

use super::tokens::{Token, is_newline, token};
use super::{Version, explain};
use crate::source::{invalid, too_deep};

/// The most `*` and `/` that the crate gets to see in one comment.
pub(super) const COMMENT_MARKS: usize = 200;
/// How many times the crate may parse a block that a slashdash hides.
const REPEATS: usize = 4;
/// The keywords of KDL 1.
const KEYWORDS: [&str; 3] = ["true", "false", "null"];

#[derive(Default)]
pub(super) struct Survey {
    /// The text to parse: the same but for long comments, and of the same length.
    pub(super) text: String,
    pub(super) depth: usize,
    /// The first token that KDL 2 does not allow.
    pub(super) not_version_2: Option<Error>,
    /// Whether it has something that is no KDL 1, and that the KDL 1 parser must not meet.
    pub(super) is_unfit_for_version_1: bool,
    /// How many more tokens are only KDL 1 than are only KDL 2.
    lean_to_version_1: isize,
}

impl Survey {
    pub(super) fn closer_version(&self) -> Version {
        if self.lean_to_version_1 > 0 { Version::One } else { Version::Two }
    }
}

/// What may come next, space aside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Name,
    Entry,
    /// A property's value.
    Value,
    /// What a slashdash hides.
    Hidden,
    TypeName,
    TypeEnd,
    /// What a type annotation is for.
    Annotated,
}

struct Guard<'t> {
    text: &'t str,
    nesting: usize,
    survey: Survey,
    next: Next,
    has_name: bool,
    /// Whether a slashdash hides the current node.
    is_hidden: bool,
    /// For each open block: where it starts, whether its node is hidden, and `repeats` outside it.
    blocks: Vec<(usize, bool, usize)>,
    repeats: usize,
    /// How many more bytes the crate may be made to parse.
    budget: usize,
}

pub(super) fn survey(text: &str, nesting: usize) -> Result<Survey> {
    let mut guard = Guard {
        text,
        nesting,
        survey: Survey { text: String::with_capacity(text.len()), ..Survey::default() },
        next: Next::Name,
        has_name: false,
        is_hidden: false,
        blocks: Vec::new(),
        repeats: 1,
        budget: text.len().saturating_mul(REPEATS * REPEATS).saturating_add(1 << 20),
    };
    while guard.survey.text.len() < text.len() {
        let (token, span) = token(text, guard.survey.text.len())?;
        guard.copy(token, &text[span.clone()]);
        guard.budget =
            guard.budget.checked_sub(span.len().saturating_mul(guard.repeats)).ok_or_else(|| {
                Error::new(Code::LimitExceeded, "the KDL has too many `/-` blocks inside one another")
                    .with_label(span.clone(), "the limit is passed here")
                    .with_help("keep only the outermost `/-`, which hides all the rest")
            })?;
        guard.take(token, span)?;
    }
    match (guard.blocks.last(), guard.next) {
        (Some(&(start, ..)), _) => Err(invalid("a KDL block is never closed", start..start + 1)
            .with_help("add the `}`; or the file is truncated")),
        (None, Next::Name | Next::Entry) => Ok(guard.survey),
        (None, _) => Err(invalid("the KDL ends in the middle of a node", text.len()..text.len())),
    }
}

impl Guard<'_> {
    fn copy(&mut self, token: Token, written: &str) {
        let copy = &mut self.survey.text;
        match token {
            Token::BlockComment if written.matches(['*', '/']).count() > COMMENT_MARKS => {
                copy.extend(["/*", &written[2..written.len() - 2].replace(['*', '/'], " "), "*/"]);
            }
            Token::Space if written.matches(['*', '/']).count() > COMMENT_MARKS => {
                copy.extend(std::iter::repeat_n(' ', written.len()));
            }
            // Only KDL 2 ends a comment at a vertical tab.
            Token::LineEnd | Token::Space if written.ends_with('\u{b}') => {
                copy.push_str(&written.replace('\u{b}', "\n"));
            }
            _ => copy.push_str(written),
        }
    }

    fn take(&mut self, token: Token, span: Range<usize>) -> Result<()> {
        self.next = match (self.next, token) {
            (next, Token::Space | Token::BlockComment) | (next @ Next::Hidden, Token::LineEnd) => next,
            (Next::TypeName, Token::Word | Token::String) => {
                self.scalar(token, span).map(|()| Next::TypeEnd)?
            }
            (Next::TypeEnd, Token::Mark(')')) => Next::Annotated,
            (
                Next::Name | Next::Entry | Next::Hidden | Next::Annotated | Next::Value,
                Token::Word | Token::String,
            ) => {
                self.scalar(token, span)?;
                self.has_name = true;
                Next::Entry
            }
            (Next::Name | Next::Entry | Next::Hidden | Next::Value, Token::Mark('(')) => Next::TypeName,
            (Next::Name | Next::Entry, Token::Slashdash) => {
                self.is_hidden |= !self.has_name;
                Next::Hidden
            }
            (Next::Entry | Next::Hidden, Token::Mark('{')) if self.has_name => self.open(span.start)?,
            (Next::Name | Next::Entry, Token::Mark('}')) => {
                let block = self.blocks.pop().ok_or_else(|| invalid("this `}` closes no KDL block", span))?;
                (_, self.is_hidden, self.repeats) = block;
                self.has_name = true;
                Next::Entry
            }
            (Next::Name | Next::Entry, Token::LineEnd) | (Next::Entry, Token::Mark(';')) => {
                (self.has_name, self.is_hidden) = (false, false);
                Next::Name
            }
            (Next::Entry, Token::Mark('=')) => Next::Value,

            (next, _) => return Err(self.misplaced(next, token, span)),
        };
        Ok(())
    }

    fn open(&mut self, start: usize) -> Result<Next> {
        if self.blocks.len() >= self.nesting {
            return Err(too_deep(self.nesting, start));
        }
        self.blocks.push((start, self.is_hidden, self.repeats));
        self.survey.depth = self.survey.depth.max(self.blocks.len());
        for is_hidden in [self.is_hidden, self.next == Next::Hidden] {
            self.repeats = self.repeats.saturating_mul(if is_hidden { REPEATS } else { 1 });
        }
        (self.has_name, self.is_hidden) = (false, false);
        Ok(Next::Name)
    }

    fn scalar(&mut self, token: Token, span: Range<usize>) -> Result<()> {
        let (written, after) = (&self.text[span.clone()], &self.text[span.end..]);
        let is_apart = |next: char| next.is_whitespace() || "{})=;/\\".contains(next);
        if after.starts_with(|next| !is_apart(next)) {
            return Err(if token == Token::String && written.contains(is_newline) {
                invalid("a KDL string is not closed on its line", span.start..span.start + 1)
            } else {
                invalid("KDL needs a space here", span.end..span.end)
                    .with_help("or a quote is missing or spare")
            });
        }
        let is_keyword = KEYWORDS.contains(&written);
        let is_type = self.next == Next::TypeName;
        if is_keyword && (is_type || !self.has_name) {
            return Err(invalid(format!("in KDL, `{written}` needs quotes to be a name"), span));
        }
        let is_bare_value = token == Token::Word
            && self.has_name
            && !is_type
            && written.starts_with(char::is_alphabetic)
            && !after.starts_with('=');
        let is_multiline = written.trim_start_matches('#').starts_with("\"\"\"");
        if is_keyword || token == Token::String && written.starts_with('r') {
            self.survey.lean_to_version_1 += 1;
        } else if is_bare_value || is_multiline || written.starts_with('#') {
            self.survey.lean_to_version_1 -= 1;
        }
        // The KDL 1 parser would end the string elsewhere, and panics on a type that it cuts to a keyword.
        let first_name = written.split(|next: char| "<>[],".contains(next) || next.is_control()).next();
        self.survey.is_unfit_for_version_1 |= is_multiline && !written.starts_with('#')
            || is_type && first_name.is_some_and(|name| KEYWORDS.contains(&name));
        if !is_plainly_version_2(written) && self.survey.not_version_2.is_none() {
            self.survey.not_version_2 = check_alone(written, span).err();
        }
        Ok(())
    }

    fn misplaced(&self, next: Next, token: Token, span: Range<usize>) -> Error {
        let expected = match next {
            Next::Name => "the name of a node",
            Next::Entry => "a value, a property, a block or the end of the node",
            Next::Hidden => "a node, an entry or a block after `/-`",
            Next::TypeName => "the name of a type",
            Next::TypeEnd => "`)`",
            Next::Value => "a value after `=`",
            Next::Annotated => "a name or value after the type",
        };
        let error = invalid(format!("invalid KDL: expected {expected}"), span);
        if token == Token::Mark('{') {
            error.with_help("a block starts on the line of its node")
        } else {
            error
        }
    }
}

/// Whether a word or string is of the simple kinds that most are, which need no closer look.
fn is_plainly_version_2(written: &str) -> bool {
    let all = |is_allowed: fn(&u8) -> bool| written.as_bytes().iter().all(is_allowed);
    match written.as_bytes() {
        [b'"', b'"', b'"', ..] => false,
        [b'"', ..] => all(|byte| matches!(byte, b' '..=b'~') && *byte != b'\\'),
        [b'0'..=b'9', ..] => written.len() < 20 && all(u8::is_ascii_digit),
        [first, ..] if first.is_ascii_alphabetic() => {
            all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte)) && !is_reserved(written)
        }
        _ => false,
    }
}

fn is_reserved(word: &str) -> bool {
    KEYWORDS.contains(&word) || matches!(word, "inf" | "-inf" | "nan")
}

/// Has the crate judge one word or string as KDL 2, with nothing in it that could start a comment.
fn check_alone(written: &str, span: Range<usize>) -> Result<()> {
    let harmless = written.replace('/', "?");
    let Err(error) = KdlEntry::parse(&harmless) else { return Ok(()) };
    if is_reserved(written) {
        return Err(invalid(format!("invalid KDL 2: a bare `{written}`"), span)
            .with_help(format!("write `#{written}`, or `\"{written}\"` for the string")));
    }
    Err(explain(Version::Two, &error, |_| span.clone()))
}
