//! Rewriting parts of a file, all at once or not at all.

use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use polyq::{Code, Error, Result};
use tempfile::NamedTempFile;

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

/// Applies `edits`, which are in order, to the file that held `bytes`, which decode to `text`.
pub(super) fn rewrite(path: &Path, bytes: &[u8], text: &str, edits: &[Edit]) -> Result<()> {
    let (mut edited, mut copied) = (String::new(), 0);
    for edit in edits {
        edited.extend([&text[copied..edit.range.start], &edit.text]);
        copied = edit.range.end;
    }
    edited.push_str(&text[copied..]);
    // What comes before the text is its byte-order mark.
    let encoded = ENCODINGS
        .iter()
        .find_map(|encode| Some([bytes.strip_suffix(&*encode(text))?, &encode(&edited)].concat()));
    let encoded = encoded.ok_or_else(|| Error::new(Code::Io, "cannot write the file's encoding"))?;

    // Renaming over a symbolic link would replace the link, and leave its file as it was.
    let path = path.canonicalize()?;
    let mut draft = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(&encoded)?;
    draft.as_file().set_permissions(path.metadata()?.permissions())?;
    draft.as_file().sync_all()?;
    if fs::read(&path)? != bytes {
        return Err(
            Error::new(Code::Io, "the file changed while it was being checked").with_help("bless it again")
        );
    }
    draft.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}
