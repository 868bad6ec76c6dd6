//! Recognises the kinds of file that polyq does not read, so that they are refused by name.

use polyq_ir::{Code, Error};

/// How much of a text is looked at.
const SAMPLE: usize = 4096;

const CSV: &str = "CSV";
const TSV: &str = "TSV, a kind of CSV";
const XML: &str = "XML";
const HTML: &str = "HTML";
const BINARY: &str = "binary data";

/// A kind's name, its extensions, and the bytes that it may start with.
type FileKind = (&'static str, &'static [&'static str], &'static [&'static [u8]]);

const KINDS: &[FileKind] = &[
    (CSV, &["csv"], &[]),
    (TSV, &["tsv"], &[]),
    (XML, &["xml", "svg", "xsd", "xsl", "rss", "atom", "plist"], &[]),
    (HTML, &["html", "htm", "xhtml"], &[]),
    ("a binary PDF file", &["pdf"], &[b"%PDF-"]),
    (
        "a binary image",
        &["png", "jpg", "jpeg", "gif", "webp", "ico"],
        &[b"\x89PNG", b"\xFF\xD8\xFF", b"GIF89a"],
    ),
    (
        "a binary archive or spreadsheet",
        &["zip", "tar", "tgz", "7z", "xlsx", "xls", "docx"],
        &[b"PK\x03\x04"],
    ),
    ("a binary Parquet file", &["parquet"], &[b"PAR1\x15"]),
    ("a binary SQLite database", &["sqlite", "sqlite3"], &[b"SQLite format 3\0"]),
    ("binary data compressed with bzip2", &["bz2"], &[]),
    ("binary data compressed with xz", &["xz"], &[b"\xFD7zXZ\0"]),
];

/// The kind that an extension names.
pub(crate) fn by_extension(extension: &str) -> Option<&'static str> {
    let kind =
        KINDS.iter().find(|(_, known, _)| known.iter().any(|known| known.eq_ignore_ascii_case(extension)));
    kind.map(|&(name, ..)| name)
}

/// The binary kind that `bytes` start as.
pub(crate) fn by_signature(bytes: &[u8]) -> Option<&'static str> {
    let kind =
        KINDS.iter().find(|(.., signatures)| signatures.iter().any(|signature| bytes.starts_with(signature)));
    kind.map(|&(name, ..)| name)
}

/// The kind of a text that looks like no format that is read, and so would be tried as KDL.
pub(crate) fn by_content(bytes: &[u8]) -> Option<&'static str> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    if sample.iter().any(|byte| matches!(byte, 0..=0x08 | 0x0E..=0x1A | 0x1C..=0x1F)) {
        return Some(BINARY);
    }
    let text = String::from_utf8_lossy(sample);
    markup(&text).or_else(|| table(&text, sample.len() < bytes.len()))
}

/// Whether a text is markup, whatever else its first line may look like.
pub(crate) fn markup(text: &str) -> Option<&'static str> {
    let tag = text.trim_start().strip_prefix('<')?;
    if !tag.starts_with(|first: char| first.is_alphabetic() || matches!(first, '?' | '!'))
        || !tag.contains('>')
    {
        return None;
    }
    let start = tag[..tag.floor_char_boundary(SAMPLE)].to_ascii_lowercase();
    let is_html = ["html", "!doctype html", "head>", "body", "h1", "div", "p>", "title>"]
        .iter()
        .any(|name| start.starts_with(name));
    Some(if is_html || start.contains("<html") { HTML } else { XML })
}

/// Whether the lines have the same number of fields, more than one, and nothing that KDL would have.
fn table(text: &str, is_cut: bool) -> Option<&'static str> {
    let text = if is_cut { text.rsplit_once('\n').map_or(text, |(whole, _)| whole) } else { text };
    // A quoted field may hold separators and line breaks.
    let unquoted = text.split('"').step_by(2).collect::<Vec<_>>().join("_");
    let rows: Vec<_> = unquoted.lines().filter(|row| !row.trim().is_empty()).collect();
    let header = *rows.first()?;
    if header.contains(['{', '=']) || header.trim_start().starts_with(['/', '(']) {
        return None;
    }
    [(',', CSV), (';', CSV), ('\t', TSV)].into_iter().find_map(|(separator, kind)| {
        let count = |row: &str| row.matches(separator).count();
        let is_prose_or_kdl =
            |row: &&str| row.ends_with(';') && count(row) == 1 || row.contains(&format!("{separator} "));
        let alike = rows.iter().filter(|row| count(row) == count(header)).count();
        let is_table = count(header) > 0 && 2 * alike > rows.len() && (rows.len() > 1 || separator == ',');
        let is_spaced_table =
            separator == ',' && alike > 1 && header.split(", ").all(|name| !name.trim().contains(' '));
        (is_table && (!is_prose_or_kdl(&header) || is_spaced_table)).then_some(kind)
    })
}

pub(crate) fn refusal(kind: &str) -> Error {
    Error::new(Code::InvalidDocument, format!("this is {kind}, which polyq does not read")).with_help(
        "convert it to JSON, YAML, TOML or KDL; if it is one of those already, say so with `--format`",
    )
}
