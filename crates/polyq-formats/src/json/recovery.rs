//! Which record is to blame for a fault, and where the next one starts.

use polyq_ir::Error;

use super::fault::{Cause, Expected, Fault, REACH};
use super::records::{Next, Records};
use super::rules::{Layout, Place, Shape};
use super::syntax::{self, Syntax, after_space};
use crate::source::Source;

impl Records<'_> {
    #[cold]
    pub(crate) fn explain(&self, fault: Fault, source: &Source<'_>) -> Error {
        fault.explain(
            source,
            self.ends.into_iter().flatten().max().unwrap_or(0),
            self.rules.syntax == Syntax::Strict,
        )
    }

    /// A value's fault as it is reported, or `None` if more text may mend it.
    pub(super) fn settled(&self, bytes: &[u8], fault: Fault) -> Option<Fault> {
        match fault.cause {
            Cause::Truncated => self.is_last.then(|| Fault { at: bytes.trim_ascii_end().len(), ..fault }),
            Cause::TooDeep(_) => {
                Some(Fault { cause: Cause::TooDeep(self.rules.reading.limits.document_nesting), ..fault })
            }
            _ => Some(fault),
        }
    }

    /// Where reading goes on when `next` follows an item without a comma.
    pub(super) fn after_lost_comma(&self, source: &Source<'_>, next: u8) -> Place {
        match (self.rules.shape, next) {
            (Shape::Pages, _) if self.starts_line(source) && next != b'}' => Place::ItemOrValue,
            (_, b'{') => Place::InList,
            (Shape::Pages, _) => Place::Skipping { layout: Layout::List, indent: None },
            _ => Place::Stopped,
        }
    }

    #[cold]
    pub(super) fn broken(&mut self, source: &Source<'_>, start: usize, layout: Layout, fault: Fault) -> Next {
        let bytes = source.text.as_bytes();
        let content_end = |end: usize| bytes[..end].trim_ascii_end().len();
        let mut fault = self.settled(bytes, fault)?;
        let indent = self.starts_line(source).then_some(start - self.done);
        let is_indented = bytes[start + 1..].iter().find(|byte| !b" \t\r".contains(byte)) == Some(&b'\n');
        let mut then = match (layout, indent) {
            (Layout::List, None) if self.rules.shape != Shape::Pages => Place::Stopped,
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
        self.fail(bytes, Fault { at: found, ..fault }, source.text.ceil_char_boundary(start + 1), then)
            .map(|_| Err(fault))
    }

    /// Reports a fault, once enough text has come to explain it.
    #[cold]
    pub(super) fn fail(&mut self, bytes: &[u8], fault: Fault, done: usize, then: Place) -> Next {
        let after = bytes.get(fault.at..).unwrap_or_default();
        if !self.is_last && after.len() < REACH && !after.contains(&b'\n') {
            return None;
        }
        self.restart(done, if self.rules.reading.keep_going { then } else { Place::Stopped });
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
            // An item that started no line shows nothing of how its list is laid out.
            let is_like_the_broken_item = indent == Some(depth) && first != b'[';
            let resumes = indent.or((layout == Layout::List).then_some(0)).is_none_or(|indent| match first {
                b']' => layout == Layout::List && depth < indent,
                b'}' | b',' | b'"' => false,
                _ => depth <= indent,
            });
            if resumes && self.starts_line(source) {
                self.place = match layout {
                    Layout::List if self.rules.shape == Shape::Pages && !is_like_the_broken_item => {
                        Place::ItemOrValue
                    }
                    Layout::List => Place::InList,
                    Layout::Stream => Place::BetweenValues,
                };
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

    /// Checks what follows a record that is a scalar and ends at `end`. At the top, a line of prose such
    /// as `200 OK` is broken as a whole. The fault is truncation if more text is needed.
    pub(super) fn check_after_scalar(&self, bytes: &[u8], end: usize, layout: Layout) -> Result<(), Fault> {
        let (unfinished, syntax) = (Fault { at: bytes.len(), cause: Cause::Truncated }, self.rules.syntax);
        let near = &bytes[end..bytes.len().min(end + REACH)];
        if near.is_empty() && !self.is_last {
            return Err(unfinished);
        }
        if layout == Layout::List
            || syntax == Syntax::Json5
            || matches!(near.first(), Some(b'{' | b'[' | b'"'))
        {
            return Ok(());
        }
        let words = match memchr::memchr(b'\n', near) {
            Some(last) => &near[..=last],
            None if self.is_last || near.len() == REACH => near,
            None => return Err(unfinished),
        };
        let mut after = 0;
        loop {
            let at = after_space(words, after);
            let starts = |marks: &[&str]| marks.iter().any(|mark| words[at..].starts_with(mark.as_bytes()));
            let is_jsonc = starts(&["//", "/*"]) || at > after && starts(&["NaN", "Infinity", "-Infinity"]);
            if at == words.len() || starts(&["{", "[", "\""]) || is_jsonc && syntax == Syntax::Jsonc {
                return Ok(());
            }
            after = match syntax::word(words, at) {
                Ok(word_end) if at > after => word_end,
                Err(Fault { cause: Cause::Truncated, .. }) if at > after => return Ok(()),
                _ => return Err(Fault { at: end + at, cause: Cause::Expected(Expected::Value) }),
            };
        }
    }

    /// The line from `at` on, without its break. `None` if its end has yet to come.
    pub(super) fn line_from<'b>(&self, bytes: &'b [u8], at: usize) -> Option<&'b [u8]> {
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
