use std::collections::{HashMap, HashSet};
use std::fmt;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use polyq_ir::{Data, Error, Result, Selection};

use crate::budget::Budget;
use crate::eval::Evaluator;
use crate::warnings::Warnings;
use crate::{Document, Host, Node, Plan, Pointer, Target, Value, View};

/// One run of a query over any number of documents. They share one reading of the clock and one
/// step budget, and the run collects their warnings.
///
/// ```
/// # use polyq_core::{Plan, Settings, Sources};
/// # use polyq_ir::{Expr, Program, Span, Step};
/// # let done = Program::filter(Expr::path(vec![Step::key("done")], Span::default()));
/// # let query = Plan::new(&done, Settings::default(), Sources::default())?;
/// let document = serde_json::json!({"tasks": {"a": {"done": true}, "b": {}}});
/// let tasks = "/tasks".parse()?;
/// let mut run = query.run().at(&tasks);
/// assert_eq!(run.select(&document)?.len(), 1);
/// assert!(run.warnings().is_empty());
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub struct Run<'q> {
    pub(crate) plan: &'q Plan,
    pub(crate) budget: Budget,
    /// `None` if they are not collected.
    pub(crate) warnings: Option<Warnings>,
    pub(crate) now: Timestamp,
    /// The zone, once it was needed.
    pub(crate) zone: Option<TimeZone>,
    pub(crate) host: Option<&'q dyn Host>,
    pub(crate) this: Option<usize>,
    /// The note whose links were last looked through, and what they name.
    pub(crate) linked: Option<(usize, HashSet<Target>)>,
    at: Option<&'q Pointer>,
}

impl<'q> Run<'q> {
    #[inline]
    pub(crate) fn new(plan: &'q Plan, collect_warnings: bool) -> Self {
        Self {
            plan,
            budget: Budget::new(&plan.settings.limits),
            warnings: collect_warnings.then(Warnings::default),
            now: if plan.traits.reads_clock { plan.settings.now() } else { Timestamp::UNIX_EPOCH },
            zone: None,
            host: None,
            this: None,
            linked: None,
            at: None,
        }
    }

    /// Moves the root of every document to `pointer`. A list's items or an object's member
    /// values are then the records.
    #[must_use]
    pub fn at(mut self, pointer: &'q Pointer) -> Self {
        self.at = Some(pointer);
        self
    }

    /// Whether the query holds of `record`.
    ///
    /// # Errors
    ///
    /// What evaluation fails with: `invalid-type`, `invalid-value` or `limit-exceeded`.
    #[inline]
    pub fn matches<'a, D: Document<'a>>(&mut self, record: D) -> Result<bool> {
        let record = self.root(record)?;
        self.truth(record)
    }

    #[inline]
    fn truth<'a>(&mut self, record: impl Node<'a>) -> Result<bool> {
        self.plan.decide(record).map_or_else(|| self.evaluate_truth(record), Ok)
    }

    #[inline(never)]
    pub(crate) fn evaluate_truth<'a>(&mut self, record: impl Node<'a>) -> Result<bool> {
        Evaluator::new(self, &Value::new(record), None).truth()
    }

    /// The query's value on `document`.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn eval<'a, D: Document<'a>>(&mut self, document: D) -> Result<Value<'a, D::Node>> {
        let root = Value::new(self.root(document)?);
        self.eval_value(&root)
    }

    /// The query's value on the result of another.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn eval_value<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>) -> Result<Value<'a, N>> {
        Evaluator::new(self, value, None).result()
    }

    /// The matches in `document`, in document order.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn select<'a, D: Document<'a>>(&mut self, document: D) -> Result<Vec<Value<'a, D::Node>>> {
        let root = self.root(document)?;
        match self.plan.selection {
            Selection::Records if self.at.is_some() && root.view() == View::Object => {
                self.filter(root.members().map(|(_, record)| record))
            }
            Selection::Records => self.filter(root.records()),
            _ => Evaluator::new(self, &Value::new(root), None).items(),
        }
    }

    /// The warnings so far, in the order of the query's text. One that came repeatedly is here
    /// once, with a count in its message.
    pub fn warnings(&self) -> Vec<Error> {
        self.warnings.as_ref().map(|warnings| warnings.summed_up(&self.plan.sources)).unwrap_or_default()
    }

    /// What another thread needs to take a share of this run.
    pub fn fork(&self) -> Fork<'q> {
        Fork {
            plan: self.plan,
            warnings: self.warnings.as_ref().map(|_| Warnings::default()),
            now: self.now,
            at: self.at,
        }
    }

    /// Ends a share of a run, so that its warnings can go back to the thread it came from.
    pub fn into_fork(self) -> Fork<'q> {
        Fork { plan: self.plan, warnings: self.warnings, now: self.now, at: self.at }
    }

    /// Takes over the warnings of a share that has ended.
    pub fn join(&mut self, fork: Fork<'_>) {
        if let (Some(warnings), Some(more)) = (&mut self.warnings, fork.warnings) {
            warnings.merge(more);
        }
    }

    #[inline]
    fn root<'a, D: Document<'a>>(&self, document: D) -> Result<D::Node> {
        match self.at {
            Some(pointer) => pointer.find(document.root()),
            None => Ok(document.root()),
        }
    }

    fn filter<'a, N: Node<'a>>(&mut self, records: impl Iterator<Item = N>) -> Result<Vec<Value<'a, N>>> {
        let mut matches = Vec::new();
        for record in records {
            if self.truth(record)? {
                matches.push(Value::new(record));
            }
        }
        Ok(matches)
    }

    /// Runs on notes: `host` answers for `file.*` and links, and `this` is the note that the
    /// query is written in.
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
                    matches.push(NoteMatch::of(self.host_of(note)?, note));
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
                Some(place) => NoteMatch::of(self.host_of(notes[place])?, notes[place]),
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

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("steps", &self.budget.steps).finish_non_exhaustive()
    }
}

/// A share of a [`Run`] on its way to or from another thread. Shares read the same clock.
#[derive(Clone, Debug)]
pub struct Fork<'q> {
    plan: &'q Plan,
    warnings: Option<Warnings>,
    now: Timestamp,
    at: Option<&'q Pointer>,
}

impl<'q> Fork<'q> {
    /// Starts the share, with a step budget of its own and no notes.
    pub fn run(self) -> Run<'q> {
        Run { warnings: self.warnings, now: self.now, at: self.at, ..Run::new(self.plan, false) }
    }
}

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
        let members = [("path", Data::String(host.path(note))), ("frontmatter", host.front_matter(note))];
        Self { note: Some(note), within: Some(note), value: Data::object(members) }
    }
}
