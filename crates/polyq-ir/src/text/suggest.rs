//! What to offer for a name that is unknown.

use super::shortened;
use crate::{Code, Error, Result};

/// The candidate that `word` is most likely a misspelling of, if any is near.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let tolerance = word.len().div_ceil(3).min(3);
    let scored = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    scored
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, best)| best)
}

/// The one of `choices` that is called `name`. `what` says what they are, such as `"dialect"`.
///
/// # Errors
///
/// `invalid-value`, with a list of the names.
pub fn one_of<T: Copy>(what: &str, name: &str, choices: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    choices.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names: Vec<_> = choices.iter().copied().map(name_of).collect();
        Error::new(Code::InvalidValue, format!("unknown {what} `{}`", shortened(name)))
            .with_help(format!("choose one of {}", names.join(", ")))
    })
}
