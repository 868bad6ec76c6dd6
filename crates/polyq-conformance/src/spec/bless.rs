//! Rewriting parts of a file, all at once or not at all.

use std::ops::Range;

use polyq::{Code, Error, Result, decode};

use super::page::Page;
use crate::files::write_whole;

pub(super) struct Edit {
    pub(super) range: Range<usize>,
    pub(super) text: String,
}

type Encode = fn(&str) -> Vec<u8>;

const ENCODINGS: [Encode; 3] = [
    |text| text.into(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
];

/// Applies `edits`, which are in order, to the file that `page` was read from.
pub(super) fn rewrite(page: &Page, edits: &[&Edit]) -> Result<()> {
    let (mut edited, mut copied) = (String::new(), 0);
    for edit in edits {
        edited.extend([&page.text[copied..edit.range.start], &edit.text]);
        copied = edit.range.end;
    }
    edited.push_str(&page.text[copied..]);

    let bytes = std::fs::read(&page.path)?;
    if decode(&bytes, None).ok().as_deref() != Some(&page.text) {
        return Err(
            Error::new(Code::Io, "the file changed while it was being checked").with_help("bless it again")
        );
    }
    // What comes before the text is its byte-order mark.
    let encoded = ENCODINGS
        .iter()
        .find_map(|encode| Some([bytes.strip_suffix(&*encode(&page.text))?, &encode(&edited)].concat()));
    write_whole(&page.path, &encoded.ok_or_else(|| Error::new(Code::Io, "cannot write the file's encoding"))?)
}
