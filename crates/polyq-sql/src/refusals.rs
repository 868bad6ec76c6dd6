//! The reasons for a refusal that several engines share.

use polyq_translate::{Predicate, Reason};

/// Why an engine does not say `test` directly. Most such tests have a simpler form that it does.
pub(crate) fn unsupported(test: &Predicate) -> Reason {
    match test {
        Predicate::EqualsField(_) | Predicate::OrderField { .. } => {
            Reason::new("two fields compare exactly in SQL only if each has a scalar type")
                .with_help("give both a type with `--schema`, or compare a field with a constant")
        }
        _ => Reason::new("the engine cannot compare one of these values exactly"),
    }
}

pub(crate) fn null_or_absent() -> Reason {
    Reason::new("a NULL column does not say whether the field is null or absent")
        .with_help("compare the field with null, or mark it `\"nullable\": false` in the schema")
}

/// The refusal of a step that a later version of the IR adds.
pub(crate) fn unknown_step() -> Reason {
    Reason::new("the engine has no such step")
}
