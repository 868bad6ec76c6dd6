//! The `polyq` command.

mod cli;
mod commands;
mod console;
mod exit;
mod output;
mod progress;
mod query_args;
mod scan;

use std::process::ExitCode;

use clap::Parser;

use crate::cli::Cli;
use crate::console::Console;
use crate::exit::{Exit, Failure};

/// Room for the deepest nesting that `--max` allows.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return cli::refuse(&error).into(),
    };
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let console = Console::new(cli.color, cli.error_format).quiet(cli.quiet);
        match cli.command.run(&console) {
            Ok(_) if cli.strict && console.has_warned() => Exit::BadInput,
            Ok(exit) => exit,
            Err(Failure::ClosedPipe) => Exit::Done,
            Err(Failure::Stopped(exit, error)) => {
                console.report(&error);
                exit
            }
        }
    });
    worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(Exit::BadInput).into()
}
