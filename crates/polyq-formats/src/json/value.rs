//! Reads one JSON value: validates all of it, and builds the parts that are wanted.

use super::fault::{Cause, Fault};
use super::outline::{Initials, Marks, Outline};
use super::relaxed::Cursor;
use super::syntax::{self, End, Quoted, Syntax};
use super::wanted::Wanted;
use crate::tree::{Extent, Kind, SCANNED, Slot, Tree};

/// Builds the records of one piece of text.
pub(super) struct Builder<'w> {
    wanted: &'w Wanted,
    syntax: Syntax,
    outline: Outline,
}

impl<'w> Builder<'w> {
    pub(super) fn new(wanted: &'w Wanted, syntax: Syntax) -> Self {
        Self { wanted, syntax, outline: Outline::new(wanted.initials(Initials::default())) }
    }

    /// Reads the value at `start`, which may hold `room` levels of lists and objects.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &str,
        start: usize,
        room: usize,
        tree: &mut Tree,
    ) -> Result<Slot, Fault> {
        let is_partly_wanted =
            matches!(self.wanted, Wanted::Members(_)) && text.as_bytes().get(start) == Some(&b'{');
        if is_partly_wanted && self.outline.draw(text.as_bytes(), start, room).is_some() {
            let mut marks = self.outline.marks(start);
            marks.next();
            return outlined_object(text, start, &mut marks, self.wanted, tree)
                .ok_or(Fault { at: start, cause: Cause::Truncated });
        }
        read(text, start, room, self.wanted, self.syntax, tree)
    }
}

/// As [`Builder::read`], a byte at a time.
pub(super) fn read(
    text: &str,
    start: usize,
    room: usize,
    wanted: &Wanted,
    syntax: Syntax,
    tree: &mut Tree,
) -> Result<Slot, Fault> {
    let open = tree.pending.len();
    let strict = |tree: &mut Tree| {
        build(text, start, room, wanted, Extent::default(), tree).map(|_| tree.pending[open])
    };
    let read =
        strict_or_relaxed(syntax, tree, strict, |tree| Cursor::new(text, start, syntax).value(room, tree));
    tree.pending.truncate(open);
    read
}

/// Validates the value at `start`, and returns its end.
pub(super) fn skip(text: &str, start: usize, room: usize, syntax: Syntax) -> End {
    let bytes = text.as_bytes();
    if matches!(bytes.get(start), Some(b'{' | b'['))
        && let Some(end) = Outline::new(Initials::default()).draw(bytes, start, room)
    {
        return Ok(end);
    }
    let relaxed = |tree: &mut Tree| Cursor::new(text, start, syntax).skip_value(room, tree);
    strict_or_relaxed(syntax, &mut Tree::default(), |_| syntax::value(bytes, start, room), relaxed)
}

/// Builds all of the value at `start`, which was validated before.
pub(crate) fn reread(text: &str, start: usize, is_relaxed: bool, tree: &mut Tree) -> Slot {
    let syntax = if is_relaxed { Syntax::Json5 } else { Syntax::Strict };
    read(text, start, usize::MAX, &Wanted::All, syntax, tree).unwrap_or_default()
}

/// JSONC is read as such only where it is not strict JSON, so that clean input costs no more.
#[inline(always)]
fn strict_or_relaxed<T>(
    syntax: Syntax,
    tree: &mut Tree,
    strict: impl FnOnce(&mut Tree) -> Result<T, Fault>,
    relaxed: impl FnOnce(&mut Tree) -> Result<T, Fault>,
) -> Result<T, Fault> {
    if syntax != Syntax::Json5 {
        match strict(tree) {
            Err(fault) if syntax == Syntax::Jsonc && fault.cause != Cause::Truncated => {}
            read => return read,
        }
    }
    relaxed(tree)
}

/// Builds the wanted members of the valid object at `start`, going from one of its `marks` to the next.
/// `None` only if the marks are not those of this object.
fn outlined_object(
    text: &str,
    start: usize,
    marks: &mut Marks<'_>,
    wanted: &Wanted,
    tree: &mut Tree,
) -> Option<Slot> {
    let (bytes, open) = (text.as_bytes(), tree.pending.len());
    // How many lists and objects inside this one the marks are in.
    let mut depth = 0_usize;
    loop {
        let at = marks.next()?;
        match bytes[at] {
            b'"' if depth == 0 => {
                let Some((key, end, wanted)) = outlined_key(text, at, marks.has_escaped_keys, wanted, tree)
                else {
                    continue;
                };
                let value = syntax::after_colon(bytes, end);
                let member = match bytes[value] {
                    b'{' if matches!(wanted, Wanted::Members(_)) => {
                        marks.next();
                        outlined_object(text, value, marks, wanted, tree)?
                    }
                    b'{' | b'[' => {
                        build(text, value, usize::MAX, wanted, key, tree).ok()?;
                        continue;
                    }
                    _ => scalar(text, value, tree).ok()?.0,
                };
                tree.pending.push(member.under(key));
            }
            b'"' => {}
            b'{' | b'[' => depth += 1,
            _ if depth > 0 => depth -= 1,
            _ => return Some(tree.close_object(text, open, start..at + 1)),
        }
    }
}

