pub(super) mod harness_args;

use std::path::PathBuf;

use polyq::Dialect;
use polyq_conformance::Runner;

use self::harness_args::HarnessArgs;
use crate::console::Console;
use crate::exit::{Failure, Outcome};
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

    /// Run only the cases with this tag; if repeated, with any of them
    #[arg(long)]
    tag: Vec<String>,

    /// Leave out the cases with this tag; may be repeated
    #[arg(long, value_name = "TAG")]
    skip_tag: Vec<String>,

    /// Write the cases that fail to the file of known failures
    #[arg(long, requires = "known_failures")]
    bless: bool,

    #[command(flatten)]
    harness: HarnessArgs,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let runner = Runner::default().harness(self.harness.harness(self.bless)?);
        let runner = self.dialect.into_iter().fold(runner, Runner::dialect);
        let runner = self.filter.iter().fold(runner, Runner::filter);
        let runner = self.tag.iter().fold(runner, Runner::tag);
        let runner = self.skip_tag.iter().fold(runner, Runner::skip_tag);
        let report = runner.run(&self.paths).map_err(Failure::usage)?;
        self.harness.finish(&report, || report.to_string(), console)
    }
}
