//! The collection, and the caches behind its answers.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use polyq_core::{Host, Metadata, Target};
use polyq_ir::text::nearest;
use polyq_ir::{Code, Data, Error, Result};

use crate::content::Content;
use crate::resolve::Names;
use crate::scan::{References, scan};
use crate::settings::Settings;
use crate::{OpenOptions, open, path};

/// A collection of Markdown notes, numbered in path order.
///
/// It reads a file when first asked about it and keeps what it learns, so it shows each file as it
/// was at that moment. Threads may share it. Like a slice, it panics on a number that is not below
/// [`count`](Host::count).
#[derive(Debug)]
pub struct Notes {
    /// Where the files are, if there are files.
    pub(crate) root: Option<PathBuf>,
    pub(crate) options: OpenOptions,
    pub(crate) settings: Settings,
    pub(crate) notes: Vec<Note>,
    pub(crate) attachments: Vec<Arc<str>>,
    pub(crate) skipped: Vec<Error>,
    pub(crate) names: OnceLock<Names>,
    backlinks: OnceLock<Vec<Arc<[usize]>>>,
}

#[derive(Debug)]
pub(crate) struct Note {
    pub(crate) path: Arc<str>,
    source: Source,
    content: OnceLock<Content>,
    references: OnceLock<References>,
    metadata: OnceLock<Metadata>,
}

#[derive(Debug)]
pub(crate) enum Source {
    File(PathBuf),
    Text { text: String, written: SystemTime },
}

impl Notes {
    /// Of files with one path, the last counts. `options.include` must be sorted.
    pub(crate) fn new(mut files: Vec<(String, Source)>, settings: Settings, options: OpenOptions) -> Self {
        files.reverse();
        files.sort_by(|(left, _), (right, _)| left.cmp(right));
        files.dedup_by(|(later, _), (earlier, _)| later == earlier);
        let (mut notes, mut attachments) = (Vec::with_capacity(files.len()), Vec::new());
        for (path, source) in files {
            let named = matches!(&source, Source::File(file) if options.include.binary_search(file).is_ok());
            if named || settings.is_note(&path) {
                let (content, references, metadata) = Default::default();
                notes.push(Note { path: path.into(), source, content, references, metadata });
            } else {
                attachments.push(path.into());
            }
        }
        let (root, skipped, names, backlinks) = Default::default();
        Self { root, options, settings, notes, attachments, skipped, names, backlinks }
    }

    /// The note at `path` from the root.
    ///
    /// # Errors
    ///
    /// `io` if there is none, with the path that was probably meant.
    pub fn find(&self, path: &str) -> Result<usize> {
        let wanted = path::join("", &crate::walk::slashed(Path::new(path)));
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
            Some(root) => open::relative(root, path)?,
            None => path::join("", &crate::walk::slashed(path)),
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
        match &self.notes[note].source {
            Source::File(file) => Some(file),
            Source::Text { .. } => None,
        }
    }

    /// What is wrong with a note, which this reads if need be. Unreadable front matter is a
    /// [warning](Error::is_warning), and reads as `{}`. An unreadable file is an error, and reads as
    /// an empty note.
    pub fn problem(&self, note: usize) -> Option<&Error> {
        self.content(note).problem.as_ref()
    }

    /// Each [problem](Self::problem) of the notes that have been read so far, with its note.
    pub fn problems(&self) -> impl Iterator<Item = (usize, &Error)> {
        self.notes
            .iter()
            .enumerate()
            .filter_map(|(number, note)| Some((number, note.content.get()?.problem.as_ref()?)))
    }

    /// What opening left out: an error for each unreadable folder, and a warning for each symbolic
    /// link out of the root and for an unreadable `mdbase.yaml`.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    pub(crate) fn position(&self, path: &str) -> Option<usize> {
        self.notes.binary_search_by(|note| (*note.path).cmp(path)).ok()
    }

    pub(crate) fn content(&self, note: usize) -> &Content {
        let Note { path, source, content, .. } = &self.notes[note];
        content.get_or_init(|| match source {
            Source::File(file) => Content::read(file, &self.options),
            Source::Text { text, .. } => Content::parse(text, Path::new(&**path), &self.options),
        })
    }

    pub(crate) fn references(&self, note: usize) -> &References {
        self.notes[note].references.get_or_init(|| {
            let content = self.content(note);
            scan(&content.front_matter, &content.body, path::split(&self.notes[note].path).0)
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
        self.content(note).front_matter.clone()
    }

    fn resolve(&self, link: &str, from: Option<usize>) -> Target {
        self.target(link, from)
    }

    fn body(&self, note: usize) -> Arc<str> {
        self.content(note).body.clone()
    }

    fn metadata(&self, note: usize) -> Metadata {
        *self.notes[note].metadata.get_or_init(|| self.notes[note].source.metadata())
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

impl Source {
    fn metadata(&self) -> Metadata {
        let mut known = Metadata::default();
        (known.size, known.created, known.modified) = match self {
            Self::Text { text, written } => (Some(text.len() as u64), Some(*written), Some(*written)),
            Self::File(file) => {
                let Ok(file) = file.metadata() else { return known };
                // Not every file system records when a file was created.
                (Some(file.len()), file.created().or_else(|_| file.modified()).ok(), file.modified().ok())
            }
        };
        known
    }
}
