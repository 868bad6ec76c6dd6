//! One module for each subcommand.

mod check;
mod completions;
mod conformance;
mod eval;
mod explain;
mod man;
mod select;
mod spec;
mod translate;
mod view;

use clap::Subcommand;

use crate::cli::EXAMPLES;
use crate::console::Console;
use crate::exit::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the matches
    #[command(after_help = EXAMPLES)]
    Select(select::Args),
    /// Print the query's value; for a stream, its value on each record
    #[command(after_help = EXAMPLES)]
    Eval(eval::Args),
    /// Run a saved query: an Obsidian .base file, or an mdbase query
    View(view::Args),
    /// Parse a query, and point out likely mistakes
    Check(check::Args),
    /// Show what a query means, and which fields it reads
    Explain(explain::Args),
    /// Say the same in another dialect or in SQL, exactly or not at all
    Translate(translate::Args),
    /// Run case files, on polyq or on another implementation
    Conformance(conformance::Args),
    /// Run the examples in Markdown files
    Spec(spec::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Print the manual page, as in `polyq man | man -l -`
    Man,
}

impl Command {
    pub(crate) fn run(&self, console: &Console) -> Outcome {
        match self {
            Self::Select(args) => args.run(console),
            Self::Eval(args) => args.run(console),
            Self::View(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Explain(args) => args.run(console),
            Self::Translate(args) => args.run(),
            Self::Conformance(args) => args.run(console),
            Self::Spec(args) => args.run(console),
            Self::Completions(args) => args.run(),
            Self::Man => man::run(),
        }
    }
}
