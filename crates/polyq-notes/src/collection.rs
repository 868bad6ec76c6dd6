//! The collection, and the caches behind its answers.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use polyq_core::{Host, Metadata, Target};
use polyq_ir::text::nearest;
use polyq_ir::{Code, Data, Error, Result};

use crate::content::Content;
use crate::front_matter::FrontMatter;
use crate::links::doubts::Doubts;
use crate::links::mdbase::Names;
use crate::links::obsidian::Endings;
use crate::links::scan::{References, Scanner};
use crate::options::{Conventions, OpenOptions};
use crate::settings::Settings;
use crate::{location, path};

/// A collection of Markdown notes, numbered in path order.
///
/// It reads a file when first asked about it and keeps what it learns, so it shows each file as it
/// was at that moment. Threads may share it. Like a slice, it panics on a number that is not below
/// [`count`](Host::count).
#[derive(Debug)]
pub struct Notes {
    /// Where the files are, if there are files.
    pub(crate) root: Option<PathBuf>,
    pub(crate) is_obsidian_vault: bool,
    pub(crate) options: OpenOptions,
    pub(crate) settings: Settings,
    pub(crate) notes: Vec<Note>,
    pub(crate) attachments: Vec<Arc<str>>,
    pub(crate) skipped: Vec<Error>,
    pub(crate) names: OnceLock<Names>,
    pub(crate) endings: OnceLock<Endings>,
    pub(crate) doubts: Doubts,
    backlinks: OnceLock<Vec<Arc<[usize]>>>,
}

#[derive(Debug)]
pub(crate) struct Note {
    pub(crate) path: Arc<str>,
    storage: Storage,
    content: OnceLock<Content>,
    pub(crate) references: OnceLock<References>,
    metadata: OnceLock<Metadata>,
}

/// Where the text of a file is.
#[derive(Debug)]
pub(crate) enum Storage {
    Disk(PathBuf),
    Memory { text: String, written: SystemTime },
}

/// A note or an attachment, before the collection numbers them.
#[derive(Debug)]
pub(crate) struct File {
    pub(crate) path: String,
    pub(crate) storage: Storage,
    pub(crate) is_note: bool,
}

/// What a collection is made from.
pub(crate) struct Contents {
    pub(crate) root: Option<PathBuf>,
    pub(crate) is_obsidian_vault: bool,
    /// In any order. Of those with one path, a note counts before an attachment, and else the last.
    pub(crate) files: Vec<File>,
    pub(crate) settings: Settings,
    pub(crate) problems: Vec<Error>,
}

impl Notes {
    pub(crate) fn new(contents: Contents, options: OpenOptions) -> Self {
        let Contents { root, is_obsidian_vault, mut files, settings, problems: skipped } = contents;
        files.reverse();
        files.sort_by(|left, right| left.path.cmp(&right.path).then(right.is_note.cmp(&left.is_note)));
        files.dedup_by(|later, earlier| later.path == earlier.path);
        let (mut notes, mut attachments) = (Vec::with_capacity(files.len()), Vec::new());
        for File { path, storage, is_note } in files {
            if is_note || options.conventions == Conventions::Obsidian {
                let (references, metadata) = Default::default();
                let content = if is_note { OnceLock::new() } else { Content::default().into() };
                notes.push(Note { path: path.into(), storage, content, references, metadata });
            } else {
                attachments.push(path.into());
            }
        }
        let (names, endings, doubts, backlinks) = Default::default();
        Self {
            root,
            is_obsidian_vault,
            options,
            settings,
            notes,
            attachments,
            skipped,
            names,
            endings,
            doubts,
            backlinks,
        }
    }

    /// The note at `path` from the root.
    ///
    /// # Errors
    ///
    /// `io` if there is none, with the path that was probably meant.
    pub fn find(&self, path: &str) -> Result<usize> {
        let wanted = path::join("", &path::slashed(Path::new(path)));
        self.position(&wanted).ok_or_else(|| {
            let paths = || self.notes.iter().map(|note| &*note.path);
            let namesake = paths().find(|path| path::stem(path) == path::stem(&wanted));
            let meant = namesake.or_else(|| nearest(&wanted, paths()));
            Error::new(Code::Io, format!("there is no note `{path}`")).with_help(meant.map_or_else(
                || "give the note's path from the root of the collection".to_owned(),
                |meant| format!("did you mean `{meant}`?"),
            ))
        })
    }

    /// The notes that a path in the file system stands for: those under a folder, or one note.
    ///
    /// # Errors
    ///
    /// `io` if it does not exist, or lies outside the root.
    pub fn under(&self, path: &Path) -> Result<Range<usize>> {
        let inner = match &self.root {
            Some(root) => path::slashed(&location::relative(&location::canonical(root)?, path)?),
            None => path::join("", &path::slashed(path)),
        };
        if let Some(note) = self.position(&inner) {
            return Ok(note..note + 1);
        }
        let folder = if inner.is_empty() { inner } else { inner + "/" };
        let first = self.notes.partition_point(|note| *note.path < *folder);
        Ok(first..first + self.notes[first..].partition_point(|note| note.path.starts_with(&folder)))
    }

