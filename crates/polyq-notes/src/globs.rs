//! Glob patterns that narrow what a folder stands for.

use std::path::Path;

use globset::{Glob, GlobMatcher};
use polyq_ir::{Code, Error, Result};

/// Patterns for paths within a folder. With none, everything is admitted.
#[derive(Clone, Debug, Default)]
pub struct Globs {
    wanted: Vec<Pattern>,
    unwanted: Vec<Pattern>,
}

#[derive(Clone, Debug)]
struct Pattern {
    matcher: GlobMatcher,
    only_folders: bool,
}

impl Globs {
    /// Adds a pattern. One that starts with `!` leaves out what it matches, and one that ends in `/`
    /// matches only folders.
    pub fn add(&mut self, text: &str) -> Result<()> {
        let (patterns, pattern) = match text.strip_prefix('!') {
            Some(pattern) => (&mut self.unwanted, pattern),
            None => (&mut self.wanted, text),
        };
        let glob = Glob::new(pattern.trim_start_matches("./").trim_end_matches('/')).map_err(|error| {
            Error::new(Code::InvalidValue, format!("`{text}` is no glob: {}", error.kind()))
                .with_help("write it as in a shell, such as `*.json` or `!templates/`")
        })?;
        patterns.push(Pattern { matcher: glob.compile_matcher(), only_folders: pattern.ends_with('/') });
        Ok(())
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty() && self.unwanted.is_empty()
    }

    /// Whether the patterns let this file through.
    pub fn admit(&self, file: &Path) -> bool {
        (self.wanted.is_empty() || self.wanted.iter().any(|pattern| pattern.covers(file, false)))
            && !self.exclude(file, false)
    }

    /// Whether a pattern after `!` leaves this out.
    pub fn exclude(&self, path: &Path, is_folder: bool) -> bool {
        self.unwanted.iter().any(|pattern| pattern.covers(path, is_folder))
    }

    /// Whether a pattern asks for this very file, and not just for a folder that it lies in.
    pub fn name(&self, file: &Path) -> bool {
        self.wanted.iter().any(|pattern| !pattern.only_folders && pattern.matches(file))
    }
}

impl Pattern {
    fn matches(&self, path: &Path) -> bool {
        path.file_name().is_some_and(|name| self.matcher.is_match(name) || self.matcher.is_match(path))
    }

    /// Whether it matches `path`, or a folder that `path` lies in.
    fn covers(&self, path: &Path, is_folder: bool) -> bool {
        path.ancestors().skip(usize::from(self.only_folders && !is_folder)).any(|path| self.matches(path))
    }
}
