//! Where the results and failures of one input go.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_formats::Origin;

use super::{Event, Found};
use crate::{Code, Error, Result};

pub(super) struct Sink<'s, T> {
    pub(super) convert: &'s (dyn Fn(&Found<'_>) -> Result<T> + Sync),
    pub(super) receive: &'s mut dyn FnMut(Event<T>) -> ControlFlow<()>,
    pub(super) origin: &'s Origin,
}

/// What went wrong with one record.
pub(super) enum Failure {
    Broken(Error),
    /// With the record's line.
    Query(Error, usize),
}

impl Failure {
    /// A query that runs away on one record would do so on the next.
    pub(super) fn is_fatal(&self, keep_going: bool) -> bool {
        !keep_going || matches!(self, Self::Query(error, _) if error.code() == Code::LimitExceeded)
    }
}

impl<T> Sink<'_, T> {
    /// Passes on what came of some records, and says whether more is wanted.
    pub(super) fn send_all(
        &mut self,
        outcomes: impl IntoIterator<Item = Result<T, Failure>>,
        keep_going: bool,
    ) -> Result<ControlFlow<()>> {
        for outcome in outcomes {
            let event = match outcome {
                Ok(made) => Event::Found(made),
                Err(failure) if failure.is_fatal(keep_going) => return Err(self.explain(failure)),
                Err(failure) => Event::Failed(self.explain(failure)),
            };
            if (self.receive)(event).is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    fn explain(&self, failure: Failure) -> Error {
        match (failure, self.origin.name()) {
            (Failure::Broken(error), _) => self.origin.attach(error),
            // The error's own place is in the query.
            (Failure::Query(error, line), Some(name)) => {
                error.with_help(format!("the input was at {name}:{line}")).on_input(name, line)
            }
            (Failure::Query(error, line), None) => error.with_help(format!("the input was at line {line}")),
        }
    }
}
