//! How a collection is read.

use std::path::PathBuf;

use polyq_formats::{Encoding, ReadOptions};
use polyq_ir::Limits;

/// How [`Notes::open_with`](crate::Notes::open_with) reads a folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The limits on front matter.
    pub limits: Limits,
    /// The encoding of files without a byte-order mark. Default: UTF-8.
    pub encoding: Option<Encoding>,
    /// Files and folders inside the root that belong to the collection even if they are hidden,
    /// ignored or excluded. A file here is a note, whatever its extension.
    pub include: Vec<PathBuf>,
    /// Whether files and folders whose names start with `.` belong to the collection.
    pub hidden: bool,
    /// Whether git-ignored files belong to the collection. In a vault they always do.
    pub no_ignore: bool,
    /// Whose rules links and tags follow.
    pub conventions: Conventions,
    /// Whether YAML's `!Ref x` in front matter reads as `{"Ref": "x"}`, instead of `"x"`.
    pub yaml_tags: bool,
}

impl OpenOptions {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.encoding, options.yaml_tags) = (self.encoding, self.yaml_tags);
        options
    }
}

/// Whose rules a collection follows for links, tags and attachments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conventions {
    /// mdbase's, which every dialect but `bases` expects. Names are compared exactly.
    #[default]
    Mdbase,
    /// Obsidian's, which the `bases` dialect expects. Links ignore case and may give part of a path,
    /// and attachments are numbered among the notes.
    Obsidian,
}
