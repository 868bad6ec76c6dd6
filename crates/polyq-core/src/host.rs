use std::sync::Arc;
use std::time::SystemTime;

use polyq_ir::Data;

/// The steps that a question to the host is charged.
pub(crate) const HOST_STEPS: usize = 16;

/// A collection of notes, as the evaluator sees it. Implement it to query notes that live in a
/// database, or anywhere else.
///
/// Notes are numbered from 0 to [`count`](Self::count). The evaluator asks only for what a query
/// uses, and may ask again, so a host should work lazily and keep what is costly.
///
/// ```
/// use std::sync::Arc;
///
/// use polyq_core::{Host, Target};
/// use polyq_ir::Data;
///
/// struct Titles(Vec<&'static str>);
///
/// impl Host for Titles {
///     fn count(&self) -> usize {
///         self.0.len()
///     }
///
///     fn path(&self, note: usize) -> Arc<str> {
///         format!("{}.md", self.0[note]).into()
///     }
///
///     fn front_matter(&self, note: usize) -> Data {
///         Data::object([("title", self.0[note].into())])
///     }
///
///     fn resolve(&self, link: &str, _from: Option<usize>) -> Target {
///         let name = link.trim_matches(['[', ']']);
///         self.0.iter().position(|title| *title == name).map_or(Target::Path(name.into()), Target::Note)
///     }
/// }
///
/// # use polyq_core::{Plan, Settings, Sources};
/// # use polyq_ir::{Expr, Program, Span, Step};
/// # let title = Program::filter(Expr::path(vec![Step::key("title")], Span::default()));
/// # let query = Plan::new(&title, Settings::default(), Sources::default())?;
/// // `query` is `title`.
/// assert_eq!(query.run().in_notes(&Titles(vec!["Plan"]), None).eval_note(0)?, "Plan".into());
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub trait Host {
    /// How many notes there are.
    fn count(&self) -> usize;

    /// The note's path from the collection's root, with `/` between folders.
    fn path(&self, note: usize) -> Arc<str>;

    /// The note's front matter: an object, which is empty if it has none.
    fn front_matter(&self, note: usize) -> Data;

    /// What `link` names when it is written in the note `from`, or at the root if that is
    /// `None`. The link is `[[a wikilink]]`, `[a Markdown](link)` or a bare path. It comes whole, with
    /// any `#heading` and `|display`.
    fn resolve(&self, link: &str, from: Option<usize>) -> Target;

    /// The text after the front matter.
    fn body(&self, _note: usize) -> Arc<str> {
        Arc::default()
    }

    /// The note's size and times.
    fn metadata(&self, _note: usize) -> Metadata {
        Metadata::default()
    }

    /// The note's links, as `[[target]]` or `[[target|display]]`. A target that starts with `/` is a path from the root.
    fn links(&self, _note: usize) -> Arc<[Arc<str>]> {
        Arc::default()
    }

    /// What the note embeds, in the form of [`links`](Self::links).
    fn embeds(&self, _note: usize) -> Arc<[Arc<str>]> {
        Arc::default()
    }

    /// The note's tags, without `#`.
    fn tags(&self, _note: usize) -> Arc<[Arc<str>]> {
        Arc::default()
    }

    /// The notes that link to this one or embed it, each once.
    fn backlinks(&self, _note: usize) -> Arc<[usize]> {
        Arc::default()
    }
}

/// What a link names. Two links are equal when they name the same note, or the same path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A note of the collection.
    Note(usize),
    /// The path from the root of an attachment, or that a missing note would have.
    Path(Arc<str>),
    /// Something outside the collection, which is never followed.
    Outside,
}

/// What a file system knows of a note. What is unknown reads as null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The size in bytes.
    pub size: Option<u64>,
    /// When it was created.
    pub created: Option<SystemTime>,
    /// When it last changed.
    pub modified: Option<SystemTime>,
}
