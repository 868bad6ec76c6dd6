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

use crate::console::Console;
use crate::exit::Outcome;

pub(crate) const EXAMPLES: &str = r#"Examples:
  polyq select -d tokens 'component=button,state!=hover' tokens.json
  polyq select -d kql 'package >> dependencies[platform] > []' package.kdl
  polyq eval   -d jmespath 'people[?age > `20`].name' people.yaml
  polyq select -d json-filter '{"age": {"$gt": 20}}' people.jsonl
  polyq select -d expr 'due < today() && tags.contains("urgent")' vault/
  polyq select -d expr 'took > 0' --group-by route --summary 'mean = average(took)' -o csv log.jsonl

Variants:
  -d bases                Obsidian's formulas, a variant of expr
  -d jmespath-py          JMESPath as aws, az and Ansible run it
  -d jmespath-community   JMESPath with let, arithmetic and more functions

Exit status:
  0  done
  1  a failed case or example, or no match under -e
  2  a bad query, or bad usage
  3  unreadable input, an error while evaluating, or a warning under --strict"#;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the matches
    #[command(after_help = EXAMPLES)]
    Select(select::Args),
    /// Print the query's value; for a stream, its value on each document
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
