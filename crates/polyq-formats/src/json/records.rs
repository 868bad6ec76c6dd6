//! Finds the records in JSON text, or in one piece of it after another.
//!
//! All that a piece needs to know of those before it is a [`Place`]. What cannot be judged without
//! more text is left over, so the records and faults are the same wherever the text is cut.

use std::ops::Range;

use super::builder::Builder;
use super::fault::{Cause, Expected, Fault};
use super::relaxed::{after_comment, after_trivia};
use super::rules::{Layout, Place, Role, Rules, Shape};
use super::syntax::Syntax;
use super::value;
use super::wanted::Wanted;
use super::wrapper::{self, LOOKAHEAD};
use crate::source::Source;
use crate::tree::{Slot, Tree};

/// A record's role, or a fault; or `None` when the text is used up, or more is needed.
pub(crate) type Next = Option<Result<Role, Fault>>;

pub(crate) struct Records<'r> {
    /// How much of the text is done with. Indentation stays with the line that it starts.
    pub(crate) done: usize,
    pub(crate) place: Place,
    /// What last lay between two top-level values, and between two items of a list.
    pub(crate) gaps: [Option<Range<usize>>; 2],
    /// Where the last top-level value ended, and the last item of the current list.
    pub(super) ends: [Option<usize>; 2],
    pub(super) is_last: bool,
    pub(super) rules: &'r Rules,
    builder: Builder<'r>,
}

impl<'r> Records<'r> {
    pub(crate) fn new(place: Place, is_last: bool, rules: &'r Rules, wanted: &'r Wanted) -> Self {
        let builder = Builder::new(wanted, rules.syntax);
        Self { done: 0, place, gaps: [None, None], ends: [None; 2], is_last, rules, builder }
    }

    pub(super) fn restart(&mut self, done: usize, place: Place) {
        (self.done, self.place) = (done, place);
    }

    /// Builds the next record in `tree`, with `record` as its root. Returning that would copy it at each call.
    #[inline]
    pub(crate) fn next(&mut self, source: &Source<'_>, tree: &mut Tree, record: &mut Slot) -> Next {
        let (text, bytes) = (&*source.text, source.text.as_bytes());
        loop {
            let at = self.skip_space(bytes);
            // The three commonest steps come first.
            let layout = match (self.place, bytes.get(at)) {
                (Place::AfterItem, Some(b',')) => {
                    self.restart(at + 1, Place::AfterComma);
                    continue;
                }
                (Place::AfterComma, Some(b'{')) => Layout::List,
                (Place::BetweenValues, Some(b'{'))
                    if self.rules.path.is_empty() && !self.rules.reading.skip_text =>
                {
                    Layout::Stream
                }
                _ => match self.step(source, at)? {
                    Step::Moved => continue,
                    Step::Record(layout) => layout,
                    Step::End => {
                        *record = Slot::new(Default::default(), Default::default(), at..at);
                        return Some(Ok(Role::End));
                    }
                    Step::Fault(fault, then) => return self.fail(text.as_bytes(), fault, self.done, then),
                },
            };
            match self.record(source, at, layout, tree, record) {
                Err(fault)
                    if self.rules.reading.skip_text
                        && layout == Layout::Stream
                        && is_text(bytes, at, fault) =>
                {
                    self.skip_line(bytes, at)
                }
                Err(fault) => return self.broken(source, at, layout, fault),
                Ok(role) => return role.map(Ok),
            }
        }
    }

