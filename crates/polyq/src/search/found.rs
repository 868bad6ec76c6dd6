use std::cell::OnceCell;

use polyq_formats::{Handle, Parsed};

use crate::{Document, Error, Value};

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
    value: Value<'a, Handle<'a>>,
    /// What it is a part of, or was computed from.
    record: Handle<'a>,
    /// For a record of which only the parts under test were built: the whole, once it is asked for.
    completed: Option<OnceCell<Box<Parsed<'static>>>>,
}

impl<'a> Found<'a> {
    pub(super) fn new(value: Value<'a, Handle<'a>>, record: Handle<'a>) -> Self {
        Self { value, record, completed: None }
    }

    pub(super) fn partly_built(record: Handle<'a>) -> Self {
        Self { completed: Some(OnceCell::new()), ..Self::new(Value::new(record), record) }
    }

    /// The result. It may have to be built first, which [`json_text`](Self::json_text) never does.
    pub fn value(&self) -> Value<'_, Handle<'_>> {
        match &self.completed {
            Some(whole) => Value::new(whole.get_or_init(|| Box::new(self.record.completed())).root()),
            None => self.value.clone(),
        }
    }

    /// The line that it starts on, from 1; or if it was computed, that of its record.
    pub fn line(&self) -> usize {
        self.value.as_node().unwrap_or(self.record).line()
    }

    /// Its text as it was written, if it is a part of JSON input.
    pub fn json_text(&self) -> Option<&'a str> {
        self.value.as_node()?.json_text()
    }

    /// The KDL node, if it is one.
    pub fn kdl_node(&self) -> Option<&'a kdl::KdlNode> {
        self.value.as_node()?.kdl_node()
    }
}

/// What a [`Search`](crate::Search) tells its caller.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<T> {
    /// What was made of the next result.
    Found(T),
    /// A record is broken or the query failed on it, and the search keeps going.
    Failed(Error),
    /// All results so far were delivered, and the next read may wait: the moment to flush output.
    Waiting,
}
