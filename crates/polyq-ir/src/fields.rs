/// What a translation may assume of the fields that a query tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fields {
    /// Nothing.
    #[default]
    Any,
    /// None holds a list.
    Scalar,
}
