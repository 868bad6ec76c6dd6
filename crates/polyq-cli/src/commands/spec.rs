use std::path::PathBuf;

use clap::ArgGroup;
use polyq::Dialect;
use polyq_conformance::SpecChecker;

use super::conformance::harness_args::HarnessArgs;
use crate::console::Console;
use crate::exit::{Failure, Outcome};
use crate::query_args::dialect_parser;

const NOTATION: &str = r#"A block is marked after its language:
  ```json document=people     a document; also path=, file=
  ```js query=expr            a query on it; also on=NAME, file=, pick=, at=, this=, note=, now=,
                              timezone=, key=, arg=, argjson=, formula=, order-strings, skip
  ```json matches             what the query selects; or result, count, error; also warning=CODE

A document without marks:
  polyq spec --assume =tokens --each-line --section Examples draft.md
  polyq spec -d expr --pattern '`(?<query>.+?)` gives `(?<result>.+?)`' draft.rst"#;

#[derive(clap::Args)]
#[command(after_help = NOTATION, group = ArgGroup::new("unmarked").args(["assume", "pattern"]).multiple(true))]
pub(crate) struct Args {
    /// Markdown or other text files, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Rewrite the expected blocks that are wrong; with --known-failures, write that file instead
    #[arg(long)]
    bless: bool,

    /// Check that every unmarked block of a language parses, as in json=json-filter, or =tokens
    /// for bare fences
    #[arg(long, value_name = "LANGUAGE=DIALECT", value_parser = assumption)]
    assume: Vec<(String, Dialect)>,

    /// Take each line of an assumed block as a query, without a trailing // comment
    #[arg(long, requires = "assume")]
    each_line: bool,

    /// Find examples in any text, by the named groups query and, optionally, document and one of
    /// result, matches, count and error; may be repeated
    #[arg(long, value_name = "REGEX", requires = "dialect", allow_hyphen_values = true)]
    pattern: Vec<String>,

    /// The language of the queries that --pattern finds
    #[arg(short, long, value_parser = dialect_parser(), requires = "pattern")]
    dialect: Option<Dialect>,

    /// Apply --assume and --pattern only under this heading; may be repeated
    #[arg(long, value_name = "HEADING", requires = "unmarked")]
    section: Vec<String>,

    #[command(flatten)]
    harness: HarnessArgs,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let rewrites = self.bless && !self.harness.has_known_failures();
        let mut checker = SpecChecker::default().bless(rewrites).each_line(self.each_line);
        checker = checker.harness(self.harness.harness(self.bless)?);
        checker = self.section.iter().fold(checker, SpecChecker::section);
        for (language, dialect) in &self.assume {
            checker = checker.assume(language, *dialect);
        }
        for (pattern, &dialect) in self.pattern.iter().zip(self.dialect.iter().cycle()) {
            checker = checker.pattern(dialect, pattern).map_err(Failure::usage)?;
        }
        let report = checker.run(&self.paths).map_err(Failure::usage)?;
        if self.harness.reports_text() {
            report.failures.iter().for_each(|failure| console.report(failure));
        }
        let blessed = if rewrites { format!("{} blessed\n", report.blessed) } else { String::new() };
        self.harness.finish(&report.details, || blessed + &report.details.summary(), console)
    }
}

fn assumption(text: &str) -> Result<(String, Dialect), String> {
    let (language, dialect) =
        text.split_once('=').ok_or("expected LANGUAGE=DIALECT, as in json=json-filter or =tokens")?;
    let explained = |error: polyq::Error| format!("{error}; {}", error.help().unwrap_or_default());
    Ok((language.to_owned(), dialect.parse().map_err(explained)?))
}
