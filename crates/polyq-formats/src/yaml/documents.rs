//! Finds where one YAML document ends and the next starts, without parsing either.
//!
//! YAML allows a line that starts with `---` or `...` nowhere inside a document, not even in a string.
//! Directives such as `%YAML 1.1` belong to the document below them.

/// The end of the document that starts at `start`, unless the text ends before that is certain.
pub(crate) fn document_end(text: &[u8], start: usize) -> Option<usize> {
    let (mut at, mut has_begun) = (start, false);
    loop {
        let rest = &text[at..];
        if has_begun && is_marker(rest, b"---") {
            return Some(at);
        }
        at += memchr::memchr(b'\n', rest)? + 1;
        if is_marker(rest, b"...") {
            return Some(at);
        }
        has_begun = has_begun || !is_preamble(rest);
    }
}

/// The last offset in `text` at which a document is sure to start.
pub(crate) fn last_document_start(text: &[u8]) -> Option<usize> {
    let line_starts = memchr::memrchr_iter(b'\n', text).map(|newline| newline + 1);
    let mut marker = None;
    for start in line_starts {
        let line = &text[start..];
        match marker {
            Some(_) if is_marker(line, b"...") => {
                return memchr::memchr(b'\n', line).map(|end| start + end + 1);
            }
            Some(_) if !is_preamble(line) => return marker,
            None if is_marker(line, b"---") => marker = Some(start),
            _ => {}
        }
    }
    None
}

/// Whether `text` has a line that ends a document.
pub(crate) fn has_marker(text: &[u8]) -> bool {
    [b"\n---", b"\n..."].iter().any(|marker| memchr::memmem::find(text, *marker).is_some())
}

fn is_marker(line: &[u8], marker: &[u8; 3]) -> bool {
    matches!(line.strip_prefix(marker), Some([b' ' | b'\t' | b'\r' | b'\n', ..]))
}

/// Whether the line that `text` starts with is blank, a comment or a directive.
fn is_preamble(text: &[u8]) -> bool {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let first = text.iter().find(|byte| !b" \t".contains(byte));
    text.starts_with(b"%") || matches!(first, Some(b'#' | b'\r' | b'\n'))
}