    /// The note's file, starting with the root as it was given. A note made from text has none.
    pub fn file_path(&self, note: usize) -> Option<&Path> {
        match &self.notes[note].storage {
            Storage::Disk(file) => Some(file),
            Storage::Memory { .. } => None,
        }
    }

    /// What is wrong with a note, which this reads if need be. Unreadable front matter is a
    /// [warning](Error::is_warning), and reads as `{}`. An unreadable file is an error, and reads as
    /// an empty note.
    pub fn problem(&self, note: usize) -> Option<&Error> {
        self.content(note).front_matter.problem.as_ref()
    }

    /// Each [problem](Self::problem) of the notes that have been read so far, with its note.
    pub fn problems(&self) -> impl Iterator<Item = (usize, &Error)> {
        self.notes
            .iter()
            .enumerate()
            .filter_map(|(number, note)| Some((number, note.content.get()?.front_matter.problem.as_ref()?)))
    }

    /// Warnings about the note's front matter, for whoever prints `printed`: the numbers in it that
    /// were written with leading zeros, and the values in it that had a YAML tag.
    pub fn printing_warnings(&self, note: usize, printed: &Data) -> Vec<Error> {
        let FrontMatter { data, losses: Some(losses), .. } = &self.content(note).front_matter else {
            return Vec::new();
        };
        let file = self.file_path(note).unwrap_or(Path::new(&*self.notes[note].path)).to_string_lossy();
        let warnings = losses.warnings(data, printed, &self.options.limits);
        warnings.into_iter().map(|warning| warning.in_file(&file)).collect()
    }

    /// What opening left out: an error for each unreadable folder, and a warning for each symbolic
    /// link out of the root and for an unreadable `mdbase.yaml`.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    /// Warnings about the links that have been resolved so far.
    pub fn link_warnings(&self) -> Vec<Error> {
        self.doubts.warnings()
    }

    /// The root folder as it was given. A collection made from texts has none.
    pub fn root(&self) -> Option<&Path> {
        self.root.as_deref()
    }

    /// The note at exactly this path from the root. [`find`](Self::find) is for paths that people type.
    pub fn position(&self, path: &str) -> Option<usize> {
        self.notes.binary_search_by(|note| (*note.path).cmp(path)).ok()
    }

    pub(crate) fn content(&self, note: usize) -> &Content {
        let Note { path, storage, content, .. } = &self.notes[note];
        content.get_or_init(|| match storage {
            Storage::Disk(file) => Content::read(file, &self.options),
            Storage::Memory { text, .. } => Content::parse(text, Path::new(&**path), &self.options),
        })
    }

    pub(crate) fn references(&self, note: usize) -> &References {
        self.notes[note].references.get_or_init(|| {
            let content = self.content(note);
            Scanner::new(self.folder_of(Some(note)), self.options.conventions, self.is_obsidian_vault)
                .scan(&content.front_matter.data, &content.body)
        })
    }
}

impl Host for Notes {
    fn count(&self) -> usize {
        self.notes.len()
    }

    fn path(&self, note: usize) -> Arc<str> {
        self.notes[note].path.clone()
    }

    fn front_matter(&self, note: usize) -> Data {
        self.content(note).front_matter.data.clone()
    }

    fn resolve(&self, link: &str, from: Option<usize>) -> Target {
        self.target(link, from)
    }

    fn body(&self, note: usize) -> Arc<str> {
        self.content(note).body.clone()
    }

    fn metadata(&self, note: usize) -> Metadata {
        *self.notes[note].metadata.get_or_init(|| self.notes[note].storage.metadata())
    }

    fn links(&self, note: usize) -> Arc<[Arc<str>]> {
        self.references(note).links.clone()
    }

    fn embeds(&self, note: usize) -> Arc<[Arc<str>]> {
        self.references(note).embeds.clone()
    }

    fn tags(&self, note: usize) -> Arc<[Arc<str>]> {
        self.references(note).tags.clone()
    }

    fn backlinks(&self, note: usize) -> Arc<[usize]> {
        self.backlinks.get_or_init(|| self.index_backlinks())[note].clone()
    }
}

impl Storage {
    fn metadata(&self) -> Metadata {
        let mut known = Metadata::default();
        (known.size, known.created, known.modified) = match self {
            Self::Memory { text, written } => (Some(text.len() as u64), Some(*written), Some(*written)),
            Self::Disk(file) => {
                let Ok(file) = file.metadata() else { return known };
                // Not every file system records when a file was created.
                (Some(file.len()), file.created().or_else(|_| file.modified()).ok(), file.modified().ok())
            }
        };
        known
    }
}
