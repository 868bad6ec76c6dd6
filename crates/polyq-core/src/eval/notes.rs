//! Reading notes and resolving links through the [`Host`].

use polyq_ir::text::link_target;
use polyq_ir::{Code, Context, Error, Result, Span};

use super::Evaluator;
use crate::host::HOST_STEPS;
use crate::value::{Meaning, NoteRef, Repr};
use crate::{Host, Node, NoteMatch, Target, Value};

impl<'a, N: Node<'a>> Value<'a, N> {
    pub(crate) fn front_matter(host: &dyn Host, note: usize) -> Self {
        Self(Repr::Field(host.front_matter(note), NoteRef { note, hops: 0 }))
    }
}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn context(&mut self, context: Context) -> Result<Value<'a, N>> {
        match (context, self.note, self.run.this) {
            (Context::File, Some(note), _) => self.note(NoteRef { note, hops: 0 }, Meaning::File),
            (Context::This, _, Some(note)) => self.note(NoteRef { note, hops: 0 }, Meaning::Note),
            _ => {
                self.warn(Code::Suspicious, Span::default(), || absent(context));
                Ok(Value::NULL)
            }
        }
    }

    /// A note, or its file. Null if the host has no such note.
    pub(crate) fn note(&mut self, origin: NoteRef, meaning: fn(NoteRef) -> Meaning) -> Result<Value<'a, N>> {
        self.spend(HOST_STEPS)?;
        let host = self.host.filter(|host| origin.note < host.count());
        Ok(host.map_or(Value::NULL, |host| {
            Value::special(meaning(origin), NoteMatch::of(host, origin.note).value)
        }))
    }

    /// The front matter of a note, and any other value as it is.
    pub(crate) fn fields(&self, value: &Value<'a, N>) -> Value<'a, N> {
        match value.as_note().zip(self.host) {
            Some((origin, host)) => Value(Repr::Field(host.front_matter(origin.note), origin)),
            None => value.clone(),
        }
    }

    /// The member of an object, a note or a file.
    pub(crate) fn member(&mut self, value: &Value<'a, N>, key: &str) -> Result<Option<Value<'a, N>>> {
        match (value.meaning(), self.host) {
            (Some(&Meaning::File(origin) | &Meaning::Note(origin)), _) if key == "file" => {
                self.note(origin, Meaning::File).map(Some)
            }
            (Some(Meaning::VaultFile(_)), _) if key == "file" => Ok(Some(value.clone())),
            (Some(&Meaning::VaultFile(origin)), Some(host)) => self.vault_file_property(host, origin, key),
            (Some(&Meaning::File(origin)), Some(host)) => self.file_property(host, origin, key),
            (Some(Meaning::Note(_)), _) => Ok(self.fields(value).get(key)),
            _ => Ok(value.get(key)),
        }
    }

    /// The note that `value` was read from, or else the one under test.
    pub(crate) fn written_in(&self, value: &Value<'a, N>) -> Option<NoteRef> {
        value.origin().or(self.note.map(|note| NoteRef { note, hops: 0 }))
    }

    /// The target of a note, a link or a string. `None` for any other value.
    pub(crate) fn target(&mut self, value: &Value<'a, N>) -> Result<Option<Target>> {
        let text = match value.meaning() {
            _ if let Some(origin) = value.as_note() => return Ok(Some(Target::Note(origin.note))),
            Some(Meaning::Link(link)) if let Some(note) = link.note => return Ok(Some(Target::Note(note))),
            Some(Meaning::Link(link)) => Some(&*link.text),
            _ => value.as_str(),
        };
        let from = self.written_in(value).map(|origin| origin.note);
        text.map(|text| self.resolve(text, from)).transpose()
    }

    /// Whether `note` links to `target` or embeds it.
    pub(crate) fn links_to(&mut self, host: &dyn Host, note: usize, target: &Target) -> Result<bool> {
        // The charge is the same whether or not the links are cached, so that no record pays for another.
        let (links, embeds) = (host.links(note), host.embeds(note));
        self.spend(HOST_STEPS + (links.len() + embeds.len()) / 4)?;
        // `this.file.hasLink(file)` asks about one note for every record.
        if self.run.linked.as_ref().is_none_or(|(known, _)| *known != note) {
            let targets = links.iter().chain(embeds.iter()).map(|link| host.resolve(link, Some(note)));
            self.run.linked = Some((note, targets.collect()));
        }
        Ok(self.run.linked.as_ref().is_some_and(|(_, targets)| targets.contains(target)))
    }

    fn resolve(&mut self, link: &str, from: Option<usize>) -> Result<Target> {
        self.spend(HOST_STEPS + link.len() / 4)?;
        if let Some(host) = self.host {
            return Ok(host.resolve(link, from));
        }
        // Without a collection, a link names its own target.
        let target = link_target(link).unwrap_or(link).split(['|', '#']).next().unwrap_or_default().trim();
        Ok(Target::Path(target.trim_start_matches('/').trim_end_matches(".md").into()))
    }

    pub(super) fn same_file(&mut self, left: &Value<'a, N>, right: &Value<'a, N>) -> Result<bool> {
        Ok(match (self.target(left)?, self.target(right)?) {
            (Some(Target::Outside), Some(Target::Outside)) => left.as_str() == right.as_str(),
            (left, right) => left == right,
        })
    }
}

/// The warning for a `file` or a `this` that is null.
fn absent(context: Context) -> Error {
    if context == Context::This {
        return Error::new(Code::Suspicious, "`this` is null, as no note was named for it").with_help(
            r#"in a folder of notes, name one with `--this NOTE`; a field of that name is note["this"]"#,
        );
    }
    Error::new(Code::Suspicious, "`file` is null, as the record is no note")
        .with_help(r#"only a Markdown note has a file; a field of that name is note["file"]"#)
}