    /// Deals with whatever is at `at`, short of reading a record. `None` if nothing more can be done.
    fn step(&mut self, source: &Source<'_>, at: usize) -> Option<Step> {
        let (text, bytes) = (&*source.text, source.text.as_bytes());
        let fault = |cause, then| Some(Step::Fault(Fault { at, cause }, then));
        match self.place {
            Place::Stopped => return None,
            Place::Skipping { layout, indent } => {
                return self.skip_broken(source, layout, indent).map(|()| Step::Moved);
            }
            Place::Unwinding { .. } => return self.unwind(bytes, at).map(|()| Step::Moved),
            Place::Closing(open) => return self.close_wrapper(text, at, open),
            _ => {}
        }
        if self.place == Place::BetweenValues && self.rules.reading.skip_text && self.skip_text(bytes, at)? {
            return Some(Step::Moved);
        }
        match after_comment(text, at, self.rules.syntax, self.is_last) {
            Ok(end) if end > at => return self.move_to(end, self.place),
            Ok(_) => {}
            Err(_) if self.is_last => return fault(Cause::OpenComment, Place::Stopped),
            Err(_) => return None,
        }
        let is_paged = self.rules.shape == Shape::Pages;
        match (self.place, bytes.get(at)) {
            (Place::InList | Place::AfterItem | Place::AfterComma, None) if self.is_last => {
                fault(Cause::Truncated, Place::Stopped)
            }
            (_, None) => None,
            (Place::BeforeList, Some(b'[')) => self.open_list(at),
            (Place::BeforeList, _) => self.move_to(self.done, Place::BetweenValues),
            (Place::ItemOrValue, _) => self.resume_page(text, at),
            (Place::AfterComma, Some(b']')) if self.rules.syntax == Syntax::Strict => {
                fault(Cause::TrailingComma, Place::InList)
            }
            (Place::InList | Place::AfterItem | Place::AfterComma, Some(b']')) => self.move_to(
                at + 1,
                if is_paged { Place::Closing(self.rules.path.len()) } else { Place::AfterList },
            ),
            (Place::InList | Place::AfterComma, _) => Some(Step::Record(Layout::List)),
            (Place::AfterItem, Some(&next)) => {
                fault(Cause::Expected(Expected::ListComma), self.after_lost_comma(source, next))
            }
            (Place::AfterList, Some(&first)) if starts_value(first) => {
                fault(Cause::SecondValue, Place::Stopped)
            }
            (Place::AfterList, _) => fault(Cause::Expected(Expected::End), Place::Stopped),
            // Files that were joined end to end each bring their byte-order mark.
            _ if text[at..].starts_with('\u{feff}') => self.move_to(at + 3, self.place),
            (_, Some(b'[')) if is_paged && self.rules.path.is_empty() => self.open_page(at, at),
            _ if is_paged && !self.rules.path.is_empty() => {
                match wrapper::find_list(text, at, self.is_last, self.rules).ok()? {
                    Some(list) => self.open_page(at, list),
                    None => Some(Step::Record(Layout::Stream)),
                }
            }
            _ => Some(Step::Record(Layout::Stream)),
        }
    }

    fn move_to(&mut self, done: usize, place: Place) -> Option<Step> {
        self.restart(done, place);
        Some(Step::Moved)
    }

    fn open_page(&mut self, start: usize, list: usize) -> Option<Step> {
        self.note_start(start, Layout::Stream);
        self.open_list(list)
    }

    fn open_list(&mut self, at: usize) -> Option<Step> {
        if self.rules.reading.limits.document_nesting == 0 {
            return Some(Step::Fault(Fault { at, cause: Cause::TooDeep(0) }, Place::Stopped));
        }
        self.ends[Layout::List as usize] = None;
        self.move_to(at + 1, Place::InList)
    }

    /// Reads to the end of the innermost of the `open` objects around a list, or ends the page.
    fn close_wrapper(&mut self, text: &str, at: usize, open: usize) -> Option<Step> {
        let Some(level) = open.checked_sub(1) else {
            self.ends[Layout::Stream as usize] = Some(text[..at].trim_ascii_end().len());
            self.place = Place::BetweenValues;
            return Some(if self.rules.marks_ends { Step::End } else { Step::Moved });
        };
        match wrapper::close(text, at, level, self.rules) {
            Ok(end) => self.move_to(end, Place::Closing(level)),
            Err(fault) => {
                let then = Place::Skipping { layout: Layout::List, indent: None };
                Some(Step::Fault(self.settled(text.as_bytes(), fault)?, then))
            }
        }
    }

