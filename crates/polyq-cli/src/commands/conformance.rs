use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use polyq::Dialect;
use polyq_conformance::Runner;

use crate::console::Console;
use crate::exit::{Exit, Failure, Outcome};
use crate::query_args::dialect_parser;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Case files, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Run only the cases of this dialect
    #[arg(short, long, value_parser = dialect_parser())]
    dialect: Option<Dialect>,

    /// Run only the cases with this text in their query, a comment or their file's name
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,

    /// The report's format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    report: Style,

    /// Test another implementation: a shell command that answers each line of JSON with another
    #[arg(long, value_name = "COMMAND")]
    exec: Option<String>,

    /// How long that command may take over one case [default: 10]
    #[arg(long, value_name = "SECONDS", requires = "exec", value_parser = seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Text,
    Junit,
    Json,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let runner = self.dialect.into_iter().fold(Runner::default(), Runner::dialect);
        let runner = self.filter.iter().fold(runner, Runner::filter);
        let runner = self.exec.iter().fold(runner, Runner::exec);
        let runner = self.timeout.into_iter().fold(runner, Runner::timeout);
        let report = runner.run(&self.paths).map_err(Failure::usage)?;
        report.unreadable().for_each(|error| console.report(error));
        let text = match self.report {
            Style::Text => report.to_string(),
            Style::Junit => report.to_junit(),
            Style::Json => report.to_json(),
        };
        io::stdout().write_all(text.as_bytes())?;
        Ok(Exit::of_checks(report.failed(), report.unreadable().count()))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}
