//! What printing front matter as JSON leaves out: leading zeros and YAML tags.

use polyq_core::{Document, Node};
use polyq_formats::{Format, Handle, Parsed};
use polyq_ir::{Data, Error, Limits};

/// The YAML of front matter that has such values. Few notes do, so it is parsed again when asked.
#[derive(Debug)]
pub(crate) struct Losses {
    yaml: String,
    /// One warning for each kind of loss that there is under the collection's options.
    kinds: Vec<Error>,
}

impl Losses {
    pub(super) fn new(yaml: &str, kinds: Vec<Error>) -> Option<Box<Self>> {
        (!kinds.is_empty()).then(|| Box::new(Self { yaml: yaml.to_owned(), kinds }))
    }

    /// A warning for each kind of loss in the parts of `front_matter` that `printed` holds.
    pub(crate) fn warnings(&self, front_matter: &Data, printed: &Data, limits: &Limits) -> Vec<Error> {
        let mut found = Vec::new();
        if let Ok(parsed) = Parsed::parse(&*self.yaml, Format::Yaml, limits) {
            gather(parsed.root(), front_matter, printed, &mut found);
        }
        // The help is what tells one kind from another.
        let first = |kind: &Error| found.iter().find(|warning| warning.help() == kind.help()).cloned();
        self.kinds.iter().filter_map(first).collect()
    }
}

/// `written` and `value` are the same part of the front matter.
fn gather(written: Handle<'_>, value: &Data, printed: &Data, found: &mut Vec<Error>) {
    let warnings = written.printing_warnings();
    if warnings.is_empty() || holds(printed, value) {
        return found.extend(warnings);
    }
    let members = written.members().filter_map(|(key, member)| Some((member, value.get(key)?)));
    for (written, value) in members.chain(written.items().zip(value.items())) {
        gather(written, value, printed, found);
    }
}

fn holds(whole: &Data, part: &Data) -> bool {
    whole == part || whole.elements().any(|(_, child)| holds(child, part))
}
