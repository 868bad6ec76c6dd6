//! Notes, their files and their links, as far as the host tells of them.

use std::sync::Arc;
use std::time::SystemTime;

use jiff::Timestamp;
use polyq_ir::text::link_target;
use polyq_ir::{Context, Data, Result};

use super::Evaluator;
use crate::time::{Instant, Moment};
use crate::value::{ListBuilder, Meaning, Origin, Repr};
use crate::{Host, Node, NoteMatch, Target, Value};

/// The steps that making a note or resolving a link is worth.
const HOST_STEPS: usize = 16;

impl<'a, N: Node<'a>> Value<'a, N> {
    pub(crate) fn front_matter(host: &dyn Host, note: usize) -> Self {
        Self(Repr::Field(host.front_matter(note), Origin { note, hops: 0 }))
    }

    /// A link, from its text as the host reads it. One to the root prints without the `/`.
    pub(crate) fn link(text: Arc<str>, origin: Option<Origin>) -> Self {
        let shown = text.strip_prefix("[[/").map_or_else(|| text.clone(), |rest| format!("[[{rest}").into());
        Self::special(Meaning::Link(text, origin), Data::String(shown))
    }
}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn context(&mut self, context: Context) -> Result<Value<'a, N>> {
        match (context, self.note, self.run.this) {
            (Context::File, Some(note), _) => self.note(Origin { note, hops: 0 }, Meaning::File),
            (Context::This, _, Some(note)) => self.note(Origin { note, hops: 0 }, Meaning::Note),
            _ => Ok(Value::NULL),
        }
    }

    /// A note, or its file. Null if the host has no such note.
    pub(crate) fn note(&mut self, origin: Origin, meaning: fn(Origin) -> Meaning) -> Result<Value<'a, N>> {
        self.spend(HOST_STEPS)?;
        let host = self.run.host.filter(|host| origin.note < host.count());
        Ok(host.map_or(Value::NULL, |host| {
            Value::special(meaning(origin), NoteMatch::of(host, origin.note).value)
        }))
    }

    /// The front matter of a note, and any other value as it is.
    pub(crate) fn fields(&self, value: &Value<'a, N>) -> Value<'a, N> {
        match value.as_note().zip(self.run.host) {
            Some((origin, host)) => Value(Repr::Field(host.front_matter(origin.note), origin)),
            None => value.clone(),
        }
    }

    /// The member of an object, a note or a file.
    pub(crate) fn member(&mut self, value: &Value<'a, N>, key: &str) -> Result<Option<Value<'a, N>>> {
        match (value.meaning(), self.run.host) {
            (Some(&Meaning::File(origin) | &Meaning::Note(origin)), _) if key == "file" => {
                self.note(origin, Meaning::File).map(Some)
            }
            (Some(&Meaning::File(origin)), Some(host)) => self.file_property(host, origin, key),
            (Some(Meaning::Note(_)), _) => Ok(self.fields(value).get(key)),
            _ => Ok(value.get(key)),
        }
    }

    fn file_property(&mut self, host: &dyn Host, origin: Origin, key: &str) -> Result<Option<Value<'a, N>>> {
        let (note, path) = (origin.note, host.path(origin.note));
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let (basename, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let field = |data| Value(Repr::Field(data, origin));
        self.spend(HOST_STEPS)?;
        Ok(Some(match key {
            "path" => Value::of(Data::String(path.clone())),
            "name" => Value::of(name),
            "basename" | "display_name" => Value::of(basename),
            "folder" => Value::of(folder),
            "ext" => Value::of(extension),
            "size" => host.metadata(note).size.map_or(Value::NULL, Value::of),
            "ctime" => self.file_time(host.metadata(note).created),
            "mtime" => self.file_time(host.metadata(note).modified),
            "body" => field(Data::String(host.body(note))),
            "properties" => field(host.front_matter(note)),
            "tags" => self.list_of(host.tags(note).iter().map(|tag| Value::of(Data::String(tag.clone()))))?,
            "links" => self.links(&host.links(note), origin)?,
            "embeds" => self.links(&host.embeds(note), origin)?,
            "backlinks" => {
                let mut sources = ListBuilder::new(self.limits());
                for &note in host.backlinks(note).iter() {
                    sources.push(self.note(Origin { note, ..origin }, Meaning::Note)?)?;
                }
                sources.finish()
            }
            _ => return Ok(None),
        }))
    }

    fn links(&mut self, links: &[Arc<str>], origin: Origin) -> Result<Value<'a, N>> {
        self.spend(4 * links.len())?;
        self.list_of(links.iter().map(|text| Value::link(text.clone(), Some(origin))))
    }

    fn file_time(&mut self, time: Option<SystemTime>) -> Value<'a, N> {
        let instant = time.and_then(|time| Timestamp::try_from(time).ok());
        instant
            .map_or(Value::NULL, |instant| Value::moment(Moment::Instant(Instant::at(instant, self.zone()))))
    }

    /// The note that `value` was read from, or else the one under test.
    pub(crate) fn written_in(&self, value: &Value<'a, N>) -> Option<Origin> {
        value.origin().or(self.note.map(|note| Origin { note, hops: 0 }))
    }

    /// What a note, a link, or a string that is read as a link, names.
    pub(crate) fn target(&mut self, value: &Value<'a, N>) -> Result<Option<Target>> {
        let text = match value.meaning() {
            Some(Meaning::Note(origin) | Meaning::File(origin)) => {
                return Ok(Some(Target::Note(origin.note)));
            }
            Some(Meaning::Link(text, _)) => Some(&**text),
            _ => value.as_str(),
        };
        let from = self.written_in(value).map(|origin| origin.note);
        text.map(|text| self.resolve(text, from)).transpose()
    }

    /// Whether `note` links to `target` or embeds it.
    pub(crate) fn links_to(&mut self, host: &dyn Host, note: usize, target: &Target) -> Result<bool> {
        // `this.file.hasLink(file)` asks about one note for every record.
        if self.run.linked.as_ref().is_none_or(|(known, _)| *known != note) {
            let (links, embeds) = (host.links(note), host.embeds(note));
            let targets = links.iter().chain(embeds.iter()).map(|link| self.resolve(link, Some(note)));
            self.run.linked = Some((note, targets.collect::<Result<_>>()?));
        }
        Ok(self.run.linked.as_ref().is_some_and(|(_, targets)| targets.contains(target)))
    }

    fn resolve(&mut self, link: &str, from: Option<usize>) -> Result<Target> {
        self.spend(HOST_STEPS + link.len() / 4)?;
        if let Some(host) = self.run.host {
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
