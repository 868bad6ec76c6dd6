//! What goes from the threads that run batches back to the calling thread, in order.

use std::ops::ControlFlow::{self, Break, Continue};

use super::found::Progress;
use super::gathered::Kept;
use super::ledger::Cost;
use super::runs::Findings;
use crate::Error;

/// One thing that came of a batch. `P` is what a collector makes of results.
pub(super) enum Step<'d, P> {
    Made(P),
    /// Values that came out of the stages, and wait for the rest of the query.
    Kept(Vec<Kept>),
    /// The end of a document whose values were kept.
    EndOfDocument,
    Failed(Error, Ends),
    Warned(Error),
    /// With the error to give if the budget does not cover it.
    Charged(Cost, Option<Error>),
    /// Those of the query, and those of the arrangement's keys.
    Findings(Findings<'d>, Findings<'d>),
    Waiting,
    #[cfg_attr(not(feature = "folders"), expect(dead_code))]
    Progress(Progress),
}

#[cfg(feature = "folders")]
impl<P> Step<'_, P> {
    pub(super) fn progress(name: &str, done: u64, total: Option<u64>) -> Self {
        Self::Progress(Progress { name: name.to_owned(), done, total })
    }
}

/// What a failure ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ends {
    Record,
    Input,
    Search,
}

/// Takes the steps in order. A `Break` ends the search.
pub(super) type Out<'o, 'd, P> = &'o mut dyn FnMut(Step<'d, P>) -> ControlFlow<()>;

/// Sends the steps of a batch to `out`. It breaks if that does, or if the batch ended its input.
pub(super) fn deliver<'d, P>(steps: Vec<Step<'d, P>>, out: Out<'_, 'd, P>) -> ControlFlow<()> {
    let ends_input = steps.iter().any(|step| matches!(step, Step::Failed(_, Ends::Input | Ends::Search)));
    steps.into_iter().try_for_each(out)?;
    if ends_input { Break(()) } else { Continue(()) }
}
