//! The result of one case, and counts of such results.

use std::fmt;
use std::path::{Path, PathBuf};

use polyq::{Dialect, Error};

/// The result of one case or example on one implementation. A file that cannot be read is one
/// failed case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The case file, or the page.
    pub file: PathBuf,
    /// The line that the case starts on, from 1.
    pub line: usize,
    /// Its dialect, unless it is too malformed to have one.
    pub dialect: Option<Dialect>,
    /// Its comment.
    pub comment: Option<String>,
    /// Its query, unless it is too malformed to have one.
    pub expression: Option<String>,
    /// Its own tags and its group's, sorted.
    pub tags: Vec<String>,
    /// The name of the implementation; `None` if polyq alone was tested.
    pub implementation: Option<String>,
    /// Why it failed, if it did. A diff is in the error's help.
    pub failure: Option<Error>,
    /// Why it failed, if it is listed as a known failure. It then counts as passed.
    pub known_failure: Option<Error>,
    /// Why it was skipped, if it was.
    pub skipped: Option<String>,
    /// The comment of its group, or the heading above an example.
    pub(crate) group: Option<String>,
    /// What it ran on, if it failed.
    pub(crate) document: Option<String>,
    pub(crate) is_unreadable: bool,
}

impl Outcome {
    pub(crate) fn at(file: &Path, line: usize) -> Self {
        Self {
            file: file.to_owned(),
            line,
            dialect: None,
            comment: None,
            expression: None,
            tags: Vec::new(),
            implementation: None,
            failure: None,
            known_failure: None,
            skipped: None,
            group: None,
            document: None,
            is_unreadable: false,
        }
    }

    /// The place of a file that `error` says cannot be read.
    pub(crate) fn unreadable(error: &Error) -> Self {
        let line = error.position().map_or(1, |position| position.line);
        Self { is_unreadable: true, ..Self::at(error.file().unwrap_or_default().as_ref(), line) }
    }

    pub(super) fn implementation_name(&self) -> &str {
        self.implementation.as_deref().unwrap_or("polyq")
    }
}

/// The lines that say what is wrong: the message, then the help.
pub(super) fn explanation(error: &Error) -> Vec<String> {
    let help = error.help().into_iter().flat_map(str::lines).map(str::to_owned);
    std::iter::once(error.to_string()).chain(help).collect()
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) skipped: usize,
    /// How many of the passed cases are known failures.
    pub(super) known: usize,
}

impl Tally {
    pub(super) fn of<'o>(outcomes: impl IntoIterator<Item = &'o Outcome>) -> Self {
        let mut tally = Self::default();
        for outcome in outcomes {
            match (&outcome.failure, &outcome.skipped) {
                (Some(_), _) => tally.failed += 1,
                (None, Some(_)) => tally.skipped += 1,
                (None, None) => tally.passed += 1,
            }
            tally.known += usize::from(outcome.known_failure.is_some());
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)?;
        if self.skipped > 0 { write!(f, ", {} skipped", self.skipped) } else { Ok(()) }
    }
}
