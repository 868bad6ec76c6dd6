//! JSONC and JSON5: the structure of a value, and the comments in it.
//!
//! JSONC is first read as strict JSON, so clean input never comes here. The crates for these formats
//! read only whole documents, and cannot tell a value that is broken from one whose end has yet to come.

use super::fault::{Cause, Expected, Fault};
use super::syntax::{self, End, Syntax};
use super::words;
use crate::tree::{Extent, Kind, Slot, Tree};

/// A place in a text, which moves on over what is read.
pub(super) struct Cursor<'t> {
    pub(super) text: &'t str,
    pub(super) at: usize,
    syntax: Syntax,
    /// How many things it has read that strict JSON does not allow.
    relaxations: usize,
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t str, at: usize, syntax: Syntax) -> Self {
        Self { text, at, syntax, relaxations: 0 }
    }

    /// Builds the value here, which may hold `room` levels of lists and objects.
    pub(super) fn value(&mut self, room: usize, tree: &mut Tree) -> Result<Slot, Fault> {
        let (start, relaxations, first) = (self.at, self.relaxations, tree.pending.len());
        let mut slot = match self.text.as_bytes().get(start) {
            Some(b'[') => {
                self.items(syntax::enter(start, room)?, tree)?;
                tree.close_list(first, start..self.at)
            }
            Some(b'{') => {
                self.members(syntax::enter(start, room)?, tree)?;
                tree.close_object(self.text, first, start..self.at)
            }
            _ => self.scalar(tree)?,
        };
        slot.is_relaxed = self.relaxations > relaxations;
        Ok(slot)
    }

    /// Validates the value here, and returns its end. Only keys with escapes are left in `scratch`.
    pub(super) fn skip_value(&mut self, room: usize, scratch: &mut Tree) -> End {
        let (start, mut is_first) = (self.at, true);
        match self.text.as_bytes().get(start) {
            Some(&opener @ (b'[' | b'{')) => {
                let room = syntax::enter(start, room)?;
                while match opener {
                    b'[' => self.next_child(is_first, b']')?,
                    _ => self.next_member(is_first, scratch)?.is_some(),
                } {
                    self.skip_value(room, scratch)?;
                    is_first = false;
                }
            }
            _ => self.at = words::scalar(self.text, start, self.syntax)?.end,
        }
        Ok(self.at)
    }

    /// Moves to the value of an object's next member, and returns its key; or else past the object's end.
    /// `is_first` says that the cursor is at the `{`, and not after a value.
    pub(super) fn next_member(&mut self, is_first: bool, tree: &mut Tree) -> Result<Option<Extent>, Fault> {
        if !self.next_child(is_first, b'}')? {
            return Ok(None);
        }
        let key = words::key(self.text, self.at, self.syntax)?;
        let content = self.take(key, tree).content;
        if self.peek()? != b':' {
            return Err(self.fault(Cause::Expected(Expected::Colon)));
        }
        self.at += 1;
        self.peek()?;
        Ok(Some(content))
    }

    fn items(&mut self, room: usize, tree: &mut Tree) -> Result<(), Fault> {
        let mut is_first = true;
        while self.next_child(std::mem::take(&mut is_first), b']')? {
            let item = self.value(room, tree)?;
            tree.pending.push(item);
        }
        Ok(())
    }

    fn members(&mut self, room: usize, tree: &mut Tree) -> Result<(), Fault> {
        let mut is_first = true;
        while let Some(key) = self.next_member(std::mem::take(&mut is_first), tree)? {
            let mut member = self.value(room, tree)?;
            member.key = key;
            tree.pending.push(member);
        }
        Ok(())
    }

    /// Moves over an opening bracket or a comma, and says whether an item or member follows. If not,
    /// it moves over the `closer` too.
    fn next_child(&mut self, is_first: bool, closer: u8) -> Result<bool, Fault> {
        let has_comma = !is_first && self.peek()? == b',';
        self.at += usize::from(is_first || has_comma);
        if self.peek()? != closer {
            let expected = if closer == b']' { Expected::ListComma } else { Expected::ObjectComma };
            return if is_first || has_comma { Ok(true) } else { Err(self.fault(Cause::Expected(expected))) };
        }
        if has_comma && self.syntax == Syntax::Strict {
            return Err(self.fault(Cause::TrailingComma));
        }
        self.relaxations += usize::from(has_comma);
        self.at += 1;
        Ok(false)
    }

    fn scalar(&mut self, tree: &mut Tree) -> Result<Slot, Fault> {
        let word = words::scalar(self.text, self.at, self.syntax)?;
        Ok(self.take(word, tree))
    }

    fn take(&mut self, word: words::Word<'_>, tree: &mut Tree) -> Slot {
        self.relaxations += usize::from(word.is_relaxed);
        let span = std::mem::replace(&mut self.at, word.end)..word.end;
        let has_content = matches!(word.kind, Kind::String | Kind::Number);
        Slot::new(
            word.kind,
            if has_content { tree.keep(self.text, &word.content) } else { Extent::default() },
            span,
        )
    }

    /// Moves over space and comments, and returns the next byte.
    fn peek(&mut self) -> Result<u8, Fault> {
        let after_space = syntax::after_space(self.text.as_bytes(), self.at);
        self.at = after_trivia(self.text, after_space, self.syntax, false)?;
        self.relaxations += usize::from(self.at > after_space);
        self.text.as_bytes().get(self.at).copied().ok_or_else(|| self.fault(Cause::Truncated))
    }

    fn fault(&self, cause: Cause) -> Fault {
        syntax::fault(self.text.as_bytes(), self.at, cause)
    }
}

/// The offset after the white space and comments at `at`. Unless the text `is_last`, a `//` comment
/// needs its line break.
pub(super) fn after_trivia(text: &str, mut at: usize, syntax: Syntax, is_last: bool) -> End {
    loop {
        at = syntax::after_space(text.as_bytes(), at);
        match after_comment(text, at, syntax, is_last)? {
            end if end > at => at = end,
            _ => return Ok(at),
        }
    }
}

/// The offset after the one comment, or character of JSON5's further white space, at `at`.
#[inline]
pub(super) fn after_comment(text: &str, at: usize, syntax: Syntax, is_last: bool) -> End {
    let truncated = Fault { at: text.len(), cause: Cause::Truncated };
    let is_json5 = syntax == Syntax::Json5;
    let length = match &text.as_bytes()[at..] {
        _ if syntax == Syntax::Strict => None,
        [b'/'] if !is_last => return Err(truncated),
        [b'/', b'/', ..] => {
            let ends_line =
                |next| matches!(next, '\n' | '\r') || is_json5 && matches!(next, '\u{2028}' | '\u{2029}');
            Some(text[at..].find(ends_line).or(is_last.then_some(text.len() - at)).ok_or(truncated)?)
        }
        [b'/', b'*', rest @ ..] => Some(memchr::memmem::find(rest, b"*/").ok_or(truncated)? + 4),
        [0x0B | 0x0C | 0xC0.., ..] if is_json5 => {
            let is_space = |&next: &char| next.is_whitespace() && next != '\u{85}' || next == '\u{feff}';
            text[at..].chars().next().filter(is_space).map(char::len_utf8)
        }
        _ => None,
    };
    Ok(at + length.unwrap_or(0))
}
