//! What a run may still spend, and the errors for having spent it.

use polyq_ir::{Code, Error, Limits};

/// How many bytes of text one step copies, converts or compares.
pub(crate) const BYTES_PER_STEP: usize = 16;

/// How many entries of a node one step passes over.
pub(crate) const SCANNED_PER_STEP: usize = 16;

/// The steps left to a run. Each record adds only a small part of the limit, so that many records
/// cannot each cost nearly all of it.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(crate) steps: u64,
    /// Whether `steps` was already raised for the size of the current record.
    pub(crate) earned: bool,
    /// The bytes of the computed values that the operations in progress hold.
    pub(crate) held: usize,
}

impl Budget {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self { steps: limits.steps, earned: false, held: 0 }
    }

    /// Starts on a record or a document, with enough for every node of the plan to run.
    #[inline]
    pub(crate) fn restart(&mut self, limits: &Limits, plan_size: u64) {
        let topped_up = self.steps.saturating_add(limits.steps >> 14).min(limits.steps);
        *self = Self { steps: topped_up.saturating_add(2 * plan_size), earned: false, held: 0 };
    }
}

#[cold]
pub(crate) fn too_slow() -> Error {
    Error::new(Code::LimitExceeded, "the query takes more steps than this input allows")
        .with_help("look for loops within loops over large lists, or raise the step limit")
}

#[cold]
pub(crate) fn too_large(limits: &Limits) -> Error {
    let size = match limits.value_bytes {
        bytes if bytes > 0 && bytes % (1 << 20) == 0 => format!("{} MiB", bytes >> 20),
        bytes => format!("{bytes} bytes"),
    };
    Error::new(Code::LimitExceeded, format!("the query computes a value of more than {size}"))
        .with_help("compute less, or raise the value size limit")
}

#[cold]
pub(crate) fn too_deep(limits: &Limits) -> Error {
    let limit = limits.computed_nesting();
    Error::new(
        Code::LimitExceeded,
        format!("the query computes a value that nests more than {limit} levels deep"),
    )
    .with_help("compute a flatter value, or raise the document nesting limit")
}
