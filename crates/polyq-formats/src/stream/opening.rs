//! What the first lines of an input show, with no more waiting than that takes.

use polyq_ir::{Limits, Result};

use super::feed::Feed;
use crate::Format;
use crate::encoding::lenient_text;
use crate::json::{self, Skimmed};

/// How much of a first line is enough to tell the format by.
const SNIFFED: usize = 4 << 10;
/// A list that is longer than this is taken for the whole document, and not for a first record.
pub(super) const LOOKAHEAD: usize = 1 << 20;

/// Whether a list's first line or second is an object. A program that writes one long list as it
/// goes does this; neither JSON Lines nor indented values do.
pub(super) fn has_a_record_to_a_line(list: &[u8]) -> bool {
    let line = list[1..].trim_ascii_start().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let record = line.trim_ascii_end();
    line.ends_with(b"\n") && record.starts_with(b"{\"") && (record.ends_with(b"}") || record.ends_with(b"},"))
}

/// Whether the text starts with a list that goes on, soundly so far, past its first line.
pub(super) fn opens_long_list(feed: &mut Feed<'_>) -> Result<bool> {
    loop {
        let start = feed.buffer.bytes().trim_ascii_start();
        if start.first().is_some_and(|&first| first != b'[') || start.len() > LOOKAHEAD {
            return Ok(false);
        }
        if let Some(end) = memchr::memchr(b'\n', start) {
            let line = lenient_text(start[..end].trim_ascii_end(), true);
            return Ok(matches!(json::skim(&line, false, &Limits::default()), Skimmed::Unfinished));
        }
        if feed.has_ended() {
            return Ok(false);
        }
        feed.read()?;
    }
}

pub(super) fn sniff(feed: &mut Feed<'_>) -> Result<Format> {
    loop {
        let text = lenient_text(feed.buffer.bytes(), false);
        let start = text.trim_start();
        let is_enough = start.starts_with('{') || start.contains('\n') || start.len() > SNIFFED;
        // Any other format is read whole, so it may as well be told by more.
        if feed.has_ended()
            || text.len() > LOOKAHEAD
            || is_enough && Format::from_content(start) == Format::Json
        {
            return Ok(Format::from_content(start));
        }
        feed.read()?;
    }
}
