//! What the terminal can do, and how problems are shown on it.

use std::io::{self, IsTerminal, Write};

use clap::{ColorChoice, ValueEnum};
use miette::{GraphicalReportHandler, GraphicalTheme};
use polyq::{Data, Error};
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
}

impl Console {
    pub(crate) fn new(color: ColorChoice, error_format: ErrorFormat) -> Self {
        Self { color, error_format }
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
        let text = match self.error_format {
            ErrorFormat::Human => self.draw(error),
            ErrorFormat::Json => format!("{}\n", as_json(error)),
        };
        // There is nowhere left to report a failure to report.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// As [`Self::report`], on one line: for warnings beside results, which may be many.
    pub(crate) fn report_briefly(&self, warning: &Error) {
        if self.error_format == ErrorFormat::Json {
            return self.report(warning);
        }
        let style = if self.colors(&io::stderr()) {
            anstyle::AnsiColor::Yellow.on_default().bold()
        } else {
            anstyle::Style::new()
        };
        let place = match (warning.file(), warning.position()) {
            (None, Some(at)) => format!("query:{}:{}: ", at.line, at.column),
            _ => String::new(),
        };
        let help = warning.help().map(|help| format!("; {}", help.replace('\n', "; "))).unwrap_or_default();
        let _ = writeln!(io::stderr(), "{style}warning[{}]{style:#}: {place}{warning}{help}", warning.code());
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

fn as_json(error: &Error) -> Data {
    let span =
        error.span().map(|span| Data::object([("start", span.start().into()), ("end", span.end().into())]));
    let mut members = vec![
        ("severity", if error.is_warning() { "warning" } else { "error" }.into()),
        ("code", error.code().name().into()),
        ("message", error.to_string().into()),
        ("span", span.unwrap_or_default()),
        ("help", error.help().map(Data::from).unwrap_or_default()),
    ];
    if let Some(file) = error.file() {
        members.push(("file", file.into()));
        members.extend(
            error
                .position()
                .into_iter()
                .flat_map(|at| [("line", at.line.into()), ("column", at.column.into())]),
        );
    } else if let Some((file, line)) = error.input() {
        members.extend([("file", file.into()), ("line", line.into())]);
    }
    if error.labels().count() > 1 {
        let labels = error.labels().map(|(span, label)| {
            Data::object([
                ("start", span.start().into()),
                ("end", span.end().into()),
                ("label", label.into()),
            ])
        });
        members.push(("labels", Data::list(labels)));
    }
    Data::object(members)
}
