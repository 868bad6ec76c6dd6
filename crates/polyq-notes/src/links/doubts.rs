//! Links that named nothing for a reason that the user should hear of.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use polyq_ir::{Code, Error};

/// Gathers them from any thread. They are kept in order, so the warnings do not depend on timing.
#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// For each id that a link named, two of the notes that have it.
    shared_ids: Examples<[String; 2]>,
    /// For each unresolved link, the file that Obsidian would find.
    obsidian_links: Examples<String>,
}

type Examples<T> = Mutex<BTreeMap<String, T>>;

impl Doubts {
    pub(crate) fn shared_id(&self, id: &str, notes: [&str; 2]) {
        lock(&self.shared_ids).entry(id.to_owned()).or_insert_with(|| notes.map(str::to_owned));
    }

    pub(crate) fn obsidian_link(&self, link: &str, file: &str) {
        let mut links = lock(&self.obsidian_links);
        let known = links.entry(link.to_owned()).or_insert_with(|| file.to_owned());
        if file < known.as_str() {
            file.clone_into(known);
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Error> {
        let shared = summary(&self.shared_ids, "give each note an id of its own", |id, [first, second]| {
            format!("the link `[[{id}]]` names nothing, since `{first}` and `{second}` both have that id")
        });
        let help = "`-d bases` resolves links as Obsidian does";
        let obsidian = summary(&self.obsidian_links, help, |link, file| {
            format!("the link to `{link}` names nothing here, but Obsidian would find `{file}`")
        });
        shared.into_iter().chain(obsidian).collect()
    }
}

/// One warning, which describes the first example and counts the others.
fn summary<T>(examples: &Examples<T>, help: &str, describe: impl Fn(&str, &T) -> String) -> Option<Error> {
    let examples = lock(examples);
    let (key, example) = examples.first_key_value()?;
    let others = match examples.len() - 1 {
        0 => String::new(),
        count => format!(" (and {count} more like it)"),
    };
    Some(Error::new(Code::Suspicious, describe(key, example) + &others).with_help(help))
}

fn lock<T>(examples: &Examples<T>) -> MutexGuard<'_, BTreeMap<String, T>> {
    examples.lock().unwrap_or_else(PoisonError::into_inner)
}
