//! The arguments that say what to read.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use polyq::{Encoding, Error, Format, Paths, Pointer, ReadOptions, Search};

use crate::exit::{Failure, Outcome};

#[derive(Args)]
pub(crate) struct InputArgs {
    /// Files, folders, or `-` [default: standard input]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,

    /// The format, whatever the extension says; in a folder, only files of this format, or with
    /// --glob those that it names
    #[arg(long, value_parser = format_parser(), help_heading = "Input")]
    format: Option<Format>,

    /// In a log, pass over the lines that are not a JSON object
    #[arg(long, help_heading = "Input")]
    skip_text: bool,

    /// Start at this place in each document, such as /users
    #[arg(long, value_name = "POINTER", value_parser = explained::<Pointer>, help_heading = "Input")]
    at: Option<Pointer>,

    /// Report broken records, and answer from the rest
    #[arg(long, help_heading = "Input")]
    pub(super) keep_going: bool,

    /// How many threads read the input [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), help_heading = "Input")]
    threads: Option<u16>,

    #[command(flatten)]
    folders: FolderArgs,
}

/// The flags that apply to notes as well as to documents.
#[derive(Args)]
pub(crate) struct FolderArgs {
    /// The encoding of text that is not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, value_name = "LABEL", value_parser = explained::<Encoding>, help_heading = "Input")]
    encoding: Option<Encoding>,

    /// Read YAML's `!Ref x` as {"Ref": "x"}
    #[arg(long, help_heading = "Input")]
    yaml_tags: bool,

    /// In a folder, only files and folders that match; after `!`, those that do not
    #[arg(long, value_name = "PATTERN", help_heading = "Input")]
    glob: Vec<String>,

    /// In a folder, hidden files and folders too
    #[arg(long, help_heading = "Input")]
    hidden: bool,

    /// In a folder, files that git ignores too
    #[arg(long, help_heading = "Input")]
    no_ignore: bool,

    /// Notes: the folder that links resolve in [default: the folder given, or a note's vault]
    #[arg(long, value_name = "DIR", help_heading = "Input")]
    root: Option<PathBuf>,

    /// Notes: what `this` is, as a path from the root
    #[arg(long, value_name = "PATH", help_heading = "Input")]
    this: Option<String>,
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

impl InputArgs {
    pub(super) fn configure<'q>(&'q self, search: Search<'q>) -> Search<'q> {
        let search = self.at.iter().fold(search.keep_going(self.keep_going), Search::at);
        self.threads.map(usize::from).into_iter().fold(search, Search::threads)
    }

    /// What `given` stands for under these flags.
    pub(super) fn paths(&self, given: Vec<PathBuf>) -> Outcome<Paths> {
        let mut options = ReadOptions::default();
        (options.format, options.skip_text) = (self.format, self.skip_text);
        self.folders.paths(given, options)
    }
}

impl FolderArgs {
    /// What `given` stands for under these flags, and `options` besides.
    pub(crate) fn paths(&self, given: Vec<PathBuf>, mut options: ReadOptions) -> Outcome<Paths> {
        (options.encoding, options.lenient_json, options.yaml_tags) = (self.encoding, true, self.yaml_tags);
        let paths = Paths::new(given).read_as(options).hidden(self.hidden).no_ignore(self.no_ignore);
        let paths = self.this.iter().fold(self.root.iter().fold(paths, Paths::root), Paths::this);
        self.glob.iter().try_fold(paths, |paths, glob| paths.glob(glob)).map_err(Failure::usage)
    }
}

/// The path of standard input, unless a person would be left waiting to type it.
pub(super) fn standard_input() -> Outcome<PathBuf> {
    if io::stdin().is_terminal() {
        let help = "name a file or a folder, or pipe a document in; `-` waits for typing, and `eval -n` needs no input";
        return Err(Failure::misuse("there is no input", help));
    }
    Ok(PathBuf::from("-"))
}
