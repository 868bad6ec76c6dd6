//! Finding, reading and writing files.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use polyq::{Error, Result, decode};
use tempfile::NamedTempFile;

/// The files that `paths` stand for: those in a folder that are `wanted`, and any file that is named.
pub(crate) fn find(paths: &[impl AsRef<Path>], wanted: impl Fn(&Path) -> bool) -> Vec<Result<PathBuf>> {
    let mut files = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        if path.is_dir() {
            files.extend(polyq_notes::walk(path).into_iter().filter(|entry| match entry {
                Ok(file) => wanted(file),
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

/// Whether a file holds text. Only its start is read if that shows that it does not.
pub(crate) fn is_text(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok();
    // Text in UTF-16 has zero bytes, but never four in a row.
    is_read && !start.windows(4).any(|bytes| bytes == [0; 4]) && read_text(path).is_ok()
}

/// Names `path` in an error.
pub(crate) fn naming(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.in_file(path.to_string_lossy())
}

/// Writes a file in one step, so that it is never left half written. An existing file keeps its
/// permissions, and a symbolic link stays one.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    if !path.is_file() {
        return Ok(std::fs::write(path, bytes)?);
    }
    let path = path.canonicalize()?;
    let mut draft = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(bytes)?;
    draft.as_file().set_permissions(path.metadata()?.permissions())?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}
