use std::fmt;
use std::path::Path;
use std::str::FromStr;

use polyq_ir::text::one_of;
use polyq_ir::{Error, Result};

/// A way to write a document.
///
/// ```
/// use polyq_formats::Format;
///
/// assert_eq!("jsonl".parse::<Format>()?, Format::JsonLines);
/// assert_eq!(Format::from_path("events.NDJSON"), Some(Format::JsonLines));
/// assert_eq!(Format::from_content("[package]\nname = 'polyq'"), Format::Toml);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One JSON value. Several, one after another, are a stream.
    Json,
    /// A stream of JSON values, even if there is only one. A value may span lines.
    JsonLines,
    /// KDL 2, or else KDL 1.
    Kdl,
    /// YAML 1.2 with the core schema and merge keys. Several documents are a stream.
    Yaml,
    /// TOML 1.1.
    Toml,
    /// A Markdown note with front matter, which `polyq-notes` reads.
    Markdown,
    /// JSON with comments, trailing commas, `NaN`, `Infinity` and half surrogate pairs.
    Jsonc,
    /// JSON5.
    Json5,
    /// YAML 1.1 as Ansible reads it: `no` is false, and `0644` is octal.
    Yaml11,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Json,
        Self::JsonLines,
        Self::Kdl,
        Self::Yaml,
        Self::Toml,
        Self::Markdown,
        Self::Jsonc,
        Self::Json5,
        Self::Yaml11,
    ];

    /// Its name, as `--format` takes it.
    pub fn name(self) -> &'static str {
        self.extensions().first().copied().unwrap_or("yaml1.1")
    }

    /// Whether it is JSON, JSON Lines, JSONC or JSON5.
    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::JsonLines | Self::Jsonc | Self::Json5)
    }

    pub(crate) fn is_yaml(self) -> bool {
        matches!(self, Self::Yaml | Self::Yaml11)
    }

    /// The format that a file's extension names, in any case, and also before `.gz` or `.zst`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_extension(extension(path.as_ref())?)
    }

    fn from_extension(extension: &str) -> Option<Self> {
        let is_meant = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::ALL.iter().copied().find(|format| format.extensions().iter().any(is_meant))
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Json => &["json", "tokens"],
            Self::JsonLines => &["jsonl", "ndjson"],
            Self::Kdl => &["kdl"],
            Self::Yaml => &["yaml", "yml"],
            Self::Toml => &["toml"],
            Self::Markdown => &["markdown", "md", "mdx"],
            Self::Jsonc => &["jsonc"],
            Self::Json5 => &["json5"],
            Self::Yaml11 => &[],
        }
    }
}

/// The extension of a file's name, apart from one that says that it is compressed.
pub(crate) fn extension(path: &Path) -> Option<&str> {
    let last = path.extension()?.to_str()?;
    if ["gz", "zst", "zstd"].iter().any(|compressed| compressed.eq_ignore_ascii_case(last)) {
        Path::new(path.file_stem()?).extension()?.to_str()
    } else {
        Some(last)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes a format's name, or any of its extensions.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_extension(name).map_or_else(|| one_of("format", name, Self::ALL, Self::name), Ok)
    }
}
