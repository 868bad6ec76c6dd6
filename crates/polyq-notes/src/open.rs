//! Making a collection from a folder, or from texts.

use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use polyq_formats::{Encoding, yaml_to_data};
use polyq_ir::{Code, Data, Error, Limits, Result};

use crate::collection::Source;
use crate::settings::{self, Settings};
use crate::walk::{slashed, walk_within};
use crate::{Notes, content, path};

/// How [`Notes::open_with`] reads a folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The limits on front matter.
    pub limits: Limits,
    /// The encoding of files without a byte-order mark. Default: UTF-8.
    pub encoding: Option<Encoding>,
    /// Files and folders inside the root that belong to the collection even if they are hidden or
    /// ignored. A file here is a note, whatever its extension.
    pub include: Vec<PathBuf>,
}

/// Whether `folder` is the root of a vault: it has `.obsidian` or `mdbase.yaml`.
pub fn is_vault(folder: &Path) -> bool {
    [".obsidian", settings::FILE].iter().any(|marker| folder.join(marker).exists())
}

/// The root of the collection that `path` stands in: a folder itself; for a note, the nearest
/// [vault](is_vault) above it, or else its own folder.
///
/// ```
/// use std::path::Path;
///
/// assert_eq!(polyq_notes::root_of(Path::new("src")), Path::new("src"));
/// assert_eq!(polyq_notes::root_of(Path::new("src/note.md")), Path::new("src"));
/// ```
pub fn root_of(path: &Path) -> PathBuf {
    if path.is_dir() {
        return path.to_owned();
    }
    let own = folder_of(path);
    let real = own.canonicalize().unwrap_or_default();
    let Some(vault) = real.ancestors().find(|folder| is_vault(folder)) else { return own.to_owned() };
    // Messages name files from the root, so keep the caller's spelling of it where there is one.
    let spelt =
        own.ancestors().map(or_here).find(|folder| folder.canonicalize().is_ok_and(|real| real == vault));
    spelt.unwrap_or(vault).to_owned()
}

impl Notes {
    /// The notes under `root`, as [`walk`](crate::walk()) finds them. No note is read yet.
    ///
    /// ```
    /// use polyq_core::Host;
    ///
    /// let vault = tempfile::tempdir()?;
    /// std::fs::write(vault.path().join("plan.md"), "---\npriority: 3\n---\nShip it.")?;
    /// let notes = polyq_notes::Notes::open(vault.path())?;
    /// assert_eq!(notes.front_matter(0).to_string(), r#"{"priority":3}"#);
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `io` if `root` is no folder. Lesser problems are in [`skipped`](Self::skipped).
    pub fn open(root: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(root, &OpenOptions::default())
    }

    /// As [`open`](Self::open), with options.
    ///
    /// # Errors
    ///
    /// `io` if `root` is no folder, or a path to include is not inside it.
    pub fn open_with(root: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        Self::open_walked(root.as_ref(), Self::walk_root(root.as_ref())?, options)
    }

    /// The first half of [`open_with`](Self::open_with), for the command, which also wants the files
    /// that are no notes. Each symbolic link out of `root` is a warning.
    #[doc(hidden)]
    pub fn walk_root(root: &Path) -> Result<Vec<Result<PathBuf>>> {
        let real = canonical(root)?;
        if !real.is_dir() {
            return Err(Error::new(Code::Io, "the root of a collection must be a folder")
                .in_file(root.to_string_lossy()));
        }
        Ok(walk_within(root, Some(&real)))
    }

    /// The second half of [`open_with`](Self::open_with).
    #[doc(hidden)]
    pub fn open_walked(
        root: &Path,
        mut entries: Vec<Result<PathBuf>>,
        options: &OpenOptions,
    ) -> Result<Self> {
        let (real, mut named) = (canonical(root)?, Vec::new());
        for path in &options.include {
            let inner = relative(&real, path)?;
            let path = root.join(&inner);
            if !path.is_dir() {
                named.push(path);
            } else if !inner.is_empty() && !entries.iter().flatten().any(|file| file.starts_with(&path)) {
                entries.extend(walk_within(&path, Some(&real)));
            }
        }
        named.sort();
        let (mut files, mut skipped) = (Vec::with_capacity(entries.len()), Vec::new());
        for entry in entries.into_iter().chain(named.iter().cloned().map(Ok)) {
            match entry {
                Ok(file) => {
                    files.push((slashed(file.strip_prefix(root).unwrap_or(&file)), Source::File(file)))
                }
                Err(problem) => skipped.push(problem),
            }
        }
        let config = root.join(settings::FILE);
        let read = |text: &str| yaml_to_data(text, &options.limits);
        let config =
            if config.is_file() { content::with_text(&config, options, read) } else { Ok(Data::Null) };
        let config = config.map_err(|problem| skipped.push(problem.into_warning())).unwrap_or_default();

        let mut notes =
            Self::new(files, Settings::new(&config), OpenOptions { include: named, ..options.clone() });
        (notes.root, notes.skipped) = (Some(real), skipped);
        Ok(notes)
    }

    /// A collection of files given as their paths from the root and their texts. Those that are not
    /// Markdown are attachments. Each counts as written a second ago.
    pub fn from_texts(files: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>) -> Self {
        let written = SystemTime::now() - Duration::from_secs(1);
        let files = files.into_iter().map(|(path, text)| (path::join("", path.as_ref()), text.into()));
        let files: Vec<(String, String)> = files.collect();
        let options = OpenOptions::default();
        let config = files.iter().rfind(|(path, _)| path == settings::FILE);
        let config = config.map_or(Ok(Data::Null), |(_, text)| yaml_to_data(text, &options.limits));

        let files = files.into_iter().map(|(path, text)| (path, Source::Text { text, written })).collect();
        let mut notes = Self::new(files, Settings::new(config.as_ref().unwrap_or(&Data::Null)), options);
        notes.skipped.extend(config.err().map(|problem| problem.in_file(settings::FILE).into_warning()));
        notes
    }
}

/// The path from `root`, which is canonical, to `path`.
pub(crate) fn relative(root: &Path, path: &Path) -> Result<String> {
    let real = canonical(path)?;
    // A note that is a symbolic link goes by its own name.
    let own = match path.components().next_back() {
        Some(Component::Normal(name)) if !real.is_dir() => canonical(folder_of(path))?.join(name),
        _ => real.clone(),
    };
    own.strip_prefix(root).or_else(|_| real.strip_prefix(root)).map(slashed).map_err(|_| {
        Error::new(Code::Io, format!("this is outside the collection's root, {}", root.display()))
            .in_file(path.to_string_lossy())
    })
}

fn canonical(path: &Path) -> Result<PathBuf> {
    path.canonicalize().map_err(|error| Error::from(error).in_file(path.to_string_lossy()))
}

fn folder_of(path: &Path) -> &Path {
    or_here(path.parent().unwrap_or(path))
}

fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
