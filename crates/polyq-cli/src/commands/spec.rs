use std::io::{self, Write};
use std::path::PathBuf;

use polyq::Dialect;
use polyq_conformance::SpecChecker;

use crate::console::Console;
use crate::exit::{Exit, Failure, Outcome};

const NOTATION: &str = r#"A block is marked after its language:
  ```json document=people     a document
  ```js query=expr            a query on it; also on=NAME, pick=, at=, this=, note=
  ```json matches             what the query selects; or result, count, error; also warning=CODE"#;

#[derive(clap::Args)]
#[command(after_help = NOTATION)]
pub(crate) struct Args {
    /// Markdown files, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Rewrite the expected blocks that are wrong
    #[arg(long)]
    bless: bool,

    /// Check that every unmarked block of a language parses, as in json=json-filter
    #[arg(long, value_name = "LANGUAGE=DIALECT", value_parser = assumption)]
    assume: Vec<(String, Dialect)>,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let checker = SpecChecker::default().bless(self.bless);
        let checker = self
            .assume
            .iter()
            .fold(checker, |checker, (language, dialect)| checker.assume(language, *dialect));
        let report = checker.run(&self.paths).map_err(Failure::usage)?;
        report.failures.iter().chain(&report.unreadable).for_each(|problem| console.report(problem));
        if self.bless {
            writeln!(io::stdout(), "{} blessed", report.blessed)?;
        }
        writeln!(
            io::stdout(),
            "{} passed, {} failed",
            report.passed,
            report.failures.len() + report.unreadable.len()
        )?;
        Ok(Exit::of_checks(report.failures.len(), report.unreadable.len()))
    }
}

fn assumption(text: &str) -> Result<(String, Dialect), String> {
    let (language, dialect) =
        text.split_once('=').ok_or("expected LANGUAGE=DIALECT, as in json=json-filter")?;
    let explained = |error: polyq::Error| format!("{error}; {}", error.help().unwrap_or_default());
    Ok((language.to_owned(), dialect.parse().map_err(explained)?))
}
