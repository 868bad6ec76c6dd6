//! Checks that a query stays within its nesting limit.

use polyq_ir::text::too_deep;
use polyq_ir::{Error, Result, Span};

/// How deep a frontend is in a query. It counts the ways to nest that need no brackets, which
/// [`check_brackets`] cannot see.
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    limit: usize,
    room: usize,
}

impl Nesting {
    /// The top level of a query that may nest `limit` levels deep.
    pub fn new(limit: usize) -> Self {
        Self { limit, room: limit }
    }

    /// How many more levels may follow.
    pub fn room(self) -> usize {
        self.room
    }

    /// The place `levels` further in.
    ///
    /// # Errors
    ///
    /// `limit-exceeded` at `span`, if that is past the limit.
    #[inline]
    pub fn deeper(self, levels: usize, span: Span) -> Result<Self> {
        self.room.checked_sub(levels).map(|room| Self { room, ..self }).ok_or_else(|| self.exceeded(span))
    }

    /// The place after a run of `count` prefix operators. A single one does not count as a level,
    /// so `!(a)` is as deep as `(a)`.
    ///
    /// # Errors
    ///
    /// As [`Self::deeper`].
    #[inline]
    pub fn after_prefixes(self, count: usize, span: Span) -> Result<Self> {
        if count > 1 { self.deeper(count, span) } else { Ok(self) }
    }

    /// The error for passing the limit at `span`.
    pub fn exceeded(self, span: Span) -> Error {
        too_deep(self.limit, span)
    }
}

/// Refuses [`brackets`] nested more than `limit` deep, before a recursive parser meets them.
///
/// # Errors
///
/// `limit-exceeded`, at the first bracket too many.
pub fn check_brackets(text: &str, quotes: &[u8], limit: usize) -> Result<()> {
    if text.len() <= limit {
        return Ok(());
    }
    let mut depth = 0_usize;
    for (at, bracket) in brackets(text, quotes) {
        match bracket {
            b'(' | b'[' | b'{' if depth == limit => return Err(too_deep(limit, at..at + 1)),
            b'(' | b'[' | b'{' => depth += 1,
            _ => depth = depth.saturating_sub(1),
        }
    }
    Ok(())
}

/// The round, square and curly brackets outside strings, each with its offset. A string lies
/// between two of the same byte from `quotes`, and a backslash in it escapes the next byte.
pub fn brackets(text: &str, quotes: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let mut bytes = text.bytes().enumerate();
    std::iter::from_fn(move || {
        let mut quote = None;
        loop {
            let (at, byte) = bytes.next()?;
            match (quote, byte) {
                (Some(_), b'\\') => drop(bytes.next()),
                (Some(open), _) => quote = (open != byte).then_some(open),
                (None, b'(' | b'[' | b'{' | b')' | b']' | b'}') => return Some((at, byte)),
                (None, _) => quote = quotes.contains(&byte).then_some(byte),
            }
        }
    })
}
