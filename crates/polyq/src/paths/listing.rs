//! Turns paths into documents and notes.
//!
//! It takes two passes. The first walks the paths and gathers the files of each collection. The second
//! opens each collection once, and replaces each note's path by its number.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyq_formats::Format;
use polyq_ir::{Code, Error, Result};
use polyq_notes::internal::{Entry, EntryKind, Folder, slashed};
use polyq_notes::{Conventions, Notes, OpenOptions, is_vault, root_of};

use super::builder::Paths;
use super::listed::{Listed, STANDARD_INPUT};
use crate::Query;

/// What the first pass finds.
enum Found {
    Listed(Listed),
    /// A note: the index of its root, and its path from there.
    Note(usize, String),
}

/// What a file in a folder is to the search.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Document,
    Note,
    /// A record under Obsidian's conventions, if it lies among notes.
    Attachment,
}

struct Listing<'p> {
    paths: &'p Paths,
    options: OpenOptions,
    roots: Vec<Root>,
    found: Vec<Found>,
}

struct Root {
    path: PathBuf,
    folder: Folder,
    has_notes: bool,
}

impl Paths {
    /// What the paths stand for, in order. With `gather_notes`, the notes of a collection make one
    /// stream even where other files lie between them.
    ///
    /// An error is a misuse, such as a `this` that names no note. Bad input is a [`Listed::Problem`].
    pub(crate) fn list(&self, query: &Query, gather_notes: bool) -> Result<Vec<Listed>> {
        let mut listing =
            Listing { paths: self, options: self.open_options(query), roots: Vec::new(), found: Vec::new() };
        for path in &self.paths {
            if let Err(problem) = listing.add(path) {
                listing.found.push(Found::Listed(Listed::Problem(problem)));
            }
        }
        let mut listed = listing.number_notes(gather_notes);
        if let Some(this) = &self.this {
            set_this(&mut listed, this)?;
        }
        Ok(listed)
    }

    fn open_options(&self, query: &Query) -> OpenOptions {
        let mut options = OpenOptions::default();
        options.limits = query.options().settings.limits;
        options.encoding = self.read_options.encoding;
        options.hidden = self.hidden;
        options.no_ignore = self.no_ignore;
        if query.dialect().is_some_and(|dialect| dialect.name() == "bases") {
            options.conventions = Conventions::Obsidian;
        }
        options
    }
}

