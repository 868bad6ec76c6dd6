use polyq_ir::text::{is_unprintable, shortened};
use polyq_ir::{Code, Error, Span};

/// Only a query of up to this many bytes is corrected, which bounds the work and the help.
const CORRECTED_BYTES: usize = 240;
/// How many edits one correction may take.
const EDITS: usize = 32;

/// A syntax error, with the edit that would mend it if one is known.
///
/// A frontend knows how to mend one place at a time. [`with_correction`] follows such edits
/// until the query parses, so the query that the help offers can always be pasted.
///
/// An edit must keep what the author meant. Where the text has two readings, give help and no edit.
#[derive(Clone, Debug)]
pub struct Mistake {
    error: Error,
    edit: Option<(Span, String)>,
}

impl Mistake {
    /// The quotes that other languages and word processors put where `"` belongs.
    pub const FALSE_QUOTES: [char; 6] = ['\'', '`', '‘', '’', '“', '”'];

    /// A `syntax` error that underlines `span`.
    pub fn new(span: impl Into<Span>, message: impl AsRef<str>, label: impl AsRef<str>) -> Self {
        Error::new(Code::Syntax, message).with_label(span, label).into()
    }

    /// A `syntax` error that says `wanted` was expected where `found` stands, at offset `at`. An empty
    /// `found` is the end of the query.
    pub fn expected(wanted: &str, found: &str, at: usize) -> Self {
        let message = match found {
            "" => format!("expected {wanted}, but the query ends"),
            _ => format!("expected {wanted}, found `{}`", shortened(found)),
        };
        Self::new(at..at + found.len(), message, format!("expected {wanted}"))
    }

    /// Underlines a second place.
    #[must_use]
    pub fn also(self, span: impl Into<Span>, label: impl AsRef<str>) -> Self {
        Self { error: self.error.with_label(span, label), ..self }
    }

    /// Says what to do.
    #[must_use]
    pub fn help(self, help: impl AsRef<str>) -> Self {
        Self { error: self.error.with_help(help), ..self }
    }

    /// It is mended by writing `text` in place of what is underlined.
    #[must_use]
    pub fn fix(self, text: impl Into<String>) -> Self {
        Self { edit: self.error.span().map(|span| (span, text.into())), ..self }
    }

    /// Drops the edit, unless `is_certain` that it keeps the meaning.
    #[must_use]
    pub fn only_if(self, is_certain: bool) -> Self {
        Self { edit: self.edit.filter(|_| is_certain), ..self }
    }

    /// The error, without its edit.
    pub fn into_error(self) -> Error {
        self.error
    }

    /// As [`Self::fix`], if there is a `text`.
    #[must_use]
    pub fn maybe_fix(self, text: Option<impl Into<String>>) -> Self {
        text.into_iter().fold(self, Self::fix)
    }

    /// It is mended by writing `text` in place of `span`.
    #[must_use]
    pub fn fix_at(self, span: impl Into<Span>, text: impl Into<String>) -> Self {
        Self { edit: Some((span.into(), text.into())), ..self }
    }
}

impl From<Error> for Mistake {
    fn from(error: Error) -> Self {
        Self { error, edit: None }
    }
}

/// What `parse` makes of `text`.
///
/// # Errors
///
/// Its mistake. If `text` is one short line, and edits lead to a query that `parse` accepts, the
/// help ends with that query.
pub fn with_correction<T>(text: &str, parse: impl Fn(&str) -> Result<T, Mistake>) -> Result<T, Error> {
    with_reviewed_correction(text, parse, |_, _| None)
}

/// As [`with_correction`], but a corrected query must also pass `review`, which finds what is valid
/// and suspicious in it. Otherwise mending `a = "x"` would offer a comparison of two fields.
///
/// # Errors
///
/// As [`with_correction`].
pub fn with_reviewed_correction<T>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, Mistake>,
    review: impl Fn(&str, &T) -> Option<Mistake>,
) -> Result<T, Error> {
    let next_mistake = |text: &str| parse(text).map_or_else(Some, |parsed| review(text, &parsed));
    parse(text).map_err(|Mistake { error, edit }| {
        let corrected = edit.and_then(|edit| corrected(text, edit, next_mistake));
        match corrected.map(|query| if query.contains('`') { query } else { format!("`{query}`") }) {
            Some(query) if !error.help().is_some_and(|help| help.contains(&query)) => {
                error.with_help(format!("try {query}"))
            }
            _ => error,
        }
    })
}

fn corrected(
    text: &str,
    mut edit: (Span, String),
    next_mistake: impl Fn(&str) -> Option<Mistake>,
) -> Option<String> {
    let mut text = text.to_owned();
    for _ in 0..EDITS {
        let (span, replacement) = &edit;
        text = [text.get(..span.start())?, replacement, text.get(span.end()..)?].concat();
        if text.len() > CORRECTED_BYTES {
            return None;
        }
        let Some(next) = next_mistake(&text) else {
            let line = text.trim();
            return (!line.is_empty() && !line.contains(is_unprintable)).then(|| line.into());
        };
        edit = next.edit?;
    }
    None
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// `;` is mended by `,`, `!` cannot be mended, and the edit for `?` leads nowhere.
    fn parse(text: &str) -> Result<(), Mistake> {
        let Some((at, found)) = text.match_indices([';', '!', '?']).next() else { return Ok(()) };
        let mistake = Mistake::new(at..at + 1, "wrong", "here");
        Err(if found == "!" { mistake } else { mistake.fix(found.replace(';', ",")) })
    }

    #[rstest]
    #[case::several_edits("a;b;c\n", Some("try `a,b,c`"))]
    #[case::no_edit("a;b!", None)]
    #[case::no_end("a?", None)]
    #[case::two_lines("a;\nb", None)]
    #[case::too_long(&format!(";{}", "a".repeat(CORRECTED_BYTES)), None)]
    fn offers_only_a_short_query_that_parses(#[case] text: &str, #[case] help: Option<&str>) {
        assert_eq!(with_correction(text, parse).unwrap_err().help(), help);
    }
}
