//! Which files a folder stands for.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use polyq_ir::{Code, Error};

use crate::path::slashed;

/// Something that a walk came upon.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its path, which starts with the folder that was walked.
    pub path: PathBuf,
    /// What it is.
    pub kind: EntryKind,
}

/// What an [`Entry`] is.
#[derive(Clone, Debug)]
pub enum EntryKind {
    /// A file, or a symbolic link to a file within the root or to nothing.
    File,
    /// A symbolic link to a file outside the root.
    FileOutside,
    /// A symbolic link to a folder outside the root.
    FolderOutside,
    /// A folder that cannot be listed.
    Unreadable(Error),
}

impl Entry {
    /// Why a collection leaves it out, if it does.
    pub fn problem(&self) -> Option<Error> {
        match &self.kind {
            EntryKind::File => None,
            EntryKind::Unreadable(error) => Some(error.clone()),
            EntryKind::FileOutside | EntryKind::FolderOutside => {
                let warning = Error::new(Code::Io, "left out: this symbolic link leads out of the folder");
                Some(warning.in_file(self.path.to_string_lossy()).into_warning())
            }
        }
    }
}

/// The files under `folder`, without hidden and git-ignored ones, in path order: by the bytes of
/// the path, with `/` between folders. Each path starts with `folder`.
///
/// A symbolic link to a file is listed, and so is a broken one, which fails when it is read. A link
/// to a folder is not followed, so loops do no harm and no file is listed twice.
///
/// Among the files are the problems: an `io` error for a folder that cannot be read, and a warning
/// for a link to a folder outside `folder`.
///
/// ```
/// let files = polyq_notes::walk("src".as_ref()).into_iter().collect::<Result<Vec<_>, _>>()?;
/// assert!(files.contains(&std::path::Path::new("src").join("lib.rs")));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn walk(folder: &Path) -> Vec<Result<PathBuf, Error>> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let file = |entry: Entry| match entry.problem() {
        Some(problem) if !matches!(entry.kind, EntryKind::FileOutside) => Err(problem),
        _ => Ok(entry.path),
    };
    entries(&walker(folder, &real, true), folder, &real).into_iter().map(file).collect()
}

/// A walker of `folder`, whose canonical path is `real`, that leaves out hidden files.
pub(crate) fn walker(folder: &Path, real: &Path, obeys_git: bool) -> WalkBuilder {
    // Outside a repository, only the `.gitignore` files in the folder itself speak for it.
    let in_repository = obeys_git && real.ancestors().any(|above| above.join(".git").exists());
    let mut walker = WalkBuilder::new(folder);
    walker.ignore(false).git_ignore(obeys_git).git_exclude(obeys_git);
    walker.require_git(in_repository).parents(in_repository).git_global(in_repository);
    walker
}

/// What `walker` finds in `folder`, in path order. `root` must be canonical.
pub(crate) fn entries(walker: &WalkBuilder, folder: &Path, root: &Path) -> Vec<Entry> {
    let entries = walker.build().filter_map(|found| {
        let found = match found {
            Ok(found) => found,
            Err(error) => return Some(unreadable(&error, folder)),
        };
        let file_type = found.file_type()?;
        let kind = if file_type.is_symlink() {
            link_kind(found.path(), root)
        } else {
            file_type.is_file().then_some(EntryKind::File)
        };
        Some(Entry { kind: kind?, path: found.into_path() })
    });
    let mut entries: Vec<_> = entries.collect();
    if cfg!(windows) {
        entries.sort_by_cached_key(|entry| slashed(&entry.path));
    } else {
        entries.sort_unstable_by(|left, right| left.path.as_os_str().cmp(right.path.as_os_str()));
    }
    entries
}

fn link_kind(link: &Path, root: &Path) -> Option<EntryKind> {
    match link.canonicalize() {
        Err(_) => Some(EntryKind::File),
        Ok(target) if target.starts_with(root) => target.is_file().then_some(EntryKind::File),
        Ok(target) if target.is_dir() => Some(EntryKind::FolderOutside),
        Ok(target) => target.is_file().then_some(EntryKind::FileOutside),
    }
}

fn unreadable(error: &ignore::Error, folder: &Path) -> Entry {
    let path = if let ignore::Error::WithPath { path, .. } = error { path } else { folder };
    // The walker's own message repeats the path.
    let reason = error.io_error().map_or_else(|| error.to_string(), |cause| cause.kind().to_string());
    let error = Error::new(Code::Io, reason).in_file(path.to_string_lossy());
    Entry { path: path.to_owned(), kind: EntryKind::Unreadable(error) }
}
