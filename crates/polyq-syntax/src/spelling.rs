//! Tells a slip of the fingers from another word.

/// From this many letters on, a word may hold two slips.
const LONG_WORD: usize = 8;

/// The one candidate that `word` can only be a misspelling of.
///
/// This is much stricter than `polyq_ir::text::nearest`, because its answer goes into a suggested
/// query. Names with different meanings are often close: `nand` and `and`, `mean` and `min`. So
/// case, `_`, `-` and a leading `$` or `#` are ignored, and beyond that the first letter must agree,
/// a word of up to four letters may only have a letter added, dropped or swapped, and no other
/// candidate may be as near.
pub fn misspelling<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = letters(word);
    let mut near: Vec<_> =
        candidates.into_iter().filter_map(|name| Some((slips(&word, &letters(name))?, name))).collect();
    near.sort_unstable();
    match near[..] {
        [(least, _), (next, _), ..] if least == next => None,
        _ => near.first().map(|&(_, name)| name),
    }
}

fn letters(word: &str) -> String {
    word.trim_start_matches(['$', '#']).replace(['_', '-'], "").to_lowercase()
}

/// How many slips turn `name` into `word`, if they are few enough.
fn slips(word: &str, name: &str) -> Option<usize> {
    let allowed = if name.len() < LONG_WORD { 1 } else { 2 };
    if word.chars().next() != name.chars().next() || word.len().abs_diff(name.len()) > allowed {
        return None;
    }
    let replaces_a_letter = word.len() == name.len() && !word.chars().all(|letter| name.contains(letter));
    let distance = strsim::osa_distance(word, name);
    (distance <= allowed && (name.len() > 4 || !replaces_a_letter)).then_some(distance)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    const NAMES: [&str; 10] =
        ["and", "or", "min", "sum", "gt", "gte", "length", "sort_by", "contains", "year"];

    #[rstest]
    #[case("lenght", Some("length"))]
    #[case("sortBy", Some("sort_by"))]
    #[case("$adn", Some("and"))]
    #[case("contian", Some("contains"))]
    #[case("nand", None)]
    #[case("xor", None)]
    #[case("mean", None)]
    #[case("sub", None)]
    #[case("icontains", None)]
    #[case::as_near_to_two("get", None)]
    fn only_a_slip_is_corrected(#[case] word: &str, #[case] meant: Option<&str>) {
        assert_eq!(misspelling(word, NAMES), meant);
    }
}
