//! The properties of a note's file.

use std::sync::Arc;
use std::time::SystemTime;

use jiff::Timestamp;
use polyq_ir::{Data, Result};

use crate::eval::Evaluator;
use crate::host::HOST_STEPS;
use crate::time::{Instant, Moment};
use crate::value::{ListBuilder, Meaning, NoteRef, Repr};
use crate::{Host, Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(crate) fn file_property(
        &mut self,
        host: &dyn Host,
        origin: NoteRef,
        key: &str,
    ) -> Result<Option<Value<'a, N>>> {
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
                    sources.push(self.note(NoteRef { note, ..origin }, Meaning::Note)?)?;
                }
                sources.finish()
            }
            _ => return Ok(None),
        }))
    }

    pub(crate) fn vault_file_property(
        &mut self,
        host: &dyn Host,
        origin: NoteRef,
        key: &str,
    ) -> Result<Option<Value<'a, N>>> {
        let path = host.path(origin.note);
        Ok(Some(match key {
            "name"
                if path
                    .rsplit_once('.')
                    .is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("md")) =>
            {
                return self.file_property(host, origin, "basename");
            }
            "folder" if !path.contains('/') => Value::borrowed("/"),
            "tags" => {
                let tags = host.tags(origin.note);
                self.spend(4 * tags.len())?;
                self.list_of(tags.iter().map(|tag| Value::special(Meaning::Tag, format!("#{tag}"))))?
            }
            "backlinks" => self.backlinks_as_links(host, origin)?,
            _ => return self.file_property(host, origin, key),
        }))
    }

    /// A link to each note that links here, shown by its name. The shortest paths come first.
    fn backlinks_as_links(&mut self, host: &dyn Host, origin: NoteRef) -> Result<Value<'a, N>> {
        let mut sources: Vec<_> =
            host.backlinks(origin.note).iter().map(|&note| (host.path(note), note)).collect();
        self.spend(HOST_STEPS * sources.len())?;
        sources.sort_unstable_by(|(left, _), (right, _)| (left.len(), left).cmp(&(right.len(), right)));
        self.list_of(sources.iter().map(|(path, note)| {
            let name = path.rsplit('/').next().unwrap_or(path);
            let text = format!("[[/{path}|{}]]", name.strip_suffix(".md").unwrap_or(name));
            Value::link(text.into(), Some(origin), Some(*note))
        }))
    }

    fn links(&mut self, links: &[Arc<str>], origin: NoteRef) -> Result<Value<'a, N>> {
        self.spend(4 * links.len())?;
        self.list_of(links.iter().map(|text| Value::link(text.clone(), Some(origin), None)))
    }

    fn file_time(&mut self, time: Option<SystemTime>) -> Value<'a, N> {
        let instant = time.and_then(|time| Timestamp::try_from(time).ok());
        instant
            .map_or(Value::NULL, |instant| Value::moment(Moment::Instant(Instant::at(instant, self.zone()))))
    }
}
