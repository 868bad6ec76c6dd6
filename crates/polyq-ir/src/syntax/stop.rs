use super::{edited, shortened};
use crate::{Code, Error, Span};

/// Where a parser stopped in an expression, seen as words, strings and marks, so that an error
/// can name what it found there. Tokens are counted from that place: -1 is the last one that
/// was understood, and 0 the one that was not.
///
/// It suits a language that has brackets, `&&`, `||`, `!` and `==`, and knows the mistakes that
/// people make in all of those.
#[derive(Debug)]
pub struct Stop<'t> {
    text: &'t str,
    quotes: &'t [u8],
    tokens: Vec<Span>,
    found: usize,
}

const CURLY_QUOTES: [char; 4] = ['“', '”', '‘', '’'];

impl<'t> Stop<'t> {
    /// The place at byte `offset` of `text`, where each of `quotes` encloses a string.
    pub fn new(text: &'t str, offset: usize, quotes: &'t [u8]) -> Self {
        let mut tokens = Vec::new();
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches([' ', '\n', '\t', '\r']);
            let Some(first) = rest.chars().next() else { break };
            let (start, length) = (text.len() - rest.len(), token_length(first, rest, quotes));
            tokens.push(Span::new(start, start + length));
            rest = &rest[length..];
        }
        Self { text, quotes, found: tokens.partition_point(|token| token.end() <= offset), tokens }
    }

    /// Where a token is. Beyond the last, it is the empty span just after that.
    pub fn span(&self, position: isize) -> Span {
        let end = self.tokens.last().map_or(0, |last| last.end());
        let index = self.found.checked_add_signed(position);
        index.map_or_else(Span::default, |index| {
            self.tokens.get(index).copied().unwrap_or(Span::new(end, end))
        })
    }

    /// A token's text, which is empty beyond either end.
    pub fn token(&self, position: isize) -> &'t str {
        self.slice(self.span(position))
    }

    /// The query's text at a span of tokens.
    pub fn slice(&self, span: Span) -> &'t str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Whether no space follows a token.
    pub fn touches_next(&self, position: isize) -> bool {
        let (this, next) = (self.span(position), self.span(position + 1));
        this.end() == next.start() && !this.range().is_empty() && !next.range().is_empty()
    }

    /// Whether a token is letters, digits and underscores, and starts with no digit.
    pub fn is_word(&self, position: isize) -> bool {
        self.token(position).starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    /// Whether a token ends an operand, so that an operator may follow it.
    pub fn ends_operand(&self, position: isize) -> bool {
        self.token(position).starts_with(|first: char| {
            is_in_word(first) || matches!(first, ')' | ']' | '}') || is_among(first, self.quotes)
        })
    }

    /// The position of the innermost bracket that is still open.
    pub fn open_bracket(&self) -> Option<isize> {
        let mut closed = 0_usize;
        (1..=self.found.cast_signed()).map(|back| -back).find(|&position| match self.token(position) {
            "(" | "[" | "{" if closed == 0 => true,
            token => {
                closed += usize::from(matches!(token, ")" | "]" | "}"));
                closed -= usize::from(matches!(token, "(" | "[" | "{"));
                false
            }
        })
    }

    /// The mark that would close [`Self::open_bracket`].
    pub fn closer(&self) -> Option<&'static str> {
        self.open_bracket().map(|open| match self.token(open) {
            "(" => ")",
            "[" => "]",
            _ => "}",
        })
    }

    /// What is expected after a complete operand.
    pub fn operator_or_end(&self) -> String {
        self.closer()
            .map_or("an operator or the end of the query".into(), |mark| format!("an operator or `{mark}`"))
    }

    /// The query with `span` replaced.
    pub fn edited(&self, span: impl Into<Span>, replacement: &str) -> String {
        edited(self.text, span, replacement)
    }

    /// The `syntax` error that says what was `expected`, and that `span` was found.
    pub fn error(&self, expected: &str, span: Span, label: &str) -> Error {
        let found = match shortened(self.slice(span)) {
            found if found.is_empty() => "the end of the query".to_owned(),
            found if found.contains('`') => found.into_owned(),
            found => format!("`{found}`"),
        };
        Error::new(Code::Syntax, format!("expected {expected}, found {found}")).with_label(span, label)
    }

    /// The same of the token at the stop, when nothing more can be said.
    pub fn unexpected(&self, expected: &str) -> Error {
        self.error(
            expected,
            self.span(0),
            if self.token(0).is_empty() { "something is missing here" } else { "unexpected" },
        )
    }

    /// Help for words with only spaces between them, which `quoted` writes as a field and as a
    /// string. After a comparison they are more likely a string whose quotes the shell took.
    pub fn words_help(&self, quoted: impl FnOnce(&str) -> [String; 2]) -> String {
        let is_plain = |at| self.is_word(at) && !["and", "or"].contains(&self.token(at));
        let words = self.span(-1).to(self.span((1..).find(|&at| !is_plain(at)).unwrap_or(1) - 1));
        let [field, string] = quoted(self.slice(words));
        if self.token(-2).ends_with('=') {
            format!("text needs quotes, which a shell may have removed: {}", self.edited(words, &string))
        } else {
            format!(
                "an operator is missing, or a field has spaces in its name: {}",
                self.edited(words, &field)
            )
        }
    }

    /// An [`error`](Self::error) with `advice` and the query as it would be with `replacement` for `span`.
    pub fn correction(&self, expected: &str, span: Span, advice: &str, replacement: &str) -> Error {
        self.error(expected, span, advice).with_help(format!("write: {}", self.edited(span, replacement)))
    }

    /// The error, if the mistake is one that people make in every such language.
    pub fn common_mistake(&self, expected: &str) -> Option<Error> {
        self.bad_quote(expected)
            .or_else(|| self.foreign_operator(expected))
            .or_else(|| self.unfinished(expected))
    }

    fn bad_quote(&self, expected: &str) -> Option<Error> {
        let (found, span) = (self.token(0), self.span(0));
        let first = found.chars().next()?;
        if is_among(first, self.quotes) && closing_quote(found).is_none() {
            let message = format!("expected a closing {first}, found the end of the query");
            let help = format!("end it with {first}; inside it, that mark is written \\{first}");
            return Some(
                Error::new(Code::Syntax, message).with_label(span, "this is never closed").with_help(help),
            );
        }
        if CURLY_QUOTES.contains(&first) {
            let straight = format!("'{}'", found.trim_matches(CURLY_QUOTES));
            return Some(self.correction(expected, span, "curly quotes are not quotes", &straight));
        }
        let is_invisible =
            first.is_whitespace() || first.is_control() || matches!(first, '\u{200b}' | '\u{feff}');
        is_invisible.then(|| {
            Error::new(Code::Syntax, format!("expected {expected}, found U+{:04X}", u32::from(first)))
                .with_label(span, "this is invisible, and no plain space")
                .with_help(format!("write: {}", self.edited(span, " ")))
        })
    }

    fn foreign_operator(&self, expected: &str) -> Option<Error> {
        let is = |position, word: &str| self.token(position).eq_ignore_ascii_case(word);
        if is(-1, "not") && self.ends_operand(0) && !self.ends_operand(-2) {
            let span = Span::new(self.span(-1).start(), self.span(0).start());
            let help = format!("write: {}", self.edited(span, "!"));
            return Some(self.error("an expression", self.span(-1), "negation is `!`").with_help(help));
        }
        let (meaning, ours, last) = match self.token(0).to_ascii_lowercase().as_str() {
            "and" | "&" => ("and", "&&", 0),
            "or" | "|" => ("or", "||", 0),
            "is" if is(1, "not") => ("not equal", "!=", 1),
            "=" | "===" | "is" | "eq" => ("equal", "==", 0),
            "<>" | "!==" | "≠" | "ne" => ("not equal", "!=", 0),
            "=<" | "≤" | "le" => ("at most", "<=", 0),
            "=>" | "≥" | "ge" => ("at least", ">=", 0),
            "lt" => ("less than", "<", 0),
            "gt" => ("greater than", ">", 0),
            _ => return None,
        };
        let advice = format!("\"{meaning}\" is written `{ours}`");
        self.ends_operand(-1)
            .then(|| self.correction(expected, self.span(0).to(self.span(last)), &advice, ours))
    }

    fn unfinished(&self, expected: &str) -> Option<Error> {
        let (previous, found, span) = (self.token(-1), self.token(0), self.span(0));
        if !matches!(found, "" | ")" | "]" | "}") {
            return None;
        }
        let is_operator =
            |token: &str| token.starts_with(['&', '|', '=', '!', '<', '>', '?', '+', '-', '/', '%']);
        Some(match (self.open_bracket().zip(self.closer()), previous) {
            (_, "") => return None,
            (_, ",") if !found.is_empty() => self
                .error(expected, span, "nothing follows the last comma")
                .with_help(format!("write: {}", self.edited(self.span(-1).to(span), found))),
            (_, operator) if is_operator(operator) => {
                self.error(expected, span, "something is missing here").with_help(format!(
                    "the expression is incomplete after `{operator}`; if you typed more, the shell may have \
                     expanded it, so put the whole query in single quotes"
                ))
            }
            (Some((open, closer)), _) if found != closer => {
                let fixed = self.edited(span, closer);
                let error = self.error(expected, span, &format!("`{closer}` is missing"));
                let error = error.with_label(self.span(open), "to close this");
                if self.ends_operand(-1) { error.with_help(format!("write: {fixed}")) } else { error }
            }
            (None, _) if !found.is_empty() => self.correction(expected, span, "this closes nothing", ""),
            _ => return None,
        })
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_among(character: char, marks: &[u8]) -> bool {
    u8::try_from(character).is_ok_and(|byte| marks.contains(&byte))
}

/// Where the string that `text` starts with ends.
fn closing_quote(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next()?;
    while let Some((at, byte)) = bytes.next() {
        if byte == quote {
            return Some(at);
        }
        if byte == b'\\' {
            bytes.next();
        }
    }
    None
}

fn token_length(first: char, text: &str, quotes: &[u8]) -> usize {
    let rest = &text[first.len_utf8()..];
    let after = match first {
        _ if is_among(first, quotes) => closing_quote(text).map_or("", |at| &text[at + 1..]),
        _ if CURLY_QUOTES.contains(&first) => rest.split_once(CURLY_QUOTES).map_or(rest, |(_, after)| after),
        _ if is_in_word(first) => rest.trim_start_matches(is_in_word),
        '=' | '!' | '<' | '>' => rest.trim_start_matches(['=', '<', '>', '~']),
        '&' | '|' | '?' | '.' | '/' => rest.strip_prefix(first).unwrap_or(rest),
        _ => rest,
    };
    text.len() - after.len()
}
