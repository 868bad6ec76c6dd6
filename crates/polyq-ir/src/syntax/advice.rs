use std::ops::RangeInclusive;

use super::shortened;
use crate::{Code, Error, Result, Span};

/// How many code points of the query a correction shows on each side.
const SHOWN: usize = 60;

/// The query with `span` replaced, for help that can be pasted. Of a long query it shows the part
/// of the line around the change.
pub fn edited(query: &str, span: impl Into<Span>, replacement: &str) -> String {
    let span = span.into();
    let before = query.get(..span.start()).unwrap_or_default().rsplit('\n').next().unwrap_or_default();
    let after = query.get(span.end()..).unwrap_or_default().lines().next().unwrap_or_default();
    let before = match before.char_indices().nth_back(SHOWN) {
        Some((start, _)) => format!("…{}", &before[start..]),
        None => before.to_owned(),
    };
    let replacement = if replacement.len() > 4 * SHOWN { shortened(replacement) } else { replacement.into() };
    format!("{before}{replacement}{}", shortened(after)).trim().to_owned()
}

/// Checks that the function `name` takes `given` arguments. An `arity` that ends at `usize::MAX`
/// has no upper bound.
///
/// # Errors
///
/// `invalid-arity`, at `call`.
pub fn check_arity(name: &str, arity: &RangeInclusive<usize>, given: usize, call: Span) -> Result<()> {
    if arity.contains(&given) {
        return Ok(());
    }
    let counted = |count| match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    };
    let wanted = match (*arity.start(), *arity.end()) {
        (least, usize::MAX) => format!("at least {}", counted(least)),
        (least, most) if least == most => counted(least),
        (0, most) => format!("at most {}", counted(most)),
        (least, most) => format!("{least} to {most} arguments"),
    };
    Err(Error::new(Code::InvalidArity, format!("`{name}` takes {wanted}"))
        .with_label(call, format!("this call has {}", counted(given))))
}
