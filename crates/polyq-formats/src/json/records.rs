//! Finds the records in JSON text, or in one piece of it after another.
//!
//! All that a piece needs to know of those before it is a [`Place`]. What cannot be judged without
//! more text is left over, so the records and faults are the same wherever the text is cut.

use super::fault::{Cause, Expected, Fault, REACH};
use super::syntax::after_space;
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
    /// After a fault that ends the reading.
    Stopped,
}

pub(crate) struct Records {
    /// How much of the text is done with. Indentation stays with the line that it starts.
    pub(crate) done: usize,
    pub(crate) place: Place,
    is_last: bool,
    nesting: usize,
    keep_going: bool,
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
    fn skip_space(&mut self, bytes: &[u8]) -> usize {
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

    #[cold]
    fn broken(
        &mut self,
        source: &Source<'_>,
        start: usize,
        layout: Layout,
        mut fault: Fault,
    ) -> Option<Result<Slot, Fault>> {
        let bytes = source.text.as_bytes();
        let content_end = |end: usize| bytes[..end].trim_ascii_end().len();
        match fault.cause {
            Cause::Truncated if !self.is_last => return None,
            Cause::Truncated => fault.at = content_end(bytes.len()),
            Cause::TooDeep(_) => fault.cause = Cause::TooDeep(self.nesting),
            _ => {}
        }
        let indent = self.starts_line(source).then_some(start - self.done);
        let is_indented = bytes[start + 1..].iter().find(|byte| !b" \t\r".contains(byte)) == Some(&b'\n');
        let then = match (layout, indent) {
            (Layout::List, None) => Place::Stopped,
            (Layout::List, _) => Place::Skipping { layout, indent },
            (Layout::Stream, _) => {
                let is_open = is_indented && matches!(bytes[start], b'{' | b'[');
                Place::Skipping { layout, indent: is_open.then_some(indent.unwrap_or(0)) }
            }
        };
        // A record that lost its end is found out only in the next one, but is itself to blame.
        let second_line = memchr::memchr(b'\n', &bytes[start..fault.at.max(start)]).map(|at| start + at + 1);
        let found = fault.at;
        if let (Some(line), Some(indent), false) = (second_line, indent, is_indented)
            && after_space(bytes, line) - line <= indent
            && bytes.get(after_space(bytes, line)) == Some(&bytes[start])
        {
            fault = Fault { at: content_end(line), cause: Cause::CutOff };
        }
        self.fail(bytes, Fault { at: found, ..fault }, start + 1, then).map(|_| Err(fault))
    }

    /// Reports a fault, once enough text has come to explain it.
    #[cold]
    fn fail(&mut self, bytes: &[u8], fault: Fault, done: usize, then: Place) -> Option<Result<Slot, Fault>> {
        let after = bytes.get(fault.at..).unwrap_or_default();
        if !self.is_last && after.len() < REACH && !after.contains(&b'\n') {
            return None;
        }
        self.restart(done, if self.keep_going { then } else { Place::Stopped });
        Some(Err(fault))
    }

    fn starts_line(&self, source: &Source<'_>) -> bool {
        source.text.as_bytes()[..self.done].last().map_or(source.origin.column == 1, |&byte| byte == b'\n')
    }

    /// Goes on to the line after a broken record. `None` if the text ends first.
    #[cold]
    fn skip_broken(&mut self, source: &Source<'_>, layout: Layout, indent: Option<usize>) -> Option<()> {
        let bytes = source.text.as_bytes();
        loop {
            let at = self.skip_space(bytes);
            let (&first, depth) = (bytes.get(at)?, at - self.done);
            let resumes = indent.is_none_or(|indent| match first {
                b']' => layout == Layout::List && depth < indent,
                b'}' | b',' | b'"' => false,
                _ => depth <= indent,
            });
            if resumes && self.starts_line(source) {
                self.place = if layout == Layout::List { Place::InList } else { Place::BetweenValues };
                return Some(());
            }
            self.done = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end);
        }
    }
}

/// Whether a scalar that starts with `first` has `next` right after it, where space must be.
#[inline]
fn is_glued(first: u8, next: u8) -> bool {
    !matches!(first, b'{' | b'[') && !matches!(next, b' ' | b'\t' | b'\r' | b'\n' | b'{' | b'[' | b'"')
}

pub(crate) fn starts_value(first: u8) -> bool {
    matches!(first, b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n')
}
