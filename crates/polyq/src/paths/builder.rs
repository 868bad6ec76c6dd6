//! The paths to search, and the choices that decide what they stand for.

use std::path::{Path, PathBuf};

use polyq_formats::ReadOptions;
use polyq_ir::Result;
use polyq_notes::internal::{Globs, collection_holding};

/// Files, folders and Markdown notes to search.
///
/// A folder stands for the files of known formats under it, in path order, without hidden and
/// git-ignored ones. A vault (a folder with `.obsidian` or `mdbase.yaml`) stands for its notes.
///
/// ```
/// use polyq::Paths;
///
/// let paths = Paths::new(["config", "extra.json"]).glob("!templates/")?.hidden(true);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paths {
    pub(super) paths: Vec<PathBuf>,
    pub(super) read_options: ReadOptions,
    pub(super) globs: Globs,
    pub(super) hidden: bool,
    pub(super) no_ignore: bool,
    pub(super) root: Option<PathBuf>,
    pub(super) this: Option<String>,
    /// Whether every folder stands for its notes alone, as a vault does.
    pub(super) only_notes: bool,
}

impl Paths {
    /// These files and folders, in this order. `-` is standard input.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self {
            paths: paths.into_iter().map(|path| path.as_ref().to_owned()).collect(),
            read_options: ReadOptions::default(),
            globs: Globs::default(),
            hidden: false,
            no_ignore: false,
            root: None,
            this: None,
            only_notes: false,
        }
    }

    /// Says how to read each file. With a format, a folder stands only for the files of that format,
    /// and for those that a [glob](Self::glob) names.
    #[must_use]
    pub fn read_as(self, read_options: ReadOptions) -> Self {
        Self { read_options, ..self }
    }

    /// Narrows each folder to what `pattern` matches, or after `!` to what it does not match.
    ///
    /// A pattern matches the name or the path of a file, or of a folder and so all that is in it. One
    /// that ends in `/` matches only folders. Of several patterns without `!`, any will do.
    ///
    /// # Errors
    ///
    /// `invalid-value` if it is malformed.
    pub fn glob(mut self, pattern: &str) -> Result<Self> {
        self.globs.add(pattern)?;
        Ok(self)
    }

    /// Whether a folder also stands for files and folders whose names start with `.`.
    #[must_use]
    pub fn hidden(self, hidden: bool) -> Self {
        Self { hidden, ..self }
    }

    /// Whether a folder also stands for git-ignored files, as a vault always does.
    #[must_use]
    pub fn no_ignore(self, no_ignore: bool) -> Self {
        Self { no_ignore, ..self }
    }

    /// The folder that the links of notes resolve in. By default that is each folder itself, and for a
    /// single note the vault that holds it.
    #[must_use]
    pub fn root(self, folder: impl Into<PathBuf>) -> Self {
        Self { root: Some(folder.into()), ..self }
    }

    /// The note that `this` is, as a path from the root, or else as a path of its file.
    #[must_use]
    pub fn this(self, path: impl Into<String>) -> Self {
        Self { this: Some(path.into()), ..self }
    }

    /// The same paths as parts of one collection, and its root: by default the vault that holds the first.
    pub(crate) fn as_one_collection(&self) -> (Self, PathBuf) {
        let first = self.paths.first().map_or(Path::new("."), PathBuf::as_path);
        let root = self.root.clone().unwrap_or_else(|| collection_holding(first));
        (Self { root: Some(root.clone()), only_notes: true, ..self.clone() }, root)
    }

    pub(crate) fn read_options(&self) -> &ReadOptions {
        &self.read_options
    }
}
