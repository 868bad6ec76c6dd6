//! Sharing a run among threads. It is used by polyq's own crates, and is no part of the interface.

use jiff::Timestamp;

use super::Run;
use crate::warnings::Warnings;
use crate::{Plan, Pointer};

/// A share of a [`Run`] on its way to or from another thread. Shares read the same clock.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Fork<'q> {
    plan: &'q Plan,
    warnings: Option<Warnings>,
    now: Timestamp,
    at: Option<&'q Pointer>,
}

impl<'q> Fork<'q> {
    /// Starts the share, with a step budget of its own and no notes.
    pub fn run(self) -> Run<'q> {
        Run { warnings: self.warnings, now: self.now, at: self.at, ..Run::new(self.plan, false) }
    }
}

#[doc(hidden)]
impl<'q> Run<'q> {
    /// What another thread needs to take a share of this run.
    pub fn fork(&self) -> Fork<'q> {
        Fork {
            plan: self.plan,
            warnings: self.warnings.as_ref().map(|_| Warnings::default()),
            now: self.now,
            at: self.at,
        }
    }

    /// Ends a share of a run, so that its warnings can go back to the thread it came from.
    pub fn into_fork(self) -> Fork<'q> {
        Fork { plan: self.plan, warnings: self.warnings, now: self.now, at: self.at }
    }

    /// Takes over the warnings of a share that has ended.
    pub fn join(&mut self, fork: Fork<'_>) {
        if let (Some(warnings), Some(more)) = (&mut self.warnings, fork.warnings) {
            warnings.merge(more);
        }
    }
}
