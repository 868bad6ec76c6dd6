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
        let console = Console::new(cli.color, cli.error_format);
        cli.command.run(&console).unwrap_or_else(|failure| match failure {
            Failure::ClosedPipe => Exit::Done,
            Failure::Stopped(exit, error) => {
                console.report(&error);
                exit
            }
        })
    });
    worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(Exit::BadInput).into()
}
