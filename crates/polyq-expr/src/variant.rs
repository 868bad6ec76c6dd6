/// Which of the crate's two languages a text is in. They share one grammar and one lowering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// The expressions of mdbase v0.2: the dialect `expr`.
    Mdbase,
    /// The formulas of Obsidian Bases: the dialect `bases`.
    Bases,
}

impl Variant {
    /// The dialect's name.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mdbase => "expr",
            Self::Bases => "bases",
        }
    }
}
