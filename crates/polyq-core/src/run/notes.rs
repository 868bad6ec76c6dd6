//! A run on a collection of notes.

use std::collections::HashMap;

use polyq_ir::{Data, Error, Result, Selection};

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

impl<'q> Run<'q> {
    /// Runs on notes: `host` answers for `file.*` and links, and `this` is the note that the
    /// query is written in. See [`Host`] for an example.
    pub fn in_notes(mut self, host: &'q dyn Host, this: Option<usize>) -> Self {
        (self.host, self.this) = (Some(host), this.filter(|&note| note < host.count()));
        self.linked = None;
        self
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
        self.host.filter(|host| note < host.count()).ok_or_else(|| {
            Error::new(polyq_ir::Code::InvalidValue, format!("there is no note number {note}"))
                .with_help("give the run its collection with `in_notes`, and count notes from 0")
        })
    }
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
