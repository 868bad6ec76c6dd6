//! What the terminal can do, and how problems are shown on it.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};

use clap::{ColorChoice, ValueEnum};
use miette::{GraphicalReportHandler, GraphicalTheme};
use polyq::Error;
use terminal_size::{Width, terminal_size_of};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum ErrorFormat {
    /// With the text underlined
    Human,
    /// One JSON object per line
    Json,
}

/// The user's choices about display, applied to standard output and standard error.
pub(crate) struct Console {
    color: ColorChoice,
    pub(crate) error_format: ErrorFormat,
    is_quiet: bool,
    has_warned: Cell<bool>,
}

impl Console {
    pub(crate) fn new(color: ColorChoice, error_format: ErrorFormat) -> Self {
        Self { color, error_format, is_quiet: false, has_warned: Cell::new(false) }
    }

    /// Shows no warnings.
    pub(crate) fn quiet(self, is_quiet: bool) -> Self {
        Self { is_quiet, ..self }
    }

    /// Whether there was a warning, shown or not.
    pub(crate) fn has_warned(&self) -> bool {
        self.has_warned.get()
    }

    /// Notes a problem, and says whether to show it.
    fn shows(&self, problem: &Error) -> bool {
        self.has_warned.set(self.has_warned() || problem.is_warning());
        !(self.is_quiet && problem.is_warning())
    }

    pub(crate) fn colors(&self, stream: &impl IsTerminal) -> bool {
        let is_set = |name, to: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| to(&value));
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && !is_set("NO_COLOR", |value| !value.is_empty())
                    && !is_set("TERM", |term| term == "dumb")
            }
        }
    }

    /// How many columns standard output has: the terminal's, or else what `COLUMNS` says.
    pub(crate) fn width() -> Option<usize> {
        let terminal = terminal_size_of(io::stdout()).map(|(Width(width), _)| usize::from(width));
        terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
    }

    /// Writes an error or a warning to standard error.
    pub(crate) fn report(&self, error: &Error) {
        if !self.shows(error) {
            return;
        }
        let text = match self.error_format {
            ErrorFormat::Human => self.draw(error),
            ErrorFormat::Json => format!("{}\n", serde_json::to_string(error).unwrap_or_default()),
        };
        // There is nowhere left to report a failure to report.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// As [`Self::report`], on one line: for warnings beside results, which may be many.
    pub(crate) fn warn(&self, warning: &Error) {
        if self.error_format == ErrorFormat::Json || !self.shows(warning) {
            return self.report(warning);
        }
        let (severity, color) = if warning.is_warning() {
            ("warning", anstyle::AnsiColor::Yellow)
        } else {
            ("error", anstyle::AnsiColor::Red)
        };
        let style =
            if self.colors(&io::stderr()) { color.on_default().bold() } else { anstyle::Style::new() };
        let place = match (warning.file(), warning.position()) {
            // A problem of a key or a flag says so itself.
            (None, Some(at)) if !warning.message().starts_with("in the ") => {
                format!("query:{}:{}: ", at.line, at.column)
            }
            _ => String::new(),
        };
        let help = warning.help().map(|help| format!("; {}", help.replace('\n', "; "))).unwrap_or_default();
        let _ =
            writeln!(io::stderr(), "{style}{severity}[{}]{style:#}: {place}{warning}{help}", warning.code());
    }

    fn draw(&self, error: &Error) -> String {
        let theme = if self.colors(&io::stderr()) {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        // A wrapped line would break the fix that a user wants to paste.
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
        let mut text = String::new();
        match handler.render_report(&mut text, error) {
            Ok(()) => text,
            Err(_) => format!("{}: {error}\n", error.code()),
        }
    }
}
