//! One step budget for all the records of a search.
//!
//! Each record runs with the whole step limit, so its outcome is the same on any thread. What it
//! took is then charged here, in the order of the records. So a search stops at the same record
//! however its input was cut into batches, and many records cannot each cost nearly the limit.

use polyq_core::plumbing::MeteredRun;

use crate::{Code, Error, Limits};

/// What some consecutive records cost. Only the last of them can have been costly.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    pub(super) records: u64,
    /// The steps that the last record took beyond what its size allows.
    pub(super) overrun: u64,
}

#[derive(Debug)]
pub(super) struct Ledger {
    limit: u64,
    left: u64,
}

impl Ledger {
    pub(super) fn new(limits: &Limits) -> Self {
        Self { limit: limits.steps, left: limits.steps }
    }

    /// Whether the budget covers `cost`. Each record first refills it a little.
    pub(super) fn pays(&mut self, cost: Cost) -> bool {
        let refill = cost.records.saturating_mul(MeteredRun::allowance(self.limit));
        let available = self.left.saturating_add(refill).min(self.limit);
        self.left = available.saturating_sub(cost.overrun);
        cost.overrun <= available
    }
}

pub(super) fn overdrawn() -> Error {
    Error::new(Code::LimitExceeded, "the query takes more steps than these records allow")
        .with_help("look for loops within loops over large lists, or raise the step limit")
}
