use std::fmt;

use miette::{Diagnostic, LabeledSpan, Severity, SourceCode};

use crate::excerpt::Excerpt;
use crate::text::printable;
use crate::{Code, Position, Span};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A problem with a query or a document: an error, or a warning that evaluation went on from.
///
/// It is a [`miette::Diagnostic`] that carries the text around its span. Control characters in
/// that text and in its messages are replaced, so it is safe to show on a terminal.
///
/// ```
/// use polyq_ir::{Code, Error};
///
/// let error = Error::new(Code::Syntax, "expected a value").with_label(4..5, "here").with_source("a ==)");
/// assert_eq!(error.position().map(|at| at.column), Some(5));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    code: Code,
    is_warning: bool,
    message: String,
    labels: Vec<(Span, String)>,
    help: Option<String>,
    excerpt: Excerpt,
    input: Option<(String, usize)>,
}

impl Error {
    /// An error without a place.
    pub fn new(code: Code, message: impl AsRef<str>) -> Self {
        Self(Box::new(Details {
            code,
            is_warning: code == Code::Suspicious,
            message: printable(message.as_ref()).into_owned(),
            labels: Vec::new(),
            help: None,
            excerpt: Excerpt::default(),
            input: None,
        }))
    }

    /// Underlines `span`. The first label is the error's place.
    #[must_use]
    pub fn with_label(mut self, span: impl Into<Span>, label: impl AsRef<str>) -> Self {
        self.0.labels.push((span.into(), printable(label.as_ref()).into_owned()));
        self
    }

    /// Underlines `span`, unless something is underlined.
    #[doc(hidden)]
    #[must_use]
    pub fn or_label(self, span: impl Into<Span>, label: impl AsRef<str>) -> Self {
        if self.0.labels.is_empty() { self.with_label(span, label) } else { self }
    }

    /// The same problem in other words.
    #[doc(hidden)]
    #[must_use]
    pub fn with_message(mut self, message: impl AsRef<str>) -> Self {
        self.0.message = printable(message.as_ref()).into_owned();
        self
    }

    /// Says what to do, on a line after any help that it has.
    #[must_use]
    pub fn with_help(mut self, help: impl AsRef<str>) -> Self {
        let help = printable(help.as_ref());
        self.0.help =
            Some(self.0.help.take().map_or_else(|| help.to_string(), |before| format!("{before}\n{help}")));
        self
    }

    /// Attaches the text that the labels point into, unless one is attached. Call it after
    /// [`Self::with_label`]: only the part around the labels is kept.
    #[must_use]
    pub fn with_source(self, text: &str) -> Self {
        self.with_source_at(text, Position::START)
    }

    /// As [`Self::with_source`], for a `text` that lies at `start` in a larger one. The labels,
    /// which point into `text`, come to point into the larger one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_source_at(mut self, text: &str, start: Position) -> Self {
        if self.position().is_none() && !self.0.labels.is_empty() {
            self.0.excerpt.quote(text, start, self.0.labels.iter().map(|(span, _)| *span));
            self.0.labels.iter_mut().for_each(|(span, _)| *span = span.shifted(start.offset));
        }
        self
    }

    /// Moves each label to where `place` says, or drops it. Call it before attaching the text.
    #[doc(hidden)]
    #[must_use]
    pub fn map_spans(mut self, mut place: impl FnMut(Span) -> Option<Span>) -> Self {
        self.0.labels.retain_mut(|(span, _)| place(*span).map(|moved| *span = moved).is_some());
        self
    }

    /// Names the file that the problem is in, unless one is named.
    #[must_use]
    pub fn in_file(mut self, name: impl AsRef<str>) -> Self {
        self.0.excerpt.file.get_or_insert_with(|| printable(name.as_ref()).into_owned());
        self
    }

    /// Notes the file and line of the record that a query failed on. Its span stays in the query.
    #[doc(hidden)]
    #[must_use]
    pub fn on_input(mut self, file: &str, line: usize) -> Self {
        self.0.input = Some((printable(file).into_owned(), line));
        self
    }

    /// What [`Self::on_input`] noted.
    #[doc(hidden)]
    pub fn input(&self) -> Option<(&str, usize)> {
        self.0.input.as_ref().map(|(file, line)| (file.as_str(), *line))
    }

    /// The same problem, as a warning.
    #[doc(hidden)]
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    /// What kind of problem it is.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// Whether the work went on in spite of it.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it, where a fix is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The bytes at fault.
    pub fn span(&self) -> Option<Span> {
        self.labels().next().map(|(span, _)| span)
    }

    /// Each underlined span, with its label.
    pub fn labels(&self) -> impl Iterator<Item = (Span, &str)> {
        self.0.labels.iter().map(|(span, label)| (*span, label.as_str()))
    }

    /// The file that it is in.
    pub fn file(&self) -> Option<&str> {
        self.0.excerpt.file.as_deref()
    }

    /// Where its span starts.
    pub fn position(&self) -> Option<Position> {
        self.0.excerpt.position()
    }
}

/// The message, after `file:line:column: ` if the problem is in a file.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.position()) {
            (Some(file), Some(at)) => write!(f, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(Code::Io, error.to_string())
    }
}

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.code))
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.is_warning() { Severity::Warning } else { Severity::Error })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.position().map(|_| &self.0.excerpt as &dyn SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let shown = self.0.labels.iter().filter_map(|(span, label)| {
            let label = (!label.is_empty()).then(|| label.clone());
            Some(LabeledSpan::new_with_span(label, self.0.excerpt.clip(*span)?.range()))
        });
        Some(Box::new(shown))
    }
}