    /// Decides whether the line after a fault goes on with the list: a comma or `]` follows its value.
    fn resume_page(&mut self, text: &str, at: usize) -> Option<Step> {
        let bytes = text.as_bytes();
        let is_item = match wrapper::end_if_small(text, at, self.is_last, self.rules).ok()? {
            Some(end) => match bytes
                .get(after_trivia(text, end, self.rules.syntax, self.is_last).unwrap_or(text.len()))
            {
                None if !self.is_last => return None,
                next => matches!(next, Some(b',' | b']')),
            },
            // What is broken is reported as an item. Only a new page or a line of prose is not indented.
            None => {
                at > self.done
                    || matches!(bytes[at], b']')
                    || self.line_from(bytes, at)?.trim_ascii_end().ends_with(b",")
            }
        };
        self.move_to(self.done, if is_item { Place::InList } else { Place::Closing(0) })
    }

    /// Moves over the rest of the line at `at` unless an object starts there, and says whether it did.
    fn skip_text(&mut self, bytes: &[u8], at: usize) -> Option<bool> {
        let is_object = match bytes[at..].strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes[at..]) {
            [] => return None,
            [b'{', rest @ ..] => match rest.trim_ascii_start().first() {
                None if !self.is_last => return None,
                first => matches!(first, None | Some(b'"' | b'}')),
            },
            _ => false,
        };
        if !is_object {
            self.skip_line(bytes, at);
        }
        Some(!is_object)
    }

    fn skip_line(&mut self, bytes: &[u8], at: usize) {
        let end = memchr::memchr(b'\n', &bytes[at..]).map(|end| at + end);
        self.ends[Layout::Stream as usize] = end;
        match end {
            Some(end) => self.done = end + 1,
            None => self.restart(bytes.len(), Place::Skipping { layout: Layout::Stream, indent: None }),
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
    fn note_start(&mut self, start: usize, layout: Layout) {
        if let Some(end) = self.ends[layout as usize] {
            self.gaps[layout as usize] = Some(end..start);
        }
    }

    /// `None` if more text is needed.
    #[inline]
    fn record(
        &mut self,
        source: &Source<'_>,
        start: usize,
        layout: Layout,
        tree: &mut Tree,
        record: &mut Slot,
    ) -> Result<Option<Role>, Fault> {
        let (text, bytes, rules) = (&*source.text, source.text.as_bytes(), self.rules);
        let (nesting, has_path) = (rules.reading.limits.document_nesting, !rules.path.is_empty());
        let (room, place, role) = match layout {
            Layout::List => (nesting - 1 - rules.path.len(), Place::AfterItem, Role::Item),
            Layout::Stream => (nesting, Place::BetweenValues, Role::Whole),
        };
        // A large value is not built until all of it has come. By then it is the first in its piece.
        if !self.is_last && text.len() - start > LOOKAHEAD && self.ends == [None; 2] {
            let skipped = value::skip(text, start, room, rules.syntax);
            if skipped.is_err_and(|fault| fault.cause == Cause::Truncated) {
                return Ok(None);
            }
        }
        // What the caller wants of an item says nothing about a value that lacks the list.
        if has_path && layout == Layout::Stream {
            *record = value::read(text, start, room, &Wanted::All, rules.syntax, tree)?;
        } else {
            self.builder.read(text, start, room, tree, record)?;
        }
        let end = record.span.range().end;
        // Only a bracket is sure to end a value: `12` may go on, and `12-3` is not two.
        if record.kind.is_scalar() {
            self.check_after_scalar(bytes, end, layout)?;
        }
        self.note_start(start, layout);
        self.ends[layout as usize] = Some(end);
        self.restart(end, place);
        Ok(Some(role))
    }
}

/// Whether the line at `start` only starts as JSON does, as Ruby's `{"a"=>1}` does. One that is right up to
/// its end was cut off, which must be reported.
#[cold]
fn is_text(bytes: &[u8], start: usize, fault: Fault) -> bool {
    let is_on_line =
        bytes.get(start..=fault.at).is_some_and(|read| memchr::memchr2(b'\n', b'\r', read).is_none());
    is_on_line && matches!(fault.cause, Cause::Expected(_)) && !bytes[fault.at..].starts_with(b"{")
}

enum Step {
    Moved,
    Record(Layout),
    End,
    /// With the place where reading may go on.
    Fault(Fault, Place),
}

/// Whether a value, or the byte-order mark before one, may start with this byte.
pub(crate) fn starts_value(first: u8) -> bool {
    matches!(first, b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | 0xEF)
}
