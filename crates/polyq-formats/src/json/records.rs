//! Finds the records in JSON text, or in one piece of it after another.
//!
//! All that a piece needs to know of those before it is a [`Place`]. What cannot be judged without
//! more text is left over, so the records and faults are the same wherever the text is cut.

use super::fault::{Cause, Expected, Fault};
use super::value::{self, Wanted};
use crate::source::Source;
use crate::tree::{Slot, Tree};

/// What the records of a JSON text are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Its values, one after another.
    Stream,
    /// The items of its one list.
    List,
}

impl Layout {
    pub(crate) fn start(self) -> Place {
        if self == Self::List { Place::BeforeList } else { Place::BetweenValues }
    }

    /// The place just before any record but the first.
    pub(crate) fn between(self) -> Place {
        if self == Self::List { Place::AfterComma } else { Place::BetweenValues }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    BetweenValues,
    BeforeList,
    /// An item or the end of the list may come.
    InList,
    AfterItem,
    AfterComma,
    AfterList,
    /// In a broken record, which ends before the next line that may start one: a line that is
    /// indented no further than `indent`, or without that any line.
    Skipping {
        layout: Layout,
        indent: Option<usize>,
    },
    /// In a broken record of several lines that no indentation sets apart, with `open` brackets to close.
    Unwinding {
        layout: Layout,
        indent: usize,
        open: usize,
        awaits_value: bool,
    },
    /// After a fault that ends the reading.
    Stopped,
}

pub(crate) struct Records {
    /// How much of the text is done with. Indentation stays with the line that it starts.
    pub(crate) done: usize,
    pub(crate) place: Place,
    pub(super) is_last: bool,
    pub(super) nesting: usize,
    pub(super) keep_going: bool,
}

impl Records {
    pub(crate) fn new(place: Place, is_last: bool, nesting: usize, keep_going: bool) -> Self {
        Self { done: 0, place, is_last, nesting, keep_going }
    }

    pub(super) fn restart(&mut self, done: usize, place: Place) {
        (self.done, self.place) = (done, place);
    }

    /// The next record, built in `tree`. `None` when the text is used up, or more is needed.
    #[inline]
    pub(crate) fn next(
        &mut self,
        source: &Source<'_>,
        wanted: &Wanted,
        tree: &mut Tree,
    ) -> Option<Result<Slot, Fault>> {
        let bytes = source.text.as_bytes();
        loop {
            let at = self.skip_space(bytes);
            let (cause, then) = match (self.place, bytes.get(at)) {
                (Place::Stopped, _) => return None,
                (Place::Skipping { layout, indent }, _) => {
                    self.skip_broken(source, layout, indent)?;
                    continue;
                }
                (Place::Unwinding { .. }, _) => {
                    self.unwind(bytes, at)?;
                    continue;
                }
                (Place::InList | Place::AfterItem | Place::AfterComma, None) if self.is_last => {
                    (Cause::Truncated, Place::Stopped)
                }
                (_, None) => return None,
                (Place::BeforeList, _) if self.nesting == 0 => (Cause::TooDeep(0), Place::Stopped),
                (Place::BeforeList, _) | (Place::AfterItem, Some(b',')) => {
                    let place =
                        if self.place == Place::BeforeList { Place::InList } else { Place::AfterComma };
                    self.restart(at + 1, place);
                    continue;
                }
                (Place::InList | Place::AfterItem, Some(b']')) => {
                    self.restart(at + 1, Place::AfterList);
                    continue;
                }
                (Place::AfterComma, Some(b']')) => (Cause::TrailingComma, Place::InList),
                (Place::AfterItem, Some(b'{')) => (Cause::Expected(Expected::ListComma), Place::InList),
                (Place::AfterItem, _) => (Cause::Expected(Expected::ListComma), Place::Stopped),
                (Place::AfterList, Some(&first)) if starts_value(first) => {
                    (Cause::SecondValue, Place::Stopped)
                }
                (Place::AfterList, _) => (Cause::Expected(Expected::End), Place::Stopped),
                (Place::BetweenValues, _) if bytes[at..].starts_with("\u{feff}".as_bytes()) => {
                    // Files that were joined end to end each bring their byte-order mark.
                    self.done = at + 3;
                    continue;
                }
                (Place::BetweenValues, _) => return self.record(source, at, Layout::Stream, wanted, tree),
                (Place::InList | Place::AfterComma, _) => {
                    return self.record(source, at, Layout::List, wanted, tree);
                }
            };
            return self.fail(bytes, Fault { at, cause }, self.done, then);
        }
    }

    #[inline]
    pub(super) fn skip_space(&mut self, bytes: &[u8]) -> usize {
        let mut at = self.done;
        while let Some(&byte @ (b' ' | b'\t' | b'\r' | b'\n')) = bytes.get(at) {
            at += 1;
            if byte == b'\n' {
                self.done = at;
            }
        }
        at
    }

    #[inline]
    fn record(
        &mut self,
        source: &Source<'_>,
        start: usize,
        layout: Layout,
        wanted: &Wanted,
        tree: &mut Tree,
    ) -> Option<Result<Slot, Fault>> {
        let bytes = source.text.as_bytes();
        let room = self.nesting - usize::from(layout == Layout::List);
        let fault = match value::read(&source.text, start, room, wanted, tree) {
            Ok((record, end)) => match bytes.get(end) {
                // Only a bracket is sure to end a value: `12` may go on, and `12-3` is not two.
                None if !self.is_last && !matches!(bytes[start], b'{' | b'[') => return None,
                Some(next) if layout == Layout::Stream && is_glued(bytes[start], *next) => {
                    Fault { at: end, cause: Cause::Expected(Expected::Value) }
                }
                Some(b' ' | b'\t')
                    if layout == Layout::Stream
                        && !matches!(bytes[start], b'{' | b'[')
                        && let Err(fault) = self.check_rest_of_line(bytes, end)? =>
                {
                    fault
                }
                _ => {
                    let place = if layout == Layout::List { Place::AfterItem } else { Place::BetweenValues };
                    self.restart(end, place);
                    return Some(Ok(record));
                }
            },
            Err(fault) => fault,
        };
        self.broken(source, start, layout, fault)
    }
}

/// Whether a scalar that starts with `first` has `next` right after it, where space must be.
#[inline]
pub(super) fn is_glued(first: u8, next: u8) -> bool {
    !matches!(first, b'{' | b'[') && !matches!(next, b' ' | b'\t' | b'\r' | b'\n' | b'{' | b'[' | b'"')
}

pub(crate) fn starts_value(first: u8) -> bool {
    matches!(first, b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n')
}
