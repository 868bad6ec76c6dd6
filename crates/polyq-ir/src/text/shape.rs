//! Strings that mean something by their shape.

/// Whether `text` is ASCII letters, digits and underscores, and starts with no digit.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// What stands between the brackets, if `text` is wholly one `[[link]]`.
#[inline]
pub fn link_target(text: &str) -> Option<&str> {
    let target = text.strip_prefix("[[")?.strip_suffix("]]")?;
    (!target.is_empty() && !target.contains("]]") && !target.contains("[[") && !target.contains('\n'))
        .then_some(target)
}
