use std::borrow::Cow;

use ::kdl::KdlDocument;
use polyq_ir::{Code, Error, Limits, Position, Result};

use crate::source::Source;
use crate::tree::{Extent, Kind, Slot, Tree};
use crate::{Format, json, kdl, toml, yaml};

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
    pub(crate) kdl: Option<Box<KdlDocument>>,
    pub(crate) is_stream: bool,
}

/// A record that could not be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Broken {
    /// How many sound records come before it.
    pub after: usize,
    /// What is wrong with it.
    pub error: Error,
}

/// What the reader of a format that has streams makes of a text.
pub(crate) struct Contents {
    pub(crate) root: Slot,
    pub(crate) is_stream: bool,
    pub(crate) broken: Vec<Broken>,
}

impl<'t> Parsed<'t> {
    /// Reads `text`, which may be borrowed or owned.
    ///
    /// # Errors
    ///
    /// `invalid-document` or `limit-exceeded`, with the line and column of the first fault.
    pub fn parse(text: impl Into<Cow<'t, str>>, format: Format, limits: &Limits) -> Result<Self> {
        let (parsed, broken) = Self::salvage(text, format, limits, false)?;
        broken.into_iter().next().map_or(Ok(parsed), |first| Err(first.error))
    }

    /// Reads the records of a stream or a JSON list up to the first broken one, or with
    /// `keep_going` all that are sound, and lists the broken ones.
    ///
    /// # Errors
    ///
    /// As [`Self::parse`], for KDL and TOML, which are sound or broken as a whole.
    #[doc(hidden)]
    pub fn salvage(
        text: impl Into<Cow<'t, str>>,
        format: Format,
        limits: &Limits,
        keep_going: bool,
    ) -> Result<(Self, Vec<Broken>)> {
        let mut parsed = Self::empty(Source::new(without_mark(text.into()), Position::START), format);
        let Self { source, tree, .. } = &mut parsed;
        let single = |root| Contents { root, is_stream: false, broken: Vec::new() };
        let contents = match format {
            Format::Json | Format::JsonLines => json::read(source, format, limits, keep_going, tree),
            Format::Yaml => yaml::read(source, limits, keep_going, tree),
            Format::Toml => {
                single(toml::read(&source.text, limits, tree).map_err(|error| source.locate(error))?)
            }
            Format::Kdl => {
                let document = kdl::read(&source.text, limits).map_err(|error| source.locate(error))?;
                parsed.kdl = Some(Box::new(document));
                single(Slot::default())
            }
            Format::Markdown => {
                return Err(Error::new(Code::InvalidValue, "Markdown is read as a note, not as a document")
                    .with_help("read it with `polyq-notes`"));
            }
        };
        parsed.tree.check_size(&parsed.source.text)?;
        parsed.tree.pending = Vec::new();
        Ok((Self { root: contents.root, is_stream: contents.is_stream, ..parsed }, contents.broken))
    }

    /// Whether it is a list of what the text has one after another, or of nothing.
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// The format that it was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The same document as a list of its records: unchanged if it is a list or KDL, and otherwise
    /// a list of itself.
    #[doc(hidden)]
    #[must_use]
    pub fn into_list(mut self) -> Self {
        if self.kdl.is_none() && self.root.kind != Kind::List {
            self.hold_as_list(self.root);
        }
        self
    }

    #[inline]
    pub(crate) fn hold_as_list(&mut self, only: Slot) {
        self.tree.pending.push(only);
        self.root = self.tree.close_list(self.tree.pending.len() - 1, 0..0);
    }

    /// Builds all of the JSON value at `start`, in place of what it holds.
    pub(crate) fn reread(&mut self, start: usize) -> Slot {
        self.tree.clear();
        json::reread(&self.source.text, start, &mut self.tree)
    }

    /// A document that is null, until something is read into it.
    pub(crate) fn empty(source: Source<'t>, format: Format) -> Self {
        Self { source, format, tree: Tree::default(), root: Slot::default(), kdl: None, is_stream: false }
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
