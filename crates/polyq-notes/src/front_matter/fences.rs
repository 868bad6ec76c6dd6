//! Where a note's front matter lies, and what language it is in.

use std::ops::Range;

use polyq_formats::Format;
use polyq_ir::{Code, Error, Result};

/// A note's front matter, before it is parsed.
pub(super) struct Block {
    pub(super) format: Format,
    /// The text between the fences.
    pub(super) content: Range<usize>,
    /// Where the body starts.
    pub(super) end: usize,
}

/// A line, with its line break, and where it starts.
type Line<'t> = (usize, &'t str);

/// The front matter that `text` opens with, perhaps after blank lines.
pub(super) fn find(text: &str) -> Result<Option<Block>> {
    let mut lines = lines(text).skip_while(|(_, line)| line.trim_ascii().is_empty());
    let Some((start, line)) = lines.next() else { return Ok(None) };
    let opening = line.trim_ascii_end();
    if opening.starts_with('{') {
        return json(text, start);
    }
    let Some((fence, rest)) =
        opening.split_at_checked(3).filter(|(fence, _)| ["---", "+++", ";;;"].contains(fence))
    else {
        return Ok(None);
    };
    let language = rest.split('#').next().unwrap_or_default().trim_ascii();
    if !language.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Ok(None);
    }
    let format = match (fence, language) {
        ("---", "" | "yaml" | "yml") => Some(Format::Yaml),
        ("+++", "") | ("---", "toml") => Some(Format::Toml),
        ("---", "json") => Some(Format::Jsonc),
        _ => None,
    };
    let closes = |line: &str| line == fence || (line == "..." && format == Some(Format::Yaml));
    let closing = lines.find(|(_, line)| closes(line.trim_ascii_end()));
    let label = start..start + opening.len();
    match (format, closing) {
        (Some(format), Some((at, closing))) => {
            Ok(Some(Block { format, content: start + line.len()..at, end: at + closing.len() }))
        }
        // Further down, or with a word after it, a lone line of dashes is Markdown.
        (_, None) if fence == "---" && (start > 0 || !rest.is_empty()) => Ok(None),
        (_, None) => Err(unclosed(label, &format!("a line of `{fence}`"))),
        (None, Some(_)) => {
            Err(Error::new(Code::InvalidDocument, "this kind of front matter is not supported")
                .with_label(label, "it starts here")
                .with_help(
                    "write YAML between lines of `---`, TOML between lines of `+++`, or a JSON object",
                ))
        }
    }
}

/// A lone carriage return ends a line too, in Markdown as in YAML.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text.as_bytes()[start..];
        let length = match memchr::memchr2(b'\n', b'\r', rest) {
            Some(at) => at + 1 + usize::from(rest[at..].starts_with(b"\r\n")),
            None => rest.len(),
        };
        start += length;
        (length > 0).then(|| (start - length, &text[start - length..start]))
    })
}

/// Hugo's form: a JSON object without fences.
fn json(text: &str, start: usize) -> Result<Option<Block>> {
    // Templates and MDX open with a brace too: `{{< figure >}}`, `{% raw %}`, `{/* note */}`.
    let inside = text[start + 1..].trim_start_matches([' ', '\t']);
    if !inside.starts_with(['"', '}', '\r', '\n']) {
        return Ok(None);
    }
    let end = start + object_length(&text[start..]).ok_or_else(|| unclosed(start..start + 1, "`}`"))?;
    let rest_of_line = lines(&text[end..]).next().filter(|(_, line)| line.trim_ascii().is_empty());
    let body = end + rest_of_line.map_or(0, |(_, line)| line.len());
    Ok(Some(Block { format: Format::Jsonc, content: start..end, end: body }))
}

/// The length of the object that `text` starts with, going by the braces outside strings.
fn object_length(text: &str) -> Option<usize> {
    let (mut bytes, mut depth, mut in_string) = (text.bytes().enumerate(), 0_usize, false);
    while let Some((at, byte)) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'{', false) => depth += 1,
            (b'}', false) if depth == 1 => return Some(at + 1),
            (b'}', false) => depth -= 1,
            _ => {}
        }
    }
    None
}

fn unclosed(opening: Range<usize>, closing: &str) -> Error {
    Error::new(Code::InvalidDocument, "the front matter is never closed")
        .with_label(opening, "it starts here")
        .with_help(format!("end it with {closing}"))
}
