use super::too_deep;
use crate::{Code, Error, Result, Span};

/// How deep a frontend is in a query. It counts the ways to nest that need no brackets, which
/// [`check_brackets`](super::check_brackets) cannot see.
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

    /// The place after a run of `count` prefix operators. One alone is no level, as an infix
    /// operator is none, so `!(a)` is as deep as `(a)`.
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

/// The `limit-exceeded` error for a parser that ran out of stack at byte `offset`.
pub fn out_of_stack(offset: usize) -> Error {
    Error::new(Code::LimitExceeded, "the query nests too deeply for this thread's stack")
        .with_label(offset..offset, "the stack ran out here")
        .with_help("flatten the query, or parse it on a thread with a larger stack")
}
