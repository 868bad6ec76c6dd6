//! The objects around a list of records, as in `{"data": {"items": [...], "next": 2}}`.
//!
//! Of a repeated key the last counts. A small value is therefore read to its end before its list is
//! chosen. In a large one the first list is taken, and its key is an error if it comes again.

use super::fault::{Cause, Fault};
use super::relaxed::Cursor;
use super::rules::Rules;
use super::syntax::End;
use super::value;
use crate::tree::Tree;

/// How far a reader looks for the end of a value, before it takes the value for a large one.
pub(crate) const LOOKAHEAD: usize = 1 << 20;

/// The end of the value at `start`; `Ok(None)` if it is large or broken; or `Err` if more text is needed.
pub(super) fn end_if_small(
    text: &str,
    start: usize,
    is_last: bool,
    rules: &Rules,
) -> Result<Option<usize>, Fault> {
    let window = &text[..text.floor_char_boundary(start + LOOKAHEAD)];
    match value::skip(window, start, rules.reading.limits.document_nesting, rules.syntax) {
        Err(fault) if fault.cause == Cause::Truncated && !is_last && text.len() < start + LOOKAHEAD => {
            Err(fault)
        }
        skipped => Ok(skipped.ok()),
    }
}

/// The offset of the list at the path in the value at `start`, if it has one. `Err` if more text is needed.
pub(super) fn find_list(
    text: &str,
    start: usize,
    is_last: bool,
    rules: &Rules,
) -> Result<Option<usize>, Fault> {
    if text.as_bytes()[start] != b'{' || rules.path.len() >= rules.reading.limits.document_nesting {
        return Ok(None);
    }
    let is_small = end_if_small(text, start, is_last, rules)?.is_some();
    let mut at = start;
    for level in 0..rules.path.len() {
        match find_member(text, at, level, is_small, rules) {
            Ok(Some(value)) => at = value,
            Err(fault) if fault.cause == Cause::Truncated && !is_last => return Err(fault),
            // Any other fault is found again, and reported, when the value is read whole.
            _ => return Ok(None),
        }
    }
    Ok((text.as_bytes()[at] == b'[').then_some(at))
}

/// The offset of the first or `last` value of the path's key at `level`, if `start` is an object's.
fn find_member(
    text: &str,
    start: usize,
    level: usize,
    last: bool,
    rules: &Rules,
) -> Result<Option<usize>, Fault> {
    let (mut cursor, mut keys, mut found) = (Cursor::new(text, start, rules.syntax), Tree::default(), None);
    while text.as_bytes()[start] == b'{'
        && let Some(key) = cursor.next_member(cursor.at == start, &mut keys)?
    {
        if keys.text(text, key) == rules.path[level] {
            found = Some(cursor.at);
            if !last {
                break;
            }
        }
        cursor.at = skip_value(&cursor, level, rules)?;
    }
    Ok(found)
}

/// Validates the rest of the object at `level` of the path, from the end of a member's value at `at`.
pub(super) fn close(text: &str, at: usize, level: usize, rules: &Rules) -> End {
    let (mut cursor, mut keys) = (Cursor::new(text, at, rules.syntax), Tree::default());
    while let Some(key) = cursor.next_member(false, &mut keys)? {
        if keys.text(text, key) == rules.path[level] {
            return Err(Fault { at: cursor.at, cause: Cause::RepeatedKey });
        }
        cursor.at = skip_value(&cursor, level, rules)?;
    }
    Ok(cursor.at)
}

fn skip_value(cursor: &Cursor<'_>, level: usize, rules: &Rules) -> End {
    value::skip(cursor.text, cursor.at, rules.reading.limits.document_nesting - level - 1, rules.syntax)
}
