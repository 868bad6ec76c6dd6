//! How a command ends.

use std::io;
use std::process::ExitCode;

use polyq::{Code, Error};

/// An exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Done = 0,
    /// A failed case or example, or no match under `-e`.
    Failed = 1,
    /// A bad query, or bad usage.
    BadUsage = 2,
    /// Unreadable input, or an error while evaluating.
    BadInput = 3,
}

impl Exit {
    /// The status after running cases or examples.
    pub(crate) fn of_checks(failed: usize, unreadable_files: usize) -> Self {
        match (failed, unreadable_files) {
            (0, 0) => Self::Done,
            (_, 0) => Self::Failed,
            _ => Self::BadInput,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Why a command stops early.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Whoever reads the output has had enough.
    ClosedPipe,
    /// An error that is yet to be reported.
    Stopped(Exit, Error),
}

pub(crate) type Outcome<T = Exit> = Result<T, Failure>;

impl Failure {
    pub(crate) fn usage(error: Error) -> Self {
        Self::Stopped(Exit::BadUsage, error)
    }

    pub(crate) fn input(error: Error) -> Self {
        Self::Stopped(Exit::BadInput, error)
    }

    /// Flags or arguments that make no sense.
    pub(crate) fn misuse(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self::usage(Error::new(Code::InvalidValue, message).with_help(help))
    }
}

/// A failure to write the output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::input(Error::new(Code::Io, format!("cannot write the output: {error}"))),
        }
    }
}
