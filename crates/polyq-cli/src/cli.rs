//! The command line's shape.

use std::io::{self, IsTerminal, Write};

use clap::{ColorChoice, Parser, ValueEnum};
use polyq::{Code, Error};

use crate::commands::{Command, EXAMPLES};
use crate::console::{Console, ErrorFormat};
use crate::exit::Exit;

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

    /// Print no warnings
    #[arg(short, long, global = true, help_heading = "Display")]
    pub(crate) quiet: bool,

    /// Exit with 3 if there is any warning
    #[arg(long, global = true, help_heading = "Display")]
    pub(crate) strict: bool,
}

/// Prints what clap has to say instead of running a command: help, the version, or an error.
pub(crate) fn refuse(error: &clap::Error) -> Exit {
    if error.use_stderr() && raw_flag("--error-format") == Some(ErrorFormat::Json) {
        let text = error.to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        let error = Error::new(Code::InvalidValue, message.split_whitespace().collect::<Vec<_>>().join(" "));
        Console::new(ColorChoice::Never, ErrorFormat::Json).report(&error.with_help("see `polyq --help`"));
    } else if error.use_stderr() {
        print(error, io::stderr());
    } else {
        print(error, io::stdout());
    }
    if error.use_stderr() { Exit::BadUsage } else { Exit::Done }
}

fn print(error: &clap::Error, mut stream: impl Write + IsTerminal) {
    let (console, text) =
        (Console::new(raw_flag("--color").unwrap_or_default(), ErrorFormat::Human), error.render());
    let text = if console.colors(&stream) { text.ansi().to_string() } else { text.to_string() };
    // There is nowhere left to report a failure to print.
    let _ = stream.write_all(text.as_bytes());
}

/// A flag's value, from a command line that clap gave up on.
fn raw_flag<T: ValueEnum>(name: &str) -> Option<T> {
    let args = std::env::args_os().map(|arg| arg.to_string_lossy().into_owned());
    let args: Vec<_> = args.take_while(|arg| arg != "--").collect();
    let value = args.iter().enumerate().find_map(|(place, arg)| match arg.strip_prefix(name)? {
        "" => args.get(place + 1).map(String::as_str),
        rest => rest.strip_prefix('='),
    });
    T::from_str(value?, false).ok()
}
