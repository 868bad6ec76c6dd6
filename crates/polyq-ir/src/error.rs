use std::fmt;

use miette::{Diagnostic, LabeledSpan, Severity, SourceCode};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::excerpt::Excerpt;
use crate::text::printable;
use crate::{Code, Position, Span};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A problem with a query or a document: an error, or a warning that evaluation went on from.
///
/// It is a [`miette::Diagnostic`] that carries the text around its span. Control characters in
/// that text and in its messages are replaced, so it is safe to show on a terminal. With
/// serde it is the object that the command prints under `--error-format json`.
///
/// ```
/// use polyq_ir::{Code, Error};
///
/// let error = Error::new(Code::Syntax, "expected a value").with_label(4..5, "here").with_source("a ==)");
/// assert_eq!(error.position().map(|at| at.column), Some(5));
///
/// let json = serde_json::to_value(&error)?;
/// assert_eq!(json["span"], serde_json::json!({"start": 4, "end": 5}));
/// # Ok::<(), serde_json::Error>(())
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
    /// Where the first label starts. A deserialized error can have this without an excerpt.
    position: Option<Position>,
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
            position: None,
            input: None,
        }))
    }

    /// Underlines `span`. The first label is the error's place.
    #[must_use]
    pub fn with_label(mut self, span: impl Into<Span>, label: impl AsRef<str>) -> Self {
        self.0.labels.push((span.into(), printable(label.as_ref()).into_owned()));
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

    /// Names the file that the problem is in, unless one is named.
    #[must_use]
    pub fn in_file(mut self, name: impl AsRef<str>) -> Self {
        self.0.excerpt.file.get_or_insert_with(|| printable(name.as_ref()).into_owned());
        self
    }

    /// The file and line of the record that the query failed on. The span of such an error is in
    /// the query, not in that file.
    pub fn input(&self) -> Option<(&str, usize)> {
        self.0.input.as_ref().map(|(file, line)| (file.as_str(), *line))
    }

    /// The same problem as a warning, for a caller that reports it and goes on.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    /// What kind of problem it is.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// Whether it is a warning: evaluation went on after it.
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
        self.0.position
    }
}

/// For polyq's own crates.
#[doc(hidden)]
impl Error {
    /// Underlines `span`, unless something is underlined.
    #[must_use]
    pub fn or_label(self, span: impl Into<Span>, label: impl AsRef<str>) -> Self {
        if self.0.labels.is_empty() { self.with_label(span, label) } else { self }
    }

    /// The same problem in other words.
    #[must_use]
    pub fn with_message(mut self, message: impl AsRef<str>) -> Self {
        self.0.message = printable(message.as_ref()).into_owned();
        self
    }

    /// As [`Self::with_source`], for a `text` that lies at `start` in a larger one. The labels,
    /// which point into `text`, come to point into the larger one.
    #[must_use]
    pub fn with_source_at(mut self, text: &str, start: Position) -> Self {
        if self.position().is_none() && !self.0.labels.is_empty() {
            self.0.excerpt.quote(text, start, self.0.labels.iter().map(|(span, _)| *span));
            self.0.position = self.0.excerpt.position();
            self.0.labels.iter_mut().for_each(|(span, _)| *span = span.shifted(start.offset));
        }
        self
    }

    /// Moves each label to where `place` says, or drops it. Call it before attaching the text.
    #[must_use]
    pub fn map_spans(mut self, mut place: impl FnMut(Span) -> Option<Span>) -> Self {
        self.0.labels.retain_mut(|(span, _)| place(*span).map(|moved| *span = moved).is_some());
        self
    }

    /// Notes the file and line of the record that a query failed on. Its span stays in the query.
    #[must_use]
    pub fn on_input(mut self, file: &str, line: usize) -> Self {
        self.0.input = Some((printable(file).into_owned(), line));
        self
    }

    /// The message and the help, as the error of a deserializer.
    pub fn into_serde<E: serde::de::Error>(self) -> E {
        match self.help() {
            Some(help) => E::custom(format_args!("{self}; {}", help.replace('\n', "; "))),
            None => E::custom(self),
        }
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
        self.0.excerpt.position().map(|_| &self.0.excerpt as &dyn SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let shown = self.0.labels.iter().filter_map(|(span, label)| {
            let label = (!label.is_empty()).then(|| label.clone());
            Some(LabeledSpan::new_with_span(label, self.0.excerpt.clip(*span)?.range()))
        });
        Some(Box::new(shown))
    }
}

/// The serialized form. Unknown keys are ignored, since later releases may add some.
#[derive(Serialize, Deserialize)]
struct Report {
    severity: Level,
    code: Code,
    message: String,
    span: Option<Underline>,
    help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    labels: Vec<Underline>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Error,
    Warning,
}

#[derive(Serialize, Deserialize)]
struct Underline {
    start: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let underline = |span: Span, label| Underline { start: span.start(), end: span.end(), label };
        let position = self.file().and(self.position());
        let input = self.input().filter(|_| self.file().is_none());
        let labels = self.labels().map(|(span, label)| underline(span, Some(label.to_owned())));
        let report = Report {
            severity: if self.is_warning() { Level::Warning } else { Level::Error },
            code: self.code(),
            message: self.to_string(),
            span: self.span().map(|span| underline(span, None)),
            help: self.0.help.clone(),
            file: self.file().or(input.map(|(file, _)| file)).map(str::to_owned),
            line: position.map(|at| at.line).or(input.map(|(_, line)| line)),
            column: position.map(|at| at.column),
            labels: if self.0.labels.len() > 1 { labels.collect() } else { Vec::new() },
        };
        report.serialize(serializer)
    }
}

/// The text that the labels point into is not serialized, so the result cannot draw it.
impl<'de> Deserialize<'de> for Error {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let report = Report::deserialize(deserializer)?;
        let mut error = Self::new(report.code, "");
        error.0.is_warning = report.severity == Level::Warning;
        let labels = if report.labels.is_empty() { Vec::from_iter(report.span) } else { report.labels };
        for Underline { start, end, label } in labels {
            error = error.with_label(start..end, label.unwrap_or_default());
        }
        error = report.help.iter().flat_map(|help| help.split('\n')).fold(error, Self::with_help);
        error = match (report.file, report.line, report.column) {
            (Some(file), Some(line), None) => error.on_input(&file, line),
            (Some(file), line, column) => {
                let offset = error.span().unwrap_or_default().start();
                error.0.position = line.zip(column).map(|(line, column)| Position { offset, line, column });
                error.in_file(file)
            }
            (None, ..) => error,
        };
        // With no message yet, the error prints as the place that the serialized message starts with.
        let place = error.to_string();
        Ok(error.with_message(report.message.strip_prefix(&place).unwrap_or(&report.message)))
    }
}
