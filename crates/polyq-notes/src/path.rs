//! Paths from the root of a collection, as text with `/` between folders.

use std::path::Path;

/// A path of the file system as text, with `/` between folders on every system.
pub fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into_owned() }
}

/// The folder of `path`, empty at the root, and its last part.
pub(crate) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// `path` without its extension, and the extension.
pub(crate) fn split_extension(path: &str) -> Option<(&str, &str)> {
    path.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'))
}

/// The last part of `path`, without its extension.
pub(crate) fn stem(path: &str) -> &str {
    let name = split(path).1;
    split_extension(name).map_or(name, |(stem, _)| stem)
}

/// `path` as seen from `folder`, or from the root if it starts with `/`, without `.` and `..`. A
/// path that leaves the root starts with `..` still.
pub(crate) fn join(folder: &str, path: &str) -> String {
    let folder = if path.starts_with('/') { "" } else { folder };
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// Whether `path` starts with `.` or `..` as a folder.
pub(crate) fn is_relative(path: &str) -> bool {
    matches!(path.split('/').next(), Some("." | ".."))
}

/// Whether a path that [`join`] gave leaves the root.
pub(crate) fn escapes(path: &str) -> bool {
    path == ".." || path.starts_with("../")
}
