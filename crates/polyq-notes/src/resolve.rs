//! From a link to what it names, and back.

use std::collections::HashMap;
use std::sync::Arc;

use polyq_core::{Host, Target};
use polyq_ir::Data;

use crate::link::Link;
use crate::{Notes, parallel, path};

/// What bare names stand for, where no file beside the link settles it.
#[derive(Debug, Default)]
pub(crate) struct Names {
    /// The notes that claim each id.
    ids: HashMap<Arc<str>, Vec<usize>>,
    /// For each file name, the best of the files that have it.
    files: HashMap<Box<str>, Arc<str>>,
}

impl Notes {
    pub(crate) fn target(&self, link: &str, from: Option<usize>) -> Target {
        let folder = from.map_or("", |note| path::split(&self.notes[note].path).0);
        // A file's own path may hold a `#` or `|`, which would read as an anchor or an alias.
        let whole = link.strip_prefix("[[").and_then(|link| link.strip_suffix("]]"));
        let whole = whole.filter(|whole| whole.contains(['#', '|', '[', ']']));
        if let Some(target) = whole.and_then(|whole| self.file(whole.trim_start_matches('/'))) {
            return target;
        }
        match Link::parse(link, folder) {
            Link::Name(name) => self.named(name, folder),
            Link::Path(path) if path::escapes(&path) => Target::Outside,
            Link::Path(path) => self.first_file(&path).unwrap_or_else(|| missing(path)),
            Link::Here => from.map_or(Target::Outside, Target::Note),
            Link::Url => Target::Outside,
        }
    }

    fn named(&self, name: &str, folder: &str) -> Target {
        let names = self.names.get_or_init(|| self.index_names());
        let beside = path::join(folder, name);
        let found = match names.ids.get(name) {
            Some(claimants) => {
                if let [first, second, ..] = claimants[..] {
                    self.doubts.shared_id(name, [&self.notes[first].path, &self.notes[second].path]);
                }
                (claimants.len() == 1).then(|| Target::Note(claimants[0]))
            }
            None => self.spellings(name).find_map(|name| {
                let best = names.files.get(&*name)?;
                self.file(&path::join(folder, &name)).or_else(|| self.file(best))
            }),
        };
        found.unwrap_or_else(|| missing(beside))
    }

    /// The files that `written` may mean, most likely first: a link may leave the extension out.
    fn spellings<'a>(&'a self, written: &'a str) -> impl Iterator<Item = String> + 'a {
        let extended = self.settings.extensions.iter().map(move |extension| format!("{written}.{extension}"));
        let as_written = path::split_extension(written).is_some().then(|| written.to_owned());
        as_written.into_iter().chain(extended)
    }

    fn first_file(&self, path: &str) -> Option<Target> {
        self.spellings(path).find_map(|path| self.file(&path)).or_else(|| self.file(path))
    }

    fn file(&self, path: &str) -> Option<Target> {
        let attachment = || self.attachments.binary_search_by(|known| (**known).cmp(path)).ok();
        self.position(path)
            .map(Target::Note)
            .or_else(|| Some(Target::Path(self.attachments[attachment()?].clone())))
    }

    fn index_names(&self) -> Names {
        parallel::for_each(self.count(), |note| _ = self.content(note));
        let mut names = Names::default();
        for note in 0..self.count() {
            let Data::Object(front_matter) = &self.content(note).front_matter else { continue };
            let id = match front_matter.get(&self.settings.id_field) {
                Some(Data::String(id)) => id.clone(),
                Some(id @ Data::Number(_)) => id.to_string().into(),
                _ => continue,
            };
            names.ids.entry(id).or_default().push(note);
        }
        // The files come in path order, so of those nearest to the root the first stays.
        let depth = |path: &str| path.matches('/').count();
        for path in self.notes.iter().map(|note| &note.path).chain(&self.attachments) {
            let name = path::split(path).1;
            // `Note.MD` is found as `Note`, as `Note.md` would be.
            let folded = path::split_extension(name)
                .filter(|(_, extension)| {
                    extension.contains(char::is_uppercase) && self.settings.is_note(name.as_ref())
                })
                .map(|(stem, extension)| format!("{stem}.{}", extension.to_lowercase()));
            for name in folded.as_deref().into_iter().chain([name]) {
                let best = names.files.entry(name.into()).or_insert_with(|| path.clone());
                if depth(path) < depth(best) {
                    *best = path.clone();
                }
            }
        }
        names
    }

    pub(crate) fn index_backlinks(&self) -> Vec<Arc<[usize]>> {
        parallel::for_each(self.count(), |note| _ = self.references(note));
        let mut sources = vec![Vec::new(); self.count()];
        for source in 0..self.count() {
            let references = self.references(source);
            for link in references.links.iter().chain(&*references.embeds) {
                if let Target::Note(target) = self.target(link, Some(source))
                    && sources[target].last() != Some(&source)
                {
                    sources[target].push(source);
                }
            }
        }
        sources.into_iter().map(Arc::from).collect()
    }
}

/// The path that a file would have: with `.md`, unless it ends in what looks like an extension.
fn missing(mut path: String) -> Target {
    let is_extension = |text: &str| {
        text.chars().all(|c| c.is_ascii_alphanumeric()) && text.contains(|c: char| c.is_ascii_alphabetic())
    };
    if !path::split_extension(&path).is_some_and(|(_, extension)| is_extension(extension)) {
        path.push_str(".md");
    }
    Target::Path(path.into())
}
