/// Bounds on what a query or a document may cost. Passing one gives
/// [`Code::LimitExceeded`](crate::Code::LimitExceeded).
///
/// At the default nesting limits every operation fits a 2 MiB stack. Raising one needs a stack
/// that is larger in proportion.
///
/// ```
/// let mut limits = polyq_ir::Limits::default();
/// limits.query_bytes = 4096;
/// limits.query_nesting = Some(16);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The length of a query's text. Default: 1 MiB.
    pub query_bytes: usize,
    /// How deeply a query may nest. `None`, the default, is the dialect's own limit: 64 for
    /// `expr` and 128 for the others.
    pub query_nesting: Option<usize>,
    /// How many links may be followed in a row. Default: 10.
    pub link_hops: usize,
    /// How many lists and objects a value may lie within. Default: 128.
    pub document_nesting: usize,
    /// The size of a value that a query computes, and of what YAML aliases expand to.
    /// Default: 256 MiB.
    pub value_bytes: usize,
    /// The evaluation steps that a run may take whatever its input. Default: 20 million.
    pub steps: u64,
    /// The further steps allowed for each value that the query reads of its input. Default: 64.
    pub steps_per_value: u64,
    /// How often one regex search may backtrack. Default: 1 million.
    pub regex_backtracking: usize,
    /// How many bytes compressed input may expand to, beyond 100 times its own size.
    /// Default: 256 MiB.
    pub decompressed_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            query_bytes: 1 << 20,
            query_nesting: None,
            link_hops: 10,
            document_nesting: 128,
            value_bytes: 256 << 20,
            steps: 20_000_000,
            steps_per_value: 64,
            regex_backtracking: 1_000_000,
            decompressed_bytes: 256 << 20,
        }
    }
}

impl Limits {
    /// The nesting limit of a dialect that has none of its own.
    pub const QUERY_NESTING: usize = 128;

    /// The lower of each limit.
    #[must_use]
    pub fn stricter(&self, other: &Self) -> Self {
        let query_nesting = match (self.query_nesting, other.query_nesting) {
            (Some(own), Some(other)) => Some(own.min(other)),
            (own, other) => own.or(other).filter(|&limit| limit < Self::QUERY_NESTING),
        };
        Self {
            query_bytes: self.query_bytes.min(other.query_bytes),
            query_nesting,
            link_hops: self.link_hops.min(other.link_hops),
            document_nesting: self.document_nesting.min(other.document_nesting),
            value_bytes: self.value_bytes.min(other.value_bytes),
            steps: self.steps.min(other.steps),
            steps_per_value: self.steps_per_value.min(other.steps_per_value),
            regex_backtracking: self.regex_backtracking.min(other.regex_backtracking),
            decompressed_bytes: self.decompressed_bytes.min(other.decompressed_bytes),
        }
    }

    /// How deeply a value that a query builds may nest: as deeply as a document or a query.
    #[inline]
    pub fn computed_nesting(&self) -> usize {
        self.document_nesting.max(self.query_nesting.unwrap_or(Self::QUERY_NESTING))
    }
}
