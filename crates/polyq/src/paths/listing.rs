//! Turns paths into documents and notes. This is the first pass, which walks the paths and gathers the
//! files of each collection.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyq_formats::Format;
use polyq_formats::plumbing::to_text;
use polyq_ir::{Code, Error, Result};
use polyq_notes::internal::{Folder, slashed};
use polyq_notes::{Conventions, Notes, OpenOptions, is_vault, root_of};

use super::builder::Paths;
use super::listed::{Listed, STANDARD_INPUT};
use super::numbering::{Unnumbered, number_notes};
use super::selection::{Role, Selection, is_file, within};
use crate::{Dialect, Options, Query};

struct Lister<'p> {
    paths: &'p Paths,
    options: OpenOptions,
    roots: Vec<Root>,
    found: Vec<Unnumbered>,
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
        self.list_with(self.open_options(query.dialect(), query.options()), gather_notes)
    }

    pub(crate) fn list_with(&self, options: OpenOptions, gather_notes: bool) -> Result<Vec<Listed>> {
        let mut lister = Lister { paths: self, options, roots: Vec::new(), found: Vec::new() };
        for path in &self.paths {
            if let Err(problem) = lister.add(path) {
                lister.found.push(Unnumbered::Listed(Listed::Problem(problem)));
            }
        }
        let roots = lister.roots.into_iter().map(|root| root.has_notes.then_some(root.folder));
        let mut listed = number_notes(lister.found, roots, gather_notes);
        if let Some(this) = &self.this {
            set_this(&mut listed, this)?;
        }
        Ok(listed)
    }

    pub(crate) fn open_options(&self, dialect: Option<Dialect>, options: &Options) -> OpenOptions {
        let limits = options.settings.limits;
        let mut options = OpenOptions::default();
        options.limits = limits;
        options.encoding = self.read_options.encoding;
        options.yaml_tags = self.read_options.yaml_tags;
        options.hidden = self.hidden;
        options.no_ignore = self.no_ignore;
        if dialect == Some(Dialect::Bases) {
            options.conventions = Conventions::Obsidian;
        }
        options
    }
}

impl Lister<'_> {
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
        self.found.push(Unnumbered::Listed(listed));
        Ok(())
    }

    fn is_attachment(&self, file: &Path) -> bool {
        self.lists_attachments() && file.is_file() && is_vault(&root_of(file))
    }

    fn piped_note(&self) -> Result<Listed> {
        let read = || {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            let text = to_text(&bytes, &self.paths.read_options, &self.options.limits)?;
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
        self.found.push(Unnumbered::Note(index, slashed(&inner)));
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let index = self.root_of(folder)?;
        let entries = self.roots[index].folder.walk(folder);
        let reads_logs = self.paths.read_options.skip_text && !self.paths.globs.is_empty();
        let only_notes = self.format().is_none() && (self.paths.only_notes || is_vault(folder));
        let selection = Selection {
            folder,
            root: &self.roots[index].folder,
            globs: &self.paths.globs,
            format: self.format().or(reads_logs.then_some(Format::JsonLines)),
            takes_documents: !only_notes,
            takes_attachments: self.lists_attachments(),
        };
        let roles: Vec<_> = entries.iter().map(|entry| selection.role(entry)).collect();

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
                    Unnumbered::Listed(Listed::Document(Some(entry.path)))
                }
                (_, Some(problem)) => Unnumbered::Listed(Listed::Problem(problem)),
                (Some(role), None) => {
                    let inner = from_root.join(within(&entry, folder));
                    if role == Role::Note && !root.folder.is_note(&inner) {
                        root.folder.add_file(&inner, true);
                    }
                    Unnumbered::Note(index, slashed(&inner))
                }
            });
        }
        if self.found.len() == found_before { Err(nothing_to_search(folder, only_notes)) } else { Ok(()) }
    }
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
            // A shell completes a path from the current folder, not from the root.
            let on_disk = || {
                collection
                    .under(Path::new(path))
                    .ok()
                    .filter(|notes| notes.len() == 1 && Path::new(path).is_file())
            };
            *this =
                Some(collection.find(path).or_else(|error| on_disk().map(|notes| notes.start).ok_or(error))?);
        }
    }
    Ok(())
}