/// The key at `at`, its end, and what is wanted of its value, if anything is.
#[inline(always)]
fn outlined_key<'w>(
    text: &str,
    at: usize,
    may_be_escaped: bool,
    wanted: &'w Wanted,
    tree: &mut Tree,
) -> Option<(Extent, usize, &'w Wanted)> {
    let (start, rest) = (at + 1, &text.as_bytes()[at + 1..]);
    match (wanted, rest.first_chunk()) {
        // Most keys are turned away by their first bytes, without a search for their end.
        (Wanted::Members(members), Some(&head)) if !may_be_escaped && members.len() <= SCANNED => {
            for member in members {
                if member.starts(rest, u64::from_le_bytes(head)) {
                    let end = start + member.key.len();
                    return Some(((start..end).into(), end + 1, &member.wanted));
                }
            }
            None
        }
        _ => any_key(text, at, wanted, tree),
    }
}

#[inline(never)]
fn any_key<'w>(
    text: &str,
    at: usize,
    wanted: &'w Wanted,
    tree: &mut Tree,
) -> Option<(Extent, usize, &'w Wanted)> {
    let (end, key) = syntax::string(text.as_bytes(), at).ok()?;
    wanted_member(text, key, wanted, tree).map(|(key, wanted)| (key, end, wanted))
}

/// Leaves the value pending, under `key`.
fn build(text: &str, at: usize, room: usize, wanted: &Wanted, key: Extent, tree: &mut Tree) -> End {
    let (bytes, open) = (text.as_bytes(), tree.pending.len());
    let (slot, end) = match bytes.get(at) {
        Some(b'{') => {
            let room = syntax::enter(at, room)?;
            let end = syntax::object(bytes, at, |key, at| member(text, key, at, room, wanted, tree))?;
            (tree.close_object(text, open, at..end), end)
        }
        Some(b'[') => {
            let room = syntax::enter(at, room)?;
            let end = syntax::list(bytes, at, |at| build(text, at, room, wanted, Extent::default(), tree))?;
            (tree.close_list(open, at..end), end)
        }
        _ => scalar(text, at, tree)?,
    };
    tree.pending.push(slot.under(key));
    Ok(end)
}

/// The string or word at `at`, and its end.
#[inline(always)]
fn scalar(text: &str, at: usize, tree: &mut Tree) -> Result<(Slot, usize), Fault> {
    let bytes = text.as_bytes();
    if bytes.get(at) == Some(&b'"') {
        let (end, quoted) = syntax::string(bytes, at)?;
        return Ok((Slot::new(Kind::String, keep(text, quoted, tree), at..end), end));
    }
    let end = syntax::word(bytes, at)?;
    Ok((Slot::new(syntax::kind_of_word(bytes[at]), (at..end).into(), at..end), end))
}

#[inline(always)]
fn member(text: &str, key: Quoted, at: usize, room: usize, wanted: &Wanted, tree: &mut Tree) -> End {
    match wanted_member(text, key, wanted, tree) {
        Some((key, wanted)) => build(text, at, room, wanted, key, tree),
        None => syntax::value(text.as_bytes(), at, room),
    }
}

/// The text of a key, and what is wanted of its value, if anything is.
#[inline(always)]
fn wanted_member<'w>(
    text: &str,
    key: Quoted,
    wanted: &'w Wanted,
    tree: &mut Tree,
) -> Option<(Extent, &'w Wanted)> {
    let kept = keep(text, key, tree);
    let name =
        if key.has_escapes { tree.text(text, kept).as_bytes() } else { &text.as_bytes()[key.start..key.end] };
    wanted.member(name).map(|wanted| (kept, wanted))
}

#[inline(always)]
fn keep(text: &str, quoted: Quoted, tree: &mut Tree) -> Extent {
    let written = quoted.start..quoted.end;
    if quoted.has_escapes {
        tree.keep_decoded(text, |decoded| syntax::unescape(&text[written], decoded))
    } else {
        written.into()
    }
}
