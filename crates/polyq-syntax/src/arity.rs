use std::ops::RangeInclusive;

use polyq_ir::{Code, Error, Result, Span};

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
        (least, most) if most == least + 1 => format!("{least} or {most} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    };
    Err(Error::new(Code::InvalidArity, format!("`{name}` takes {wanted}"))
        .with_label(call, format!("this call has {}", counted(given))))
}
