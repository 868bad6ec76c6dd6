//! Escaping text for XML and HTML.

use polyq_ir::text::printable;

/// `text` as it may stand in an element or a quoted attribute. Control characters become escapes
/// such as `\n`, because XML cannot hold them, nor U+FFFE and U+FFFF, even as references.
pub(super) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    entities.iter().fold(text, |text, (special, entity)| text.replace(*special, entity))
}

/// As [`escaped`], but it keeps the line breaks.
pub(super) fn escaped_lines(text: &str) -> String {
    text.split('\n').map(escaped).collect::<Vec<_>>().join("\n")
}
