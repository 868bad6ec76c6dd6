//! Which record is to blame for a fault, and where the next one starts.

use super::fault::{Cause, Expected, Fault, REACH};
use super::records::{Layout, Place, Records, is_glued};
use super::syntax::{self, after_space};
use crate::source::Source;
use crate::tree::Slot;

impl Records {
    #[cold]
    pub(super) fn broken(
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
        let mut then = match (layout, indent) {
            (Layout::List, None) => Place::Stopped,
            (Layout::List, _) => Place::Skipping { layout, indent },
            (Layout::Stream, _) => {
                let is_open = is_indented && matches!(bytes[start], b'{' | b'[');
                Place::Skipping { layout, indent: is_open.then_some(indent.unwrap_or(0)) }
            }
        };
        let found = fault.at;
        if let Some(end) = memchr::memchr(b'\n', &bytes[start..found.max(start)]).map(|at| start + at) {
            let next = after_space(bytes, end);
            let line = self.line_from(bytes, next)?;
            let depth = bytes[..next].iter().rev().take_while(|&&byte| byte != b'\n').count();
            let is_deeper = depth > indent.unwrap_or(0);
            if is_indented && is_deeper || then == Place::Stopped {
                // Indentation shows where it ends, or nothing does.
            } else if continues_record(line.trim_ascii_end(), layout, found > next) {
                then = Place::Unwinding { layout, indent: indent.unwrap_or(0), open: 1, awaits_value: true };
            } else if indent.is_some() && !is_indented && !is_deeper && line.first() == Some(&bytes[start]) {
                // A record that lost its end is found out only in the next one, but is itself to blame.
                fault = Fault { at: content_end(end), cause: Cause::CutOff };
            }
        }
        self.fail(bytes, Fault { at: found, ..fault }, start + 1, then).map(|_| Err(fault))
    }

    /// Reports a fault, once enough text has come to explain it.
    #[cold]
    pub(super) fn fail(
        &mut self,
        bytes: &[u8],
        fault: Fault,
        done: usize,
        then: Place,
    ) -> Option<Result<Slot, Fault>> {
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
    pub(super) fn skip_broken(
        &mut self,
        source: &Source<'_>,
        layout: Layout,
        indent: Option<usize>,
    ) -> Option<()> {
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

    /// Follows the brackets of one more line of a broken record. `None` if the text ends first.
    #[cold]
    pub(super) fn unwind(&mut self, bytes: &[u8], at: usize) -> Option<()> {
        let Place::Unwinding { layout, indent, mut open, mut awaits_value } = self.place else { return None };
        let line = self.line_from(bytes, at)?;
        // A value where none may stand is the next record, or else follows a lost comma. Taking it
        // for a lost bracket keeps a record without an end from swallowing all the others.
        if matches!(line.first()?, b'{' | b'[') && !awaits_value {
            open = open.saturating_sub(1);
        }
        if open == 0 {
            self.place = Place::Skipping { layout, indent: Some(indent) };
            return Some(());
        }
        let (mut rest, mut in_string) = (line.iter(), false);
        while let Some(byte) = rest.next() {
            match (byte, in_string) {
                (b'\\', true) => drop(rest.next()),
                (b'"', _) => in_string = !in_string,
                (b'{' | b'[', false) => open += 1,
                (b'}' | b']', false) => open = open.saturating_sub(1),
                _ => {}
            }
        }
        awaits_value = matches!(line.trim_ascii_end(), [.., b'[' | b',' | b':']);
        self.restart(at + line.len(), Place::Unwinding { layout, indent, open, awaits_value });
        Some(())
    }

    /// Checks the words after a scalar that ends at `end`, so that a line of prose such as `200 OK`
    /// is broken as a whole. `None` if more text is needed.
    #[cold]
    pub(super) fn check_rest_of_line(&self, bytes: &[u8], end: usize) -> Option<Result<(), Fault>> {
        let near = &bytes[end..bytes.len().min(end + REACH)];
        let words = match memchr::memchr(b'\n', near) {
            Some(last) => &near[..=last],
            None if self.is_last || near.len() == REACH => near,
            None => return None,
        };
        let mut at = after_space(words, 0);
        while let Some(&first) = words.get(at).filter(|first| !matches!(first, b'{' | b'[' | b'"')) {
            match syntax::value(words, at, 0) {
                Ok(after) if words.get(after).is_none_or(|&next| !is_glued(first, next)) => {
                    at = after_space(words, after);
                }
                Err(Fault { cause: Cause::Truncated, .. }) => break,
                _ => return Some(Err(Fault { at: end + at, cause: Cause::Expected(Expected::Value) })),
            }
        }
        Some(Ok(()))
    }

    /// The line from `at` on, without its break. `None` if its end has yet to come.
    fn line_from<'b>(&self, bytes: &'b [u8], at: usize) -> Option<&'b [u8]> {
        let rest = &bytes[at..];
        memchr::memchr(b'\n', rest).map(|end| &rest[..end]).or(self.is_last.then_some(rest))
    }
}

/// Whether the second line of a broken record is more of it, rather than the next record.
/// `fits` says that the line starts with something that may stand there.
fn continues_record(line: &[u8], layout: Layout, fits: bool) -> bool {
    match line {
        [b'"', rest @ ..] if rest.contains(&b':') => true,
        _ if layout == Layout::List || !fits => false,
        [b'{' | b'['] | [.., b'}' | b']', b','] => true,
        [b'{' | b'[', ..] => false,
        _ => line.ends_with(b","),
    }
}
