//! What a search tells its caller.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use polyq_formats::{Handle, Parsed};

use super::place::{Place, Within};
use crate::{Data, Document, Error, Node, Value};

/// A value that is a part of parsed text, or was computed.
pub(crate) type TextValue<'a> = Value<'a, Handle<'a>>;

/// One result of a [`Search`](crate::Search), while its record is at hand.
///
/// ```
/// use polyq::{Dialect, Event, Input, Query};
///
/// let query = Query::parse(Dialect::Kql, "server > port")?;
/// let show = |found: &polyq::Found| Ok((found.line(), found.kdl_node().map(ToString::to_string)));
/// query.search().select(Input::bytes("server {\nport 0x50\n}"), show, |event| {
///     assert!(matches!(event, Event::Found((2, Some(node))) if node.trim() == "port 0x50"));
///     std::ops::ControlFlow::Continue(())
/// })?;
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Debug)]
pub struct Found<'a> {
    /// For a note, its front matter.
    pub(super) value: TextValue<'a>,
    pub(crate) place: Place<'a>,
    pub(super) form: Form,
    /// Warnings about parts that were copied out of the input, and so can no longer give them.
    pub(super) copied_warnings: Vec<Error>,
}

#[derive(Debug)]
pub(super) enum Form {
    Whole,
    /// A record of which only the fields that are read were built. The whole is built on demand.
    Partial(OnceCell<Box<Parsed<'static>>>),
    /// The note of its place.
    Note,
}

impl<'a> Found<'a> {
    /// A value that is `place`'s record, a part of it, or computed from it.
    #[inline]
    pub(crate) fn new(value: TextValue<'a>, place: Place<'a>) -> Self {
        let place = place.narrowed_to(value.as_node());
        Self { value, place, form: Form::Whole, copied_warnings: Vec::new() }
    }

    /// A value that is shown in place of a match, and lies where the match does.
    pub(crate) fn in_place_of(original: &Found<'a>, value: TextValue<'a>, warnings: Vec<Error>) -> Self {
        Self { value, place: original.place, form: Form::Whole, copied_warnings: warnings }
    }

    /// The same note, with other front matter.
    pub(crate) fn with_form_of(self, original: &Found<'_>) -> Self {
        Self { form: if original.is_note() { Form::Note } else { Form::Whole }, ..self }
    }

    /// The result. That of a note is `{"path", "frontmatter"}`. It may have to be built first,
    /// which [`json_text`](Self::json_text) never does.
    pub fn value(&self) -> Value<'_, Handle<'_>> {
        match self.note_path() {
            Some(path) => {
                Data::object([("path", Data::String(path)), ("frontmatter", self.value.to_data())]).into()
            }
            None => self.record(),
        }
    }

    /// What a query on the result sees, with every field built.
    pub(crate) fn record(&self) -> TextValue<'_> {
        match (&self.form, self.value.as_node()) {
            (Form::Partial(whole), Some(node)) => {
                Value::new(whole.get_or_init(|| Box::new(node.detached())).root())
            }
            _ => self.value.clone(),
        }
    }

    /// As [`Self::record`], but with only the fields that the search said it would read.
    #[inline]
    pub(crate) fn fields_read(&self) -> &TextValue<'a> {
        &self.value
    }

    /// The file that it lies in, if its input has a name. For a value that was computed from
    /// several notes, their folder.
    pub fn file(&self) -> Option<Cow<'a, str>> {
        self.place.file()
    }

    /// The line that it starts on, from 1; or if it was computed, that of its record.
    pub fn line(&self) -> usize {
        self.place.line()
    }

    /// Its path from the root of its collection, if it is a note.
    pub fn note_path(&self) -> Option<Arc<str>> {
        match (&self.form, self.place.within) {
            (Form::Note, Within::Notes(notes)) => Some(notes.host().path(self.place.note?)),
            _ => None,
        }
    }

    /// Its text as it was written, if it is a part of the input and that is strict JSON.
    pub fn json_text(&self) -> Option<&'a str> {
        self.value.as_node()?.json_text()
    }

    /// The KDL node, if it is one.
    pub fn kdl_node(&self) -> Option<&'a kdl::KdlNode> {
        self.value.as_node()?.kdl_node()
    }

    /// What printing it as JSON would lose, such as a YAML tag or the leading zeros of a number.
    pub fn warnings(&self) -> Vec<Error> {
        let mut warnings = self.copied_warnings.clone();
        for_each_node(&self.value, |node| warnings.extend(node.printing_warnings()));
        if let (Within::Notes(notes), Some(note)) = (self.place.within, self.place.note) {
            warnings.extend(notes.printing_warnings(note, &self.value.to_data()));
        }
        warnings.into_iter().map(|warning| self.file().iter().fold(warning, Error::in_file)).collect()
    }

    pub(super) fn is_note(&self) -> bool {
        matches!(self.form, Form::Note)
    }

    /// The keys and indexes that lead to it from the root of its input, where they are known.
    pub(crate) fn steps(&self) -> Option<Vec<Data>> {
        match (self.place.within, self.value.as_node()) {
            (Within::Text { pointers, .. }, Some(node)) => pointers?.steps_to(node),
            _ => self.is_note().then(Vec::new),
        }
    }
}

/// Visits the parts of the input that `value` is, or that were put into it.
pub(super) fn for_each_node<'a, N: Node<'a>>(value: &Value<'a, N>, mut visit: impl FnMut(N)) {
    let (mut next, mut pending) = (Some(value.clone()), Vec::new());
    while let Some(value) = next {
        match value.as_node() {
            Some(node) => visit(node),
            None => pending.extend(value.items().chain(value.members().map(|(_, member)| member))),
        }
        next = pending.pop();
    }
}

/// What a [`Search`](crate::Search) tells its caller.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<T> {
    /// What was made of the next result.
    Found(T),
    /// A record or a file is broken, or the query failed on it, and the search keeps going.
    Failed(Error),
    /// All results so far were delivered, and the next read may wait: the moment to flush output.
    Waiting,
    /// Something in a search of paths was left out or read only in part.
    Warned(Error),
    /// How far a search of paths has come.
    Progress(Progress),
}

/// How far a search has come with a large file, or with a run of small files or notes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being read, for a person.
    pub name: String,
    /// How many bytes, files or notes are done.
    pub done: u64,
    /// How many there are, if that is known.
    pub total: Option<u64>,
}
