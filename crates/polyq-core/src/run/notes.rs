//! A run on a collection of notes.

use std::collections::HashMap;
use std::mem::ManuallyDrop;

use polyq_ir::{Code, Data, Error, Result, Selection};
use send_wrapper::SendWrapper;

use super::Run;
use crate::eval::Evaluator;
use crate::{Host, Node, Value};

/// A match in a collection of notes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NoteMatch {
    /// The note, unless the match is a part of one or something computed.
    pub note: Option<usize>,
    /// The note that it is or lies in, unless it is computed.
    pub within: Option<usize>,
    /// The match as JSON. That of a note is `{"path", "frontmatter"}`.
    pub value: Data,
}

impl NoteMatch {
    pub(crate) fn of(host: &dyn Host, note: usize) -> Self {
        Self::with(host, note, host.front_matter(note))
    }

    fn with(host: &dyn Host, note: usize, front_matter: Data) -> Self {
        let members = [("path", Data::String(host.path(note))), ("frontmatter", front_matter)];
        Self { note: Some(note), within: Some(note), value: Data::object(members) }
    }
}

/// A run's collection, in a form that leaves the run `Send`.
pub(super) enum HeldHost<'q> {
    Shared(&'q (dyn Host + Sync)),
    /// Usable only on the thread that it came from. A reference has nothing to drop, and the
    /// wrapper's destructor would make every run borrow its query until the end of the scope.
    Local(ManuallyDrop<SendWrapper<&'q dyn Host>>),
}

impl<'q> Run<'q> {
    /// Runs on notes: `host` answers for `file.*` and links, and `this` is the note that the
    /// query is written in. See [`Host`] for an example.
    ///
    /// `host` need not be `Sync`, so from here on the run works only on this thread, and fails with
    /// `invalid-value` on any other. Async code wants [`Self::in_shared_notes`].
    pub fn in_notes(self, host: &'q dyn Host, this: Option<usize>) -> Self {
        self.holding(
            HeldHost::Local(ManuallyDrop::new(SendWrapper::new(host))),
            this.filter(|&note| note < host.count()),
        )
    }

    /// As [`Self::in_notes`], for a run that may move to another thread.
    pub fn in_shared_notes(self, host: &'q (dyn Host + Sync), this: Option<usize>) -> Self {
        self.holding(HeldHost::Shared(host), this.filter(|&note| note < host.count()))
    }

    fn holding(self, host: HeldHost<'q>, this: Option<usize>) -> Self {
        Self { host: Some(host), this, linked: None, ..self }
    }

    #[inline]
    pub(crate) fn host(&self) -> Result<Option<&'q dyn Host>> {
        match &self.host {
            None => Ok(None),
            Some(HeldHost::Shared(host)) => Ok(Some(*host)),
            Some(HeldHost::Local(host)) if host.valid() => Ok(Some(***host)),
            Some(HeldHost::Local(_)) => Err(on_another_thread()),
        }
    }

    /// Whether the query holds of a note of the collection given to [`Self::in_notes`].
    ///
    /// # Errors
    ///
    /// As [`Self::matches`], and `invalid-value` if there is no such note.
    pub fn matches_note(&mut self, note: usize) -> Result<bool> {
        let record = Value::<&Data>::front_matter(self.host_of(note)?, note);
        Evaluator::new(self, &record, Some(note)).truth()
    }

    /// The query's value on a note.
    ///
    /// # Errors
    ///
    /// As [`Self::matches_note`].
    pub fn eval_note(&mut self, note: usize) -> Result<Data> {
        let record = Value::<&Data>::front_matter(self.host_of(note)?, note);
        Ok(Evaluator::new(self, &record, Some(note)).result()?.to_data())
    }

    /// The matches among `notes`, which read as one list of their front matter.
    ///
    /// # Errors
    ///
    /// As [`Self::matches_note`].
    pub fn select_notes(&mut self, notes: &[usize]) -> Result<Vec<NoteMatch>> {
        let mut matches = Vec::new();
        if self.plan.selection == Selection::Records {
            for &note in notes {
                if self.matches_note(note)? {
                    matches.push(self.visible_match(note)?);
                }
            }
            return Ok(matches);
        }
        let records = notes.iter().map(|&note| Ok(self.host_of(note)?.front_matter(note)));
        let records: std::sync::Arc<[Data]> = records.collect::<Result<_>>()?;
        let mut owners = None;
        for found in self.select(&Data::List(records.clone()))? {
            let node = found.as_node();
            matches.push(match node.and_then(|node| records.element_offset(node)) {
                Some(place) => self.visible_match(notes[place])?,
                None => {
                    let within = node.and_then(|node| {
                        let owners = owners.get_or_insert_with(|| owners_of_parts(&records, notes));
                        owners.get(&std::ptr::from_ref(node)).copied()
                    });
                    NoteMatch { note: None, within, value: found.to_data() }
                }
            });
        }
        Ok(matches)
    }

    fn visible_match(&self, note: usize) -> Result<NoteMatch> {
        let host = self.host_of(note)?;
        let front_matter = self.visible_part(Value::<&Data>::from(host.front_matter(note)))?;
        Ok(NoteMatch::with(host, note, front_matter.to_data()))
    }

    fn host_of(&self, note: usize) -> Result<&'q dyn Host> {
        self.host()?.filter(|host| note < host.count()).ok_or_else(|| {
            Error::new(Code::InvalidValue, format!("there is no note number {note}"))
                .with_help("give the run its collection with `in_notes`, and count notes from 0")
        })
    }
}

#[cold]
fn on_another_thread() -> Error {
    Error::new(Code::InvalidValue, "the run was given its notes on another thread")
        .with_help("give it a collection that is `Sync`, with `in_shared_notes`")
}

/// The note that each value in `records` lies in, by the value's address.
fn owners_of_parts(records: &[Data], notes: &[usize]) -> HashMap<*const Data, usize> {
    let mut owners = HashMap::new();
    let mut pending: Vec<_> = records.iter().zip(notes.iter().copied()).collect();
    while let Some((part, note)) = pending.pop() {
        // What aliases share is visited once.
        if owners.insert(std::ptr::from_ref(part), note).is_none() {
            pending.extend(Node::elements(part).map(|(_, child)| (child, note)));
        }
    }
    owners
}
