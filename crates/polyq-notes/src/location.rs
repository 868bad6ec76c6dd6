//! Where a collection lies in the file system, and where a path lies in it.

use std::path::{Component, Path, PathBuf};

use polyq_ir::{Code, Error, Result};

use crate::settings;

pub(crate) const OBSIDIAN_FOLDER: &str = ".obsidian";

/// Whether `folder` is the root of a vault: it has `.obsidian` or `mdbase.yaml`.
pub fn is_vault(folder: &Path) -> bool {
    [OBSIDIAN_FOLDER, settings::FILE].iter().any(|marker| folder.join(marker).exists())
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
    if path.is_dir() { path.to_owned() } else { collection_holding(path) }
}

/// The nearest [vault](is_vault) that is or holds `path`, or else the nearest folder.
pub fn collection_holding(path: &Path) -> PathBuf {
    let own = if path.is_dir() { path } else { folder_of(path) };
    let real = own.canonicalize().unwrap_or_default();
    let Some(vault) = real.ancestors().find(|folder| is_vault(folder)) else { return own.to_owned() };
    // Messages name files from the root, so keep the caller's spelling of it where there is one.
    let spelt =
        own.ancestors().map(or_here).find(|folder| folder.canonicalize().is_ok_and(|real| real == vault));
    spelt.unwrap_or(vault).to_owned()
}

/// The path from `root`, which is canonical, to `path`.
pub(crate) fn relative(root: &Path, path: &Path) -> Result<PathBuf> {
    let real = canonical(path)?;
    // A note that is a symbolic link goes by its own name.
    let own = match path.components().next_back() {
        Some(Component::Normal(name)) if !real.is_dir() => canonical(folder_of(path))?.join(name),
        _ => real.clone(),
    };
    own.strip_prefix(root).or_else(|_| real.strip_prefix(root)).map(Path::to_owned).map_err(|_| {
        Error::new(Code::Io, format!("this is outside the collection's root, {}", root.display()))
            .in_file(path.to_string_lossy())
    })
}

pub(crate) fn canonical(path: &Path) -> Result<PathBuf> {
    path.canonicalize().map_err(|error| Error::from(error).in_file(path.to_string_lossy()))
}

fn folder_of(path: &Path) -> &Path {
    or_here(path.parent().unwrap_or(path))
}

fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
