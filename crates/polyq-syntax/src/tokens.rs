use polyq_ir::Span;

/// A query that failed to parse, split into words, strings and punctuation. It serves a diagnosis
/// that needs more than the one token that a [`Stop`](super::Stop) has.
///
/// A token's position counts from where the parser stopped: -1 is the last token that it
/// understood, and 0 the first that it did not.
#[derive(Debug)]
pub struct Tokens<'t> {
    text: &'t str,
    quotes: &'t [u8],
    spans: Vec<Span>,
    found: usize,
}

pub(super) const CURLY_QUOTES: [char; 4] = ['“', '”', '‘', '’'];

impl<'t> Tokens<'t> {
    /// The place at byte `offset` of `text`, where each of `quotes` encloses a string.
    pub fn new(text: &'t str, offset: usize, quotes: &'t [u8]) -> Self {
        let mut spans = Vec::new();
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches([' ', '\n', '\t', '\r']);
            let Some(first) = rest.chars().next() else { break };
            let (start, length) = (text.len() - rest.len(), token_length(first, rest, quotes));
            spans.push(Span::new(start, start + length));
            rest = &rest[length..];
        }
        Self { text, quotes, found: spans.partition_point(|span| span.end() <= offset), spans }
    }

    /// Where a token is. Beyond the last, it is the empty span just after that.
    pub fn span(&self, position: isize) -> Span {
        let end = self.spans.last().map_or(0, |last| last.end());
        let index = self.found.checked_add_signed(position);
        index
            .map_or_else(Span::default, |index| self.spans.get(index).copied().unwrap_or(Span::new(end, end)))
    }

    /// A token's text, which is empty beyond either end.
    pub fn token(&self, position: isize) -> &'t str {
        self.slice(self.span(position))
    }

    /// The query's text at a span of tokens.
    pub fn slice(&self, span: Span) -> &'t str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Whether the query's first word is `SELECT`, in any case.
    pub fn is_sql(&self) -> bool {
        self.spans.first().is_some_and(|first| self.slice(*first).eq_ignore_ascii_case("select"))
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

    /// Whether a token is one of `words`, in any case.
    pub fn is_any_of(&self, position: isize, words: &[&str]) -> bool {
        words.iter().any(|word| self.token(position).eq_ignore_ascii_case(word))
    }

    /// The positions from the stop to the end.
    pub(super) fn rest(&self) -> impl Iterator<Item = isize> {
        0..(self.spans.len() - self.found).cast_signed()
    }

    /// The positions from `first` on that no further bracket encloses, up to the bracket that closes
    /// their level.
    pub(super) fn same_level(&self, first: isize) -> impl Iterator<Item = isize> {
        self.depths(first).filter(|&(_, depth)| depth == 0).map(|(position, _)| position)
    }

    /// The position of the bracket that closes the level of `first`, or the one after the last token.
    pub(super) fn end_of_level(&self, first: isize) -> isize {
        self.depths(first).last().map_or(first, |(position, _)| position + 1)
    }

    /// Each position in the level of `first`, with how many brackets are open after it.
    fn depths(&self, first: isize) -> impl Iterator<Item = (isize, usize)> {
        (first..).scan(0_usize, |depth, position| {
            *depth = match self.token(position) {
                "" => return None,
                "(" | "[" | "{" => *depth + 1,
                ")" | "]" | "}" => depth.checked_sub(1)?,
                _ => *depth,
            };
            Some((position, *depth))
        })
    }

    /// Whether a token starts with a digit.
    pub fn is_digits(&self, position: isize) -> bool {
        self.token(position).starts_with(|first: char| first.is_ascii_digit())
    }

    /// Whether a token is in quotes, closed or not.
    pub(super) fn is_string(&self, position: isize) -> bool {
        self.token(position).starts_with(|first| is_among(first, self.quotes))
    }

    /// Whether a token ends an operand, so that an operator may follow it.
    pub fn ends_operand(&self, position: isize) -> bool {
        self.is_word(position)
            || self.is_digits(position)
            || self.is_string(position)
            || matches!(self.token(position), ")" | "]" | "}" | "@")
    }

    /// The token at `first`, and those after it that `belong` and have no space before them.
    pub fn run(&self, first: isize, belong: impl Fn(isize) -> bool) -> Span {
        let last = (first + 1..).take_while(|&at| self.touches_next(at - 1) && belong(at)).last();
        self.span(first).to(self.span(last.unwrap_or(first)))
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
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_among(character: char, marks: &[u8]) -> bool {
    u8::try_from(character).is_ok_and(|byte| marks.contains(&byte))
}

/// Where the string that `text` starts with ends.
pub(super) fn closing_quote(text: &str) -> Option<usize> {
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
