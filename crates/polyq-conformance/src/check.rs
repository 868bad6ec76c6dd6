//! What the runner and the spec checker hand to the [`Harness`](crate::Harness).

use polyq::{Error, Result};

use crate::Outcome;
use crate::case::{Answer, Case};
use crate::judge::judge;

/// A case of a case file, or an example of a page.
#[derive(Debug)]
pub(crate) struct Check {
    /// Its place and names, without a verdict.
    pub(crate) label: Outcome,
    pub(crate) task: Task,
    /// False if a filter leaves it out. It still takes part in matching known failures to cases.
    pub(crate) is_chosen: bool,
}

#[derive(Debug)]
pub(crate) enum Task {
    Run(Box<Case>),
    /// Its author marked it as skipped, for this reason.
    Skip(String),
    /// It is malformed.
    Fail(Error),
}

impl Check {
    pub(crate) fn new(label: Outcome, case: Result<Case>) -> Self {
        Self { label, task: case.map(Box::new).map_or_else(Task::Fail, Task::Run), is_chosen: true }
    }

    /// A file that cannot be read counts as one failure.
    pub(crate) fn unreadable(error: Error) -> Self {
        Self::new(Outcome::unreadable(&error), Err(error))
    }

    pub(crate) fn case(&self) -> Option<&Case> {
        if let Task::Run(case) = &self.task { Some(case) } else { None }
    }
}

/// A check, with its own way of wording a failure: an example points into its page.
pub(crate) trait Judged {
    fn check(&self) -> &Check;

    /// Fails if `answer` is not what `case`, the check's own, expects.
    fn judge(&self, case: &Case, answer: &Answer) -> Result<()> {
        judge(case, answer)
    }

    /// Gives a place to a problem that concerns the check as a whole.
    fn locate(&self, problem: Error) -> Error {
        problem
    }
}

impl Judged for Check {
    fn check(&self) -> &Check {
        self
    }
}
