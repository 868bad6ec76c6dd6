//! The three readings of JMESPath.

/// Whose JMESPath a query is written in. `spec/jmespath-variants.md` lists the differences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// The specification at jmespath.org.
    #[default]
    Standard,
    /// jmespath.py, which `aws`, `az` and Ansible run.
    Py,
    /// JMESPath Community, with `let`, `$`, arithmetic and more functions.
    Community,
}

impl Variant {
    /// The name of its dialect.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Standard => "jmespath",
            Self::Py => "jmespath-py",
            Self::Community => "jmespath-community",
        }
    }
}
