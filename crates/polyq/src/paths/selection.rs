//! Which files of a folder a search takes, and as what.

use std::path::Path;

use polyq_formats::Format;
use polyq_notes::internal::{Entry, EntryKind, Folder, Globs};

/// What a file in a folder is to the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Document,
    Note,
    /// A record under Obsidian's conventions, if it lies among notes.
    Attachment,
}

/// The rules for one folder.
pub(super) struct Selection<'a> {
    pub(super) folder: &'a Path,
    pub(super) root: &'a Folder,
    pub(super) globs: &'a Globs,
    pub(super) format: Option<Format>,
    pub(super) takes_documents: bool,
    pub(super) takes_attachments: bool,
}

impl Selection<'_> {
    /// `None` if the search leaves the entry out. A folder that could not be entered counts as a
    /// document, so that it is reported.
    pub(super) fn role(&self, entry: &Entry) -> Option<Role> {
        // Without globs only the extension matters, and cutting 20,000 paths takes a while.
        let inner = if self.globs.is_empty() { &entry.path } else { within(entry, self.folder) };
        if !is_file(entry) {
            return (!self.globs.exclude(inner, true)).then_some(Role::Document);
        }
        if !self.globs.admit(inner) {
            return None;
        }
        let document = || Format::from_path(inner).filter(|&format| format != Format::Markdown);
        let own = if self.root.is_note(inner) { Some(Format::Markdown) } else { document() };
        let format = match self.format {
            Some(asked) => {
                (own.is_some_and(|own| reads(asked, own)) || self.globs.name(inner)).then_some(asked)
            }
            None => own.filter(|&own| own == Format::Markdown || self.takes_documents),
        };
        match format {
            Some(Format::Markdown) => Some(Role::Note),
            Some(_) => Some(Role::Document),
            None => self.takes_attachments.then_some(Role::Attachment),
        }
    }
}

pub(super) fn is_file(entry: &Entry) -> bool {
    matches!(entry.kind, EntryKind::File | EntryKind::FileOutside)
}

pub(super) fn within<'e>(entry: &'e Entry, folder: &Path) -> &'e Path {
    entry.path.strip_prefix(folder).unwrap_or(&entry.path)
}

/// Whether asking a folder for one format takes in the files whose extension names another.
fn reads(asked: Format, own: Format) -> bool {
    use Format::{Json, Json5, Jsonc, Yaml, Yaml11};
    asked == own || matches!((asked, own), (Jsonc, Json) | (Json5, Json | Jsonc) | (Yaml11, Yaml))
}
