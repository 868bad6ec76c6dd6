//! Tells the format of an input from its name or its first lines, with no more waiting than that takes.

use std::path::Path;

use polyq_ir::Result;

use super::feed::Feed;
use crate::encoding::lenient_text;
use crate::json::{self, LOOKAHEAD, Skimmed};
use crate::reading::Reading;
use crate::{Format, foreign, format};

/// How much of a first line is enough to tell the format by.
const SNIFFED: usize = 4 << 10;

/// The format that a file's name declares, or the refusal of a kind that is not read.
pub(super) fn named_format(name: &str) -> Result<Option<Format>> {
    let named = Format::from_path(name);
    match named.is_none().then(|| foreign::by_extension(format::extension(Path::new(name))?)).flatten() {
        Some(kind) => Err(foreign::refusal(kind)),
        None => Ok(named),
    }
}

/// The format that the content looks like, or the refusal of a kind that is not read.
pub(super) fn sniff(feed: &mut Feed<'_>) -> Result<Format> {
    let format = loop {
        let text = lenient_text(feed.buffer.bytes(), false);
        let start = text.trim_start();
        let is_enough = start.starts_with('{') || start.contains('\n') || start.len() > SNIFFED;
        // Any other format is told better by more text, and no record of YAML ends before a marker.
        let format = Format::from_content(start);
        let is_sure = is_enough && format == Format::Json
            || format == Format::Yaml && crate::yaml::has_marker(start.as_bytes());
        if is_sure || feed.has_ended() || text.len() > LOOKAHEAD {
            break format;
        }
        feed.read()?;
    };
    let bytes = feed.buffer.bytes();
    let kind = foreign::by_signature(bytes).or_else(|| match format {
        Format::Kdl => foreign::by_content(bytes),
        _ => foreign::markup(&lenient_text(&bytes[..bytes.len().min(SNIFFED)], false)),
    });
    kind.map_or(Ok(format), |kind| Err(foreign::refusal(kind)))
}

/// Whether a text has something that only KDL would: a block, a property, a quote or a `#` keyword.
pub(super) fn has_signs_of_kdl(text: &[u8]) -> bool {
    let is_keyword = |hash: usize| {
        ["true", "false", "null", "inf", "-inf", "nan"]
            .iter()
            .any(|name| text[hash + 1..].starts_with(name.as_bytes()))
    };
    memchr::memchr3(b'{', b'=', b'"', text).is_some() || memchr::memchr_iter(b'#', text).any(is_keyword)
}

/// Whether the text starts as a list of objects does, and not as a line of a log such as `[INFO] ready`.
pub(super) fn opens_list_of_objects(feed: &mut Feed<'_>) -> Result<bool> {
    loop {
        let mut tokens = feed.buffer.bytes().iter().filter(|byte| !byte.is_ascii_whitespace());
        match b"[{\""
            .iter()
            .map(|expected| tokens.next().map(|found| found == expected))
            .find(|&fits| fits != Some(true))
        {
            None => return Ok(true),
            Some(None) if !feed.has_ended() && feed.buffer.len() < SNIFFED => feed.read()?,
            Some(_) => return Ok(false),
        }
    }
}

/// Whether a list's first line or second is an object. A program that writes one long list as it
/// goes does this; neither JSON Lines nor indented values do.
pub(super) fn has_a_record_to_a_line(list: &[u8]) -> bool {
    let line = list[1..].trim_ascii_start().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let record = line.trim_ascii_end();
    line.ends_with(b"\n") && record.starts_with(b"{\"") && (record.ends_with(b"}") || record.ends_with(b"},"))
}

/// Whether the text starts with a list that goes on, without a fault so far, past its first line.
pub(super) fn opens_long_list(feed: &mut Feed<'_>, reading: &Reading) -> Result<bool> {
    loop {
        let start = feed.buffer.bytes().trim_ascii_start();
        if start.first().is_some_and(|&first| first != b'[') || start.len() > LOOKAHEAD {
            return Ok(false);
        }
        if let Some(end) = memchr::memchr(b'\n', start) {
            let line = lenient_text(start[..end].trim_ascii_end(), true);
            return Ok(matches!(json::skim(&line, 0, false, reading), Skimmed::Unfinished));
        }
        if feed.has_ended() {
            return Ok(false);
        }
        feed.read()?;
    }
}