impl Listing<'_> {
    fn format(&self) -> Option<Format> {
        self.paths.read_options.format
    }

    fn lists_attachments(&self) -> bool {
        self.options.conventions == Conventions::Obsidian && self.format().is_none()
    }

    fn add(&mut self, path: &Path) -> Result<()> {
        let format = self.format().or_else(|| Format::from_path(path));
        let is_note = format == Some(Format::Markdown);
        let listed = if path == Path::new("-") {
            if is_note { self.piped_note()? } else { Listed::Document(None) }
        } else if path.is_dir() {
            return self.add_folder(path);
        } else if (is_note && path.exists()) || (format.is_none() && self.is_attachment(path)) {
            return self.add_note(path, is_note);
        } else {
            Listed::Document(Some(path.to_owned()))
        };
        self.found.push(Found::Listed(listed));
        Ok(())
    }

    fn is_attachment(&self, file: &Path) -> bool {
        self.lists_attachments() && file.is_file() && is_vault(&root_of(file))
    }

    fn piped_note(&self) -> Result<Listed> {
        let read = || {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            let text = polyq_formats::decode(&bytes, self.options.encoding)?;
            Ok(Notes::from_texts_with([("stdin.md", text)], &self.options))
        };
        let collection = read().map_err(|error: Error| error.in_file(STANDARD_INPUT))?;
        Ok(Listed::Notes { collection: Arc::new(collection), members: vec![0], this: None })
    }

    /// The index of the root that `path` has, which is opened on first use.
    fn root_of(&mut self, path: &Path) -> Result<usize> {
        let path = self.paths.root.clone().unwrap_or_else(|| root_of(path));
        if let Some(index) = self.roots.iter().position(|root| root.path == path) {
            return Ok(index);
        }
        self.roots.push(Root { folder: Folder::open(&path, &self.options)?, path, has_notes: false });
        Ok(self.roots.len() - 1)
    }

    fn add_note(&mut self, file: &Path, is_markdown: bool) -> Result<()> {
        let index = self.root_of(file)?;
        let root = &mut self.roots[index];
        let inner = root.folder.locate(file)?;
        root.folder.add_file(&inner, is_markdown);
        root.has_notes = true;
        self.found.push(Found::Note(index, slashed(&inner)));
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let index = self.root_of(folder)?;
        let entries = self.roots[index].folder.walk(folder);
        let only_notes = self.format().is_none() && is_vault(folder);
        let role = |entry| self.role(entry, folder, &self.roots[index].folder, only_notes);
        let roles: Vec<_> = entries.iter().map(role).collect();

        let has_notes =
            roles.contains(&Some(Role::Note)) || (only_notes && roles.contains(&Some(Role::Attachment)));
        let (root, found_before) = (&mut self.roots[index], self.found.len());
        let mut from_root = PathBuf::new();
        if has_notes {
            root.folder.add_entries(folder, &entries)?;
            root.has_notes = true;
            from_root = root.folder.locate(folder)?;
        }
        for (entry, role) in entries.into_iter().zip(roles) {
            self.found.push(match (role, entry.problem()) {
                (None, _) => continue,
                (Some(Role::Attachment), _) if !has_notes => continue,
                // Only notes are kept within their root.
                (Some(Role::Document), _) if is_file(&entry) => {
                    Found::Listed(Listed::Document(Some(entry.path)))
                }
                (_, Some(problem)) => Found::Listed(Listed::Problem(problem)),
                (Some(role), None) => {
                    let inner = from_root.join(within(&entry, folder));
                    if role == Role::Note && !root.folder.is_note(&inner) {
                        root.folder.add_file(&inner, true);
                    }
                    Found::Note(index, slashed(&inner))
                }
            });
        }
        if self.found.len() == found_before { Err(nothing_to_search(folder, only_notes)) } else { Ok(()) }
    }

    /// `None` if the search leaves the entry out. A folder that is missed counts as a document.
    fn role(&self, entry: &Entry, folder: &Path, root: &Folder, only_notes: bool) -> Option<Role> {
        let globs = &self.paths.globs;
        let inner = if globs.is_empty() { &entry.path } else { within(entry, folder) };
        if !is_file(entry) {
            return (!globs.exclude(inner, true)).then_some(Role::Document);
        }
        if !globs.admit(inner) {
            return None;
        }
        let own = Format::from_path(inner).filter(|&format| format != Format::Markdown);
        let own = if root.is_note(inner) { Some(Format::Markdown) } else { own };
        let format = match self.format() {
            Some(asked) => {
                Some(asked).filter(|&asked| own.is_some_and(|own| reads(asked, own)) || globs.name(inner))
            }
            None => own.filter(|&own| own == Format::Markdown || !only_notes),
        };
        match format {
            Some(Format::Markdown) => Some(Role::Note),
            Some(_) => Some(Role::Document),
            None => self.lists_attachments().then_some(Role::Attachment),
        }
    }

    fn number_notes(self, gather_notes: bool) -> Vec<Listed> {
        let mut listed = Vec::with_capacity(self.found.len());
        let mut collections = Vec::new();
        for root in self.roots {
            let opened = root.has_notes.then(|| root.folder.into_notes());
            let opened =
                opened.and_then(|opened| opened.map_err(|error| listed.push(Listed::Problem(error))).ok());
            listed.extend(opened.iter().flat_map(Notes::skipped).cloned().map(Listed::Problem));
            collections.push(opened.map(Arc::new));
        }
        // For each collection, where in `listed` its latest stream is.
        let mut streams = vec![None; collections.len()];
        for found in self.found {
            let (index, path) = match found {
                Found::Note(index, path) => (index, path),
                Found::Listed(item) => {
                    listed.push(item);
                    continue;
                }
            };
            let Some(collection) = &collections[index] else { continue };
            let Some(note) = collection.position(&path) else { continue };
            let stream = streams[index].filter(|&at| gather_notes || at + 1 == listed.len());
            if let Some(Listed::Notes { members, .. }) = stream.map(|at: usize| &mut listed[at]) {
                members.push(note);
            } else {
                streams[index] = Some(listed.len());
                listed.push(Listed::Notes {
                    collection: collection.clone(),
                    members: vec![note],
                    this: None,
                });
            }
        }
        // Paths may overlap, and a root is walked besides the folders in it.
        let mut seen = HashSet::new();
        listed.retain(|item| {
            if let Listed::Problem(problem) = item { seen.insert(problem.to_string()) } else { true }
        });
        listed
    }
}

fn is_file(entry: &Entry) -> bool {
    matches!(entry.kind, EntryKind::File | EntryKind::FileOutside)
}

fn within<'e>(entry: &'e Entry, folder: &Path) -> &'e Path {
    entry.path.strip_prefix(folder).unwrap_or(&entry.path)
}

/// Whether asking a folder for one format takes in the files whose extension names another.
fn reads(asked: Format, own: Format) -> bool {
    asked == own
}

fn nothing_to_search(folder: &Path, only_notes: bool) -> Error {
    let help = if only_notes {
        "a vault stands for its notes alone, unless `--format` names other files"
    } else {
        "files of unknown formats are left out, unless `--glob` and `--format` name them; \
         `--hidden` and `--no-ignore` take in hidden and git-ignored ones"
    };
    let warning = Error::new(Code::Suspicious, "this folder has no file to search");
    warning.with_help(help).in_file(folder.to_string_lossy())
}

fn set_this(listed: &mut [Listed], path: &str) -> Result<()> {
    if listed.iter().all(|item| matches!(item, Listed::Document(_))) {
        return Err(Error::new(Code::InvalidValue, "`--this` names a note, but no notes are searched")
            .with_help("give a folder of notes, or a note"));
    }
    for item in listed {
        if let Listed::Notes { collection, this, .. } = item {
            *this = Some(collection.find(path)?);
        }
    }
    Ok(())
}
