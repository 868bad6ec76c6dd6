//! Which files a folder stands for.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use polyq_ir::{Code, Error};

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
    walk_within(folder, None)
}

/// As [`walk`]. With a `sandbox`, which must be canonical, a link to a file outside it is a warning.
pub(crate) fn walk_within(folder: &Path, sandbox: Option<&Path>) -> Vec<Result<PathBuf, Error>> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    // Outside a repository, only the `.gitignore` files in the folder itself speak for it.
    let in_repository = real.ancestors().any(|above| above.join(".git").exists());
    let mut walker = WalkBuilder::new(folder);
    walker.ignore(false).require_git(in_repository).parents(in_repository).git_global(in_repository);
    let entries = walker.build().filter_map(|entry| {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => return Some(Err(unreadable(&error, folder))),
        };
        let kind = entry.file_type()?;
        if kind.is_symlink() {
            follow(entry.into_path(), sandbox.unwrap_or(&real), sandbox.is_some())
        } else {
            kind.is_file().then(|| Ok(entry.into_path()))
        }
    });
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by_cached_key(|entry| match entry {
        Ok(path) => slashed(path),
        Err(problem) => problem.file().unwrap_or_default().to_owned(),
    });
    entries
}

fn follow(link: PathBuf, within: &Path, sandboxed: bool) -> Option<Result<PathBuf, Error>> {
    let Ok(target) = link.canonicalize() else { return Some(Ok(link)) };
    if !target.starts_with(within) && (sandboxed || target.is_dir()) {
        let warning = Error::new(Code::Io, "left out: this symbolic link leads out of the folder");
        return Some(Err(warning.in_file(link.to_string_lossy()).into_warning()));
    }
    target.is_file().then_some(Ok(link))
}

fn unreadable(error: &ignore::Error, folder: &Path) -> Error {
    let path = if let ignore::Error::WithPath { path, .. } = error { path } else { folder };
    // The walker's own message repeats the path.
    let reason = error.io_error().map_or_else(|| error.to_string(), |cause| cause.kind().to_string());
    Error::new(Code::Io, reason).in_file(path.to_string_lossy())
}

/// A path as text, with `/` between folders on every system.
pub(crate) fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into_owned() }
}
