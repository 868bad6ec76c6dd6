//! From a link to the file of the collection that it names, and back.

use std::sync::Arc;

use polyq_core::Target;

use crate::collection::Notes;
use crate::links::mdbase::{self, Address, Names};
use crate::links::obsidian::{self, Endings};
use crate::links::syntax::{Link, literal_paths};
use crate::options::Conventions;
use crate::{parallel, path};

impl Notes {
    pub(crate) fn target(&self, link: &str, from: Option<usize>) -> Target {
        if let Some(target) = literal_paths(link).find_map(|path| self.file(path)) {
            return target;
        }
        match self.options.conventions {
            Conventions::Mdbase => self.mdbase_target(link, from),
            Conventions::Obsidian => self.obsidian_target(link, from),
        }
    }

    fn mdbase_target(&self, text: &str, from: Option<usize>) -> Target {
        let (link, folder) = (Link::parse(text), self.folder_of(from));
        let (found, path) = match Address::of(&link, folder) {
            Address::Name(name) => (self.named(name, folder), path::join(folder, name)),
            Address::Path(path) if path::escapes(&path) => return Target::Outside,
            Address::Path(path) => {
                let spelt = mdbase::spellings(&path, &self.settings).find_map(|path| self.file(&path));
                (spelt.or_else(|| self.file(&path)), path)
            }
            Address::Here => return from.map_or(Target::Outside, Target::Note),
            Address::Url => return Target::Outside,
        };
        found.unwrap_or_else(|| {
            self.compare_with_obsidian(text, from);
            Target::Path(mdbase::path_of_missing(path))
        })
    }

    fn named(&self, name: &str, folder: &str) -> Option<Target> {
        let names = self.names.get_or_init(|| {
            parallel::for_each(self.notes.len(), |note| _ = self.content(note));
            let front_matters = (0..self.notes.len()).map(|note| &self.content(note).front_matter.data);
            Names::new(front_matters, self.paths(), &self.settings)
        });
        match *names.with_id(name) {
            [] => mdbase::spellings(name, &self.settings).find_map(|name| {
                let nearest_root = names.nearest_root(&name)?;
                self.file(&path::join(folder, &name)).or_else(|| self.file(nearest_root))
            }),
            [note] => Some(Target::Note(note)),
            [first, second, ..] => {
                self.doubts.shared_id(name, [&self.notes[first].path, &self.notes[second].path]);
                None
            }
        }
    }

    /// Records a link that names nothing by mdbase's rules, if it would name a file in Obsidian.
    fn compare_with_obsidian(&self, link: &str, from: Option<usize>) {
        if !self.is_obsidian_vault {
            return;
        }
        let written = from.and_then(|note| self.notes[note].references.get()?.as_written.get(link));
        if let Some(link) = obsidian::as_wikilink(Link::parse(written.map_or(link, |written| written)))
            && let Some(file) = self.endings().find(link.file(), self.folder_of(from))
        {
            self.doubts.obsidian_link(link.file(), file);
        }
    }

    fn obsidian_target(&self, link: &str, from: Option<usize>) -> Target {
        let Some(link) = obsidian::as_wikilink(Link::parse(link)) else { return Target::Outside };
        let (written, folder) = (link.file(), self.folder_of(from));
        if written.is_empty() {
            return from.map_or(Target::Outside, Target::Note);
        }
        // Links to a missing file are equal when their texts are.
        let found = self.endings().find(written, folder).and_then(|path| self.file(path));
        found.unwrap_or_else(|| Target::Path(written.into()))
    }

    fn endings(&self) -> &Endings {
        self.endings.get_or_init(|| Endings::new(self.paths()))
    }

    fn paths(&self) -> impl Iterator<Item = &Arc<str>> {
        self.notes.iter().map(|note| &note.path).chain(&self.attachments)
    }

    pub(crate) fn folder_of(&self, note: Option<usize>) -> &str {
        note.map_or("", |note| path::split(&self.notes[note].path).0)
    }

    fn file(&self, path: &str) -> Option<Target> {
        let attachment = || self.attachments.binary_search_by(|known| (**known).cmp(path)).ok();
        self.position(path)
            .map(Target::Note)
            .or_else(|| Some(Target::Path(self.attachments[attachment()?].clone())))
    }

    pub(crate) fn index_backlinks(&self) -> Vec<Arc<[usize]>> {
        // Resolving a link may need the names of all notes, so all are read first.
        parallel::for_each(self.notes.len(), |note| _ = self.references(note));
        let targets = parallel::map(self.notes.len(), |source| self.linked_notes(source));
        let mut sources = vec![Vec::new(); self.notes.len()];
        for (source, targets) in targets.into_iter().enumerate() {
            for target in targets {
                if sources[target].last() != Some(&source) {
                    sources[target].push(source);
                }
            }
        }
        sources.into_iter().map(Arc::from).collect()
    }

    /// The notes that `source` links to or embeds, each as often as it does.
    fn linked_notes(&self, source: usize) -> Vec<usize> {
        let references = self.references(source);
        let links = references.links.iter().chain(&*references.embeds);
        let targets = links.map(|link| self.target(link, Some(source)));
        targets.filter_map(|target| if let Target::Note(note) = target { Some(note) } else { None }).collect()
    }
}
