//! The command line's shape.

use clap::{ColorChoice, Parser};
use polyq::{Code, Error};

use crate::commands::Command;
use crate::console::{Console, ErrorFormat};
use crate::exit::Exit;

pub(crate) const EXAMPLES: &str = r#"Examples:
  polyq select -d tokens 'component=button,state!=hover' tokens.json
  polyq select -d kql 'package >> dependencies[platform] > []' package.kdl
  polyq eval   -d jmespath 'people[?age > `20`].name' people.yaml
  polyq select -d json-filter '{"age": {"$gt": 20}}' people.jsonl
  polyq select -d expr 'due < today() && tags.contains("urgent")' vault/

Exit status:
  0  done
  1  a failed case or example, or no match under -e
  2  a bad query, or bad usage
  3  unreadable input, or an error while evaluating"#;

/// Five query languages over JSON, JSON Lines, KDL, YAML, TOML and Markdown notes
#[derive(Parser)]
#[command(name = "polyq", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Display")]
    pub(crate) color: ColorChoice,

    /// How to write errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", help_heading = "Display")]
    pub(crate) error_format: ErrorFormat,
}

/// Prints what clap has to say instead of running a command: help, the version, or an error.
pub(crate) fn refuse(error: &clap::Error) -> Exit {
    let args: Vec<_> = std::env::args_os().take_while(|arg| arg != "--").collect();
    let wants_json = args.iter().any(|arg| arg == "--error-format=json")
        || args.windows(2).any(|pair| pair[0] == "--error-format" && pair[1] == "json");
    if error.use_stderr() && wants_json {
        let text = error.to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        let error = Error::new(Code::InvalidValue, message.split_whitespace().collect::<Vec<_>>().join(" "));
        Console::new(ColorChoice::Never, ErrorFormat::Json).report(&error.with_help("see `polyq --help`"));
    } else {
        // There is nowhere left to report a failure to print.
        let _ = error.print();
    }
    if error.use_stderr() { Exit::BadUsage } else { Exit::Done }
}
