//! Finding and reading files.

use std::path::{Path, PathBuf};

use polyq::{Error, Format, Result, decode};

/// The files that `paths` stand for: a folder's files of one `format`, and any file named outright.
pub(crate) fn find(paths: &[impl AsRef<Path>], format: Format) -> Vec<Result<PathBuf>> {
    let mut files = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        if path.is_dir() {
            files.extend(polyq_notes::walk(path).into_iter().filter(|entry| match entry {
                Ok(file) => Format::from_path(file) == Some(format),
                Err(_) => true,
            }));
        } else {
            files.push(Ok(path.to_owned()));
        }
    }
    files
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || Ok(decode(&std::fs::read(path)?, None)?.into_owned());
    read().map_err(naming(path))
}

/// Names `path` in an error.
pub(crate) fn naming(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.in_file(path.to_string_lossy())
}
