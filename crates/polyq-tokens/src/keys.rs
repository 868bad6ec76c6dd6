//! Which field each key stands for.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Result, Step};

use crate::grammar::is_key;

const STANDARD: [(&str, &[&str]); 9] = [
    ("property", &["name", "property"]),
    ("component", &["name", "component"]),
    ("variant", &["name", "variant"]),
    ("state", &["name", "state"]),
    ("colorScheme", &["name", "colorScheme"]),
    ("scale", &["name", "scale"]),
    ("contrast", &["name", "contrast"]),
    ("uuid", &["uuid"]),
    ("$schema", &["$schema"]),
];

/// The nine standard keys, and the extra ones that this holds.
#[derive(Clone, Copy)]
pub(crate) struct Keys<'a>(&'a [(String, Vec<String>)]);

impl<'a> Keys<'a> {
    pub(crate) fn new(extra: &'a [(String, Vec<String>)]) -> Result<Self> {
        let Some((name, _)) = extra.iter().find(|(name, _)| !is_key(name)) else { return Ok(Self(extra)) };
        Err(Error::new(Code::InvalidValue, format!("`{}` cannot be the name of a key", shortened(name)))
            .with_help("a key is ASCII letters, digits, `$` and `_`, and starts with a letter or `$`"))
    }

    /// The field that `key` stands for. Its last definition counts.
    pub(crate) fn path(self, key: &str) -> Option<Vec<Step>> {
        if let Some((_, members)) = self.0.iter().rfind(|(name, _)| name == key) {
            return Some(members.iter().map(Step::key).collect());
        }
        let (_, members) = STANDARD.iter().find(|(name, _)| *name == key)?;
        Some(members.iter().copied().map(Step::key).collect())
    }

    /// The first key that stands for the field at `path`.
    pub(crate) fn for_path(self, path: &[Step]) -> Option<&'a str> {
        self.names().find(|name| self.path(name).is_some_and(|own| own == path))
    }

    /// Every key, the standard ones first.
    pub(crate) fn names(self) -> impl Iterator<Item = &'a str> {
        let is_new = |name: &&str| STANDARD.iter().all(|(standard, _)| standard != name);
        let extra = self.0.iter().map(|(name, _)| name.as_str()).filter(is_new);
        STANDARD.iter().map(|(name, _)| *name).chain(extra)
    }
}
