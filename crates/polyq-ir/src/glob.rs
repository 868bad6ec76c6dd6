use serde::{Deserialize, Serialize};

/// A pattern of literal pieces with any text between them. It also stands for prefix, suffix and
/// substring tests.
///
/// ```
/// assert_eq!(polyq_ir::Glob::suffix("-color").pieces(), ["", "-color"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct Glob(Vec<String>);

impl Glob {
    /// Matches the strings that start with `text`.
    pub fn prefix(text: &str) -> Self {
        vec![text.into(), String::new()].into()
    }

    /// Matches the strings that end with `text`.
    pub fn suffix(text: &str) -> Self {
        vec![String::new(), text.into()].into()
    }

    /// Matches the strings that contain `text`.
    pub fn substring(text: &str) -> Self {
        vec![String::new(), text.into(), String::new()].into()
    }

    /// The pieces: `a*b*` is `["a", "b", ""]`. There is at least one, and only the first and the
    /// last can be empty.
    pub fn pieces(&self) -> &[String] {
        &self.0
    }

    /// The pieces in a form that a slice pattern such as `[prefix, ""]` can match.
    pub fn texts(&self) -> Vec<&str> {
        self.0.iter().map(String::as_str).collect()
    }
}

impl From<Vec<String>> for Glob {
    fn from(pieces: Vec<String>) -> Self {
        let mut pieces = pieces.into_iter();
        let (first, last) = (pieces.next().unwrap_or_default(), pieces.next_back());
        Self(std::iter::once(first).chain(pieces.filter(|piece| !piece.is_empty())).chain(last).collect())
    }
}

impl From<Glob> for Vec<String> {
    fn from(glob: Glob) -> Self {
        glob.0
    }
}
