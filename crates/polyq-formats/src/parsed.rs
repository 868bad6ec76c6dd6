use std::borrow::Cow;

use polyq_ir::{Code, Error, Limits, Position, Result};

use crate::reading::{Broken, Contents, Reading};
use crate::source::Source;
use crate::tree::{Aspect, Extent, Slot, Tree};
use crate::{Format, ReadOptions, json, kdl, toml, yaml};

/// A whole document of any format, with its text. A query runs on a reference to it.
///
/// A stream (JSON Lines, JSON values one after another, several YAML documents) reads as one
/// list. Keys keep their order and numbers their spelling; of a repeated key the last value counts.
///
/// ```
/// use polyq_core::{Document, Node};
/// use polyq_formats::{Format, Parsed};
///
/// let parsed = Parsed::parse("{\"id\": 1}\n{\"id\": 2.50}\n", Format::Json, &Default::default())?;
/// assert!(parsed.is_stream());
/// let second = parsed.root().at(1).unwrap();
/// assert_eq!((second.line(), second.json_text()), (2, Some(r#"{"id": 2.50}"#)));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Debug)]
pub struct Parsed<'t> {
    pub(crate) source: Source<'t>,
    pub(crate) format: Format,
    pub(crate) tree: Tree,
    pub(crate) root: Slot,
    pub(crate) root_aspect: Aspect,
    pub(crate) kdl: Option<Box<kdl::Nodes>>,
    pub(crate) is_stream: bool,
}

impl<'t> Parsed<'t> {
    /// Reads `text`, which may be borrowed or owned.
    ///
    /// # Errors
    ///
    /// `invalid-document` or `limit-exceeded`, with the line and column of the first fault.
    pub fn parse(text: impl Into<Cow<'t, str>>, format: Format, limits: &Limits) -> Result<Self> {
        Self::read_all(text.into(), &Reading::new(format, &ReadOptions::default(), limits))
    }

    /// Reads a whole text, and fails at its first fault.
    pub(crate) fn read_all(text: Cow<'t, str>, reading: &Reading) -> Result<Self> {
        let mut parsed = Self::empty(Source::new(without_mark(text), Position::START), reading.format);
        parsed.fill(reading)?.into_iter().next().map_or(Ok(parsed), |first| Err(first.error))
    }

    /// Reads what can be read of its text, and lists the broken records. KDL and TOML fail as a whole.
    pub(crate) fn fill(&mut self, reading: &Reading) -> Result<Vec<Broken>> {
        let Self { source, tree, .. } = self;
        if matches!(reading.format, Format::Toml | Format::Kdl) {
            source.check_decoded(0..source.text.len())?;
        }
        let contents = match reading.format {
            Format::Json | Format::JsonLines | Format::Jsonc | Format::Json5 => {
                json::read(source, reading, tree)
            }
            Format::Yaml | Format::Yaml11 => yaml::read(source, reading, tree),
            Format::Toml => Contents::single(
                toml::read(&source.text, &reading.limits, tree).map_err(|error| source.locate(error))?,
            ),
            Format::Kdl => {
                let (root, nodes) = kdl::read(source, &reading.limits, tree)?;
                self.kdl = Some(Box::new(nodes));
                Contents::single(root)
            }
            Format::Markdown => {
                return Err(Error::new(Code::InvalidValue, "Markdown is read as a note, not as a document")
                    .with_help("read it with `polyq-notes`"));
            }
        };
        tree.check_size(&source.text)?;
        tree.pending = Vec::new();
        (self.root, self.is_stream) = (contents.root, contents.is_stream);
        Ok(contents.broken)
    }

    /// Whether it is a list of what the text has one after another, or of nothing.
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// The format that it was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// A document that is null, until something is read into it.
    pub(crate) fn empty(source: Source<'t>, format: Format) -> Self {
        Self {
            source,
            format,
            tree: Tree::default(),
            root: Slot::default(),
            root_aspect: Aspect::default(),
            kdl: None,
            is_stream: false,
        }
    }

    #[inline]
    pub(crate) fn text(&self, extent: Extent) -> &str {
        self.tree.text(&self.source.text, extent)
    }
}

/// `std::fs::read_to_string` leaves a byte-order mark in place.
fn without_mark(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text.strip_prefix('\u{feff}').unwrap_or(text).into(),
        Cow::Owned(text) => text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text).into(),
    }
}
