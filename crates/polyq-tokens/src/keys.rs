//! Which field each key stands for.

use polyq_ir::Step;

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
pub(crate) struct Keys<'a>(pub(crate) &'a [(String, Vec<String>)]);

impl<'a> Keys<'a> {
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

    /// The keys that a filter can spell.
    pub(crate) fn names(self) -> impl Iterator<Item = &'a str> {
        let is_new = |name: &&str| STANDARD.iter().all(|(standard, _)| standard != name);
        let extra = self.0.iter().map(|(name, _)| name.as_str()).filter(is_new);
        STANDARD.iter().map(|(name, _)| *name).chain(extra.filter(|name| crate::grammar::is_key(name)))
    }
}
