//! The arguments that say what to read.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use globset::{Glob, GlobMatcher};
use polyq::{Encoding, Error, Format, Pointer};

#[derive(Args)]
pub(crate) struct InputArgs {
    /// Files, folders, or `-` [default: standard input]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,

    /// The format, whatever the extension says; in a folder, only files of this format
    #[arg(long, value_parser = format_parser(), help_heading = "Input")]
    pub(super) format: Option<Format>,

    /// The encoding of text that is not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, value_name = "LABEL", value_parser = explained::<Encoding>, help_heading = "Input")]
    pub(super) encoding: Option<Encoding>,

    /// In a folder, only files and folders that match; after `!`, those that do not
    #[arg(long, value_name = "PATTERN", value_parser = glob, help_heading = "Input")]
    glob: Vec<Pattern>,

    /// Start at this place in each document, such as /users
    #[arg(long, value_name = "POINTER", value_parser = explained::<Pointer>, help_heading = "Input")]
    pub(super) at: Option<Pointer>,

    /// Report each broken record and go on
    #[arg(long, help_heading = "Input")]
    pub(super) keep_going: bool,

    /// How many threads read the input [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), help_heading = "Input")]
    threads: Option<u16>,

    /// Notes: the folder that links resolve in [default: the folder given, or a note's vault]
    #[arg(long, value_name = "DIR", help_heading = "Input")]
    pub(super) root: Option<PathBuf>,

    /// Notes: what `this` is, as a path from the root
    #[arg(long, value_name = "PATH", help_heading = "Input")]
    pub(super) this: Option<String>,
}

/// The value of a `--glob`.
#[derive(Clone)]
struct Pattern {
    matcher: GlobMatcher,
    is_wanted: bool,
    only_folders: bool,
}

impl Pattern {
    /// Whether it matches the name or the path of `inner`, or of a folder that this lies in.
    fn covers(&self, inner: &Path, is_folder: bool) -> bool {
        let mut paths = inner.ancestors().skip(usize::from(self.only_folders && !is_folder));
        paths.any(|path| {
            path.file_name().is_some_and(|name| self.matcher.is_match(name) || self.matcher.is_match(path))
        })
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let value = |format: &Format| match format {
        Format::JsonLines => PossibleValue::new(format.name()).alias("ndjson"),
        Format::Yaml => PossibleValue::new(format.name()).alias("yml"),
        Format::Markdown => PossibleValue::new(format.name()).alias("md"),
        _ => PossibleValue::new(format.name()),
    };
    PossibleValuesParser::new(Format::ALL.iter().map(value)).try_map(|name| name.parse::<Format>())
}

/// Parses a flag's value. clap shows only an error's text, so the help goes into that.
fn explained<T: std::str::FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: Error| {
        error.help().map_or_else(|| error.to_string(), |help| format!("{error}; {help}"))
    })
}

fn glob(text: &str) -> Result<Pattern, globset::Error> {
    let pattern = text.strip_prefix('!').unwrap_or(text);
    let matcher = Glob::new(pattern.trim_end_matches('/'))?.compile_matcher();
    Ok(Pattern { matcher, is_wanted: !text.starts_with('!'), only_folders: pattern.ends_with('/') })
}

impl InputArgs {
    pub(super) fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    pub(super) fn is_note(&self, file: &Path) -> bool {
        self.format.or_else(|| Format::from_path(file)) == Some(Format::Markdown)
    }

    /// Whether the globs let through a file at this path within a folder.
    pub(super) fn admits(&self, inner: &Path) -> bool {
        let mut wanted = self.glob.iter().filter(|glob| glob.is_wanted).peekable();
        (wanted.peek().is_none() || wanted.any(|glob| glob.covers(inner, false)))
            && !self.excludes(inner, false)
    }

    /// Whether a glob after `!` leaves out what is at this path within a folder.
    pub(super) fn excludes(&self, inner: &Path, is_folder: bool) -> bool {
        self.glob.iter().any(|glob| !glob.is_wanted && glob.covers(inner, is_folder))
    }
}
