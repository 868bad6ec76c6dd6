//! The flags that `conformance` and `spec` share: which implementations to test, and the report.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use polyq_conformance::{Harness, Implementation, Report};

use crate::console::Console;
use crate::exit::{Exit, Failure, Outcome};

#[derive(clap::Args)]
#[command(next_help_heading = "Implementations and reports")]
pub(crate) struct HarnessArgs {
    /// Test another implementation: a shell command that answers each line of JSON with another;
    /// repeat it to compare several
    #[arg(long, value_name = "COMMAND")]
    exec: Vec<String>,

    /// What to call that implementation; one for each --exec, in their order
    #[arg(long, requires = "exec")]
    name: Vec<String>,

    /// Test polyq too, beside the --exec commands
    #[arg(long, requires = "exec")]
    with_polyq: bool,

    /// How long a command may take over one case [default: 10]
    #[arg(long, value_name = "SECONDS", requires = "exec", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Let the failures in this file pass, and fail if one of them passes; --bless writes it.
    /// Give one file for all implementations, or one for each --exec
    #[arg(long, value_name = "FILE")]
    known_failures: Vec<PathBuf>,

    /// The report's format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    report: Style,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Style {
    Text,
    Junit,
    Json,
    /// One page, of implementations against features
    Html,
    /// Annotations for GitHub Actions
    Github,
}

impl HarnessArgs {
    pub(crate) fn has_known_failures(&self) -> bool {
        !self.known_failures.is_empty()
    }

    pub(crate) fn reports_text(&self) -> bool {
        self.report == Style::Text
    }

    pub(crate) fn harness(&self, bless: bool) -> Outcome<Harness> {
        let (commands, names, files) = (self.exec.len(), self.name.len(), self.known_failures.len());
        if names != 0 && names != commands {
            let message = format!("there are {commands} of --exec and {names} of --name");
            return Err(Failure::misuse(message, "give each --exec one --name"));
        }
        if files > 1 && files != commands {
            let message = format!("there are {commands} of --exec and {files} of --known-failures");
            return Err(Failure::misuse(message, "give one file for all, or one for each --exec"));
        }
        let shared = self.known_failures.first().filter(|_| files == 1);
        let polyq = (commands == 0 || self.with_polyq)
            .then(|| shared.into_iter().fold(Implementation::polyq(), Implementation::known_failures));
        let others = self.exec.iter().enumerate().map(|(index, command)| {
            let named = self
                .name
                .get(index)
                .into_iter()
                .fold(Implementation::command(command), Implementation::named);
            shared.or(self.known_failures.get(index)).into_iter().fold(named, Implementation::known_failures)
        });
        let harness = self.timeout.into_iter().fold(Harness::default().bless(bless), Harness::timeout);
        Ok(polyq.into_iter().chain(others).fold(harness, Harness::test))
    }

    /// Writes the warnings and the report, of which `text` is the form for a terminal.
    pub(crate) fn finish(
        &self,
        report: &Report,
        text: impl FnOnce() -> String,
        console: &Console,
    ) -> Outcome {
        report.warnings().iter().chain(report.unreadable()).for_each(|problem| console.report(problem));
        let text = match self.report {
            Style::Text => text(),
            Style::Junit => report.to_junit(),
            Style::Json => report.to_json(),
            Style::Html => report.to_html(),
            Style::Github => report.to_github(),
        };
        io::stdout().write_all(text.as_bytes())?;
        Ok(Exit::of_checks(report.failed(), report.unreadable().count()))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}
