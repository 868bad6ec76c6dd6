//! Recognises the Go templates that Helm and others keep in files named `.yaml`.

use polyq_ir::Error;

use crate::source::invalid;

const MESSAGE: &str = "this is a Go or Helm template, not YAML";
/// How far from a fault a template's action is looked for.
const REACH: usize = 4096;
const KEYWORDS: &[&str] = &[
    "if", "else", "end", "range", "with", "define", "template", "block", "include", "tpl", "toYaml",
    "printf", "required", "default",
];

/// Whether an error says that a YAML file is a template.
pub fn is_template(error: &Error) -> bool {
    error.message() == MESSAGE
}

/// The error to report in place of `error`, if an action such as `{{ .Values.x }}` stands outside quotes
/// on its line or above it, in the document that starts at `start`.
pub(super) fn blame(text: &str, start: usize, error: &Error) -> Option<Error> {
    let at = error.span()?.start();
    let from = text.ceil_char_boundary(at.saturating_sub(REACH).max(start));
    let ahead = &text[text.floor_char_boundary(at)..text.floor_char_boundary(at + REACH)];
    let near = text.get(from..text.floor_char_boundary(at) + ahead.find('\n').unwrap_or(ahead.len()))?;
    let is_unquoted = |&open: &usize| {
        let before = near[..open].rsplit('\n').next().unwrap_or_default();
        let is_quoted = ['"', '\''].iter().any(|&quote| before.matches(quote).count() % 2 == 1);
        // GitHub's `${{ x }}` is YAML. On the fault's own line, quotes inside an action may be the cause.
        !before.ends_with('$')
            && !before.trim_start().starts_with('#')
            && (!is_quoted || !near[open..].contains('\n'))
    };
    let opens = near.rmatch_indices("{{").map(|(open, _)| open);
    let open = from + opens.filter(|&open| is_action(&near[open + 2..])).find(is_unquoted)?;
    let blamed = invalid(MESSAGE, open..open + 2).with_help(format!("as YAML it fails: {}", error.message()));
    Some(blamed.with_help("render it first, as with `helm template`"))
}

/// Whether what follows a `{{` is written as Go's templates are, and not as Jinja's or Obsidian's.
fn is_action(after: &str) -> bool {
    let action = after.split(['}', '\n']).next().unwrap_or_default();
    let mut words = action.split([' ', '(']).filter(|word| !word.is_empty());
    action.starts_with(['-', '/'])
        || words.clone().next().is_some_and(|first| KEYWORDS.contains(&first))
        || words.any(|word| word.starts_with(['.', '$']))
}
