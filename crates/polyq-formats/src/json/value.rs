//! Reads one JSON value: validates all of it, and builds the parts that are wanted.

use super::fault::{Cause, Fault};
use super::outline::{Initials, Outline};
use super::relaxed::Cursor;
use super::syntax::{self, End, Quoted, Syntax};
use super::wanted::Wanted;
use crate::tree::{Extent, Kind, Slot, Tree};

/// Reads the value at `start`, which may hold `room` levels of lists and objects, a byte at a time.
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
        && let Some(end) = Outline::new(Initials::default()).end_of(bytes, start, room)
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

/// Leaves the value pending, under `key`.
pub(super) fn build(
    text: &str,
    at: usize,
    room: usize,
    wanted: &Wanted,
    key: Extent,
    tree: &mut Tree,
) -> End {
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
pub(super) fn scalar(text: &str, at: usize, tree: &mut Tree) -> Result<(Slot, usize), Fault> {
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
