//! `polyq view`: runs a saved query, and prints its results.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use polyq::{Code, Data, ReadOptions, SavedQuery, ViewResults};
use polyq_ir::text::printable;

use crate::console::Console;
use crate::exit::{Exit, Failure, Outcome};
use crate::output::{Style, print_values};
use crate::progress::Progress;
use crate::query_args::{RunArgs, read_text};
use crate::scan::{Faults, FolderArgs};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// An Obsidian .base file or an mdbase query, or `-` for standard input
    file: PathBuf,

    /// The folder of notes [default: the vault that holds FILE]
    path: Option<PathBuf>,

    /// Which view of a base to run [default: the first]
    #[arg(long, value_name = "NAME")]
    view: Option<String>,

    /// How to print results; json is one object with `results`, `meta`, `groups` and `summaries`
    #[arg(short, long, value_name = "FORMAT", value_enum, default_value_t = Style::Table)]
    output: Style,

    /// Exit with 1 if nothing matches
    #[arg(short, long)]
    exit_status: bool,

    #[command(flatten)]
    folder: FolderArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let saved = self.saved_query().map_err(Failure::usage)?;
        let path = self.path.clone().unwrap_or_else(|| saved.collection());
        let paths = self.folder.paths(vec![path], ReadOptions::default())?;
        let results = saved.run(&paths, &self.run.options()?).map_err(|error| match error.code() {
            Code::LimitExceeded => Failure::input(error),
            _ => Failure::usage(error),
        })?;
        match self.output {
            Style::Table => print_tables(&results, console)?,
            Style::Json => print_values(Style::Json, &[results.to_data()], None, console)?,
            style => print_values(style, &results.rows(), Some(results.headings()), console)?,
        }
        let progress = Progress::start(false);
        let mut faults = Faults::new(console, &progress);
        results.problems().iter().for_each(|problem| faults.report(problem));
        let found_nothing = self.exit_status && results.total() == 0;
        Ok(faults.finish(false).max(if found_nothing { Exit::Failed } else { Exit::Done }))
    }

    fn saved_query(&self) -> polyq::Result<SavedQuery> {
        if self.file == Path::new("-") {
            SavedQuery::parse(&read_text(&self.file, "query")?, self.view.as_deref())
        } else {
            SavedQuery::open(&self.file, self.view.as_deref())
        }
    }
}

/// A table for each group under its heading, or one of all rows; and after each, its summaries.
fn print_tables(results: &ViewResults, console: &Console) -> io::Result<()> {
    let Some((property, groups)) = results.groups() else {
        print_values(Style::Table, &results.rows(), Some(results.headings()), console)?;
        return print_summaries("\n", results.summaries());
    };
    for (index, group) in groups.iter().enumerate() {
        write!(io::stdout(), "{}", if index == 0 { "" } else { "\n" })?;
        print_labelled(property, group.key())?;
        print_values(Style::Table, group.rows(), Some(results.headings()), console)?;
        print_summaries("", group.summaries())?;
    }
    print_summaries("\nAll groups\n", results.summaries())
}

fn print_summaries<'r>(
    heading: &str,
    summaries: impl Iterator<Item = (&'r str, &'r Data)>,
) -> io::Result<()> {
    let mut summaries = summaries.peekable();
    if summaries.peek().is_some() {
        write!(io::stdout(), "{heading}")?;
    }
    summaries.try_for_each(|(label, value)| print_labelled(label, value))
}

fn print_labelled(label: &str, value: &Data) -> io::Result<()> {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    writeln!(io::stdout(), "{}", printable(&format!("{label}: {text}")))
}
