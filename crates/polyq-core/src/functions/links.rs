use std::borrow::Cow;

use polyq_ir::text::link_target;
use polyq_ir::{Code, Error, Function};

use super::{Args, Fault, Outcome};
use crate::value::{Meaning, NoteRef};
use crate::{Host, Node, Target, Value};

const LINK: &str = "a link or a note";

impl<'q, 'a, N: Node<'a>> Args<'_, '_, 'q, 'a, N> {
    fn note(&self) -> Result<(&'q dyn Host, NoteRef), Fault> {
        self.evaluator
            .host
            .zip(self.subject().as_note())
            .ok_or_else(|| Fault::expected("a note, such as `file`", self.subject()))
    }

    /// `[[target]]`, or `[[target|display]]` if the call has a display text.
    fn link_to(&mut self, target: &str, origin: Option<NoteRef>, note: Option<usize>) -> Outcome<'a, N> {
        let has_display =
            matches!(self.call.function, Function::Link | Function::AsLink) && !self.get(1).is_null();
        let text = if has_display {
            let display = self.evaluator.readable_text([self.get(1).clone()], "")?;
            let target = if note.is_some() { target } else { target.split('|').next().unwrap_or(target) };
            format!("[[{target}|{}]]", display.as_str().unwrap_or_default())
        } else {
            format!("[[{target}]]")
        };
        self.evaluator.allocate(text.len() + 64)?;
        Ok(Value::link(text.into(), origin, note))
    }

    /// A note or a link as it is, and a string as `[[string]]` would read in the note `origin`.
    fn read_link(&mut self, value: &Value<'a, N>, origin: Option<NoteRef>) -> Outcome<'a, N> {
        match value.as_str() {
            _ if value.is_link() => Ok(value.clone()),
            Some("") => Ok(Value::NULL),
            Some(text) if let Some(target) = link_target(text) => {
                self.link_to(target, value.origin().or(origin), None)
            }
            Some(_) if value.spells_markdown_link() => {
                let (path, note) = match (self.evaluator.target(value)?, self.evaluator.host) {
                    (Some(Target::Note(note)), Some(host)) => (host.path(note), Some(note)),
                    (Some(Target::Path(path)), Some(_)) => (path, None),
                    _ => return Ok(Value::NULL),
                };
                self.link_to(&format!("/{path}"), self.evaluator.written_in(value), note)
            }
            Some(text) => self.link_to(text, origin, None),
            None => Err(Fault::expected(LINK, value)),
        }
    }

    /// The note under test.
    fn here(&self) -> Option<NoteRef> {
        self.evaluator.written_in(self.null)
    }

    /// The note that `link` names, if there is one. Getting there counts against the limit on hops.
    fn follow(&mut self, link: &Value<'a, N>) -> Result<Option<NoteRef>, Fault> {
        let note = match self.evaluator.target(link)? {
            Some(Target::Note(note)) => note,
            Some(Target::Outside) => {
                let help = "links are followed only within the collection's root";
                return Err(Fault::malformed(
                    link.as_str().unwrap_or_default(),
                    "inside the collection",
                    help,
                ));
            }
            Some(_) => return Ok(None),
            None => return Err(Fault::expected(LINK, link)),
        };
        let hops = link.as_note().or(link.origin()).map_or(0, |origin| origin.hops) + 1;
        let limit = self.evaluator.limits().link_hops;
        if hops > limit {
            let error = Error::new(
                Code::LimitExceeded,
                format!("the query follows more than {limit} links in a row"),
            );
            return Err(error.with_help("follow fewer, or raise the link hop limit").into());
        }
        Ok(Some(NoteRef { note, hops }))
    }

    /// The note that the subject is, or names as a link or a path.
    fn named_note(&mut self) -> Result<Option<NoteRef>, Fault> {
        if let Some(origin) = self.subject().as_note() {
            return Ok(Some(origin));
        }
        let link = self.read_link(self.subject(), self.here())?;
        if link.is_null() { Ok(None) } else { self.follow(&link) }
    }

    /// Whether `source` links to the second argument, which is read as if it stood in `origin`.
    fn links_to(&mut self, host: &dyn Host, source: NoteRef, origin: Option<NoteRef>) -> Outcome<'a, N> {
        let sought = self.read_link(self.get(1), origin)?;
        Ok(Value::of(match self.evaluator.target(&sought)? {
            None | Some(Target::Outside) => false,
            Some(sought) => self.evaluator.links_to(host, source.note, &sought)?,
        }))
    }
}

pub(super) fn link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    match args.subject().meaning() {
        _ if args.subject().as_note().is_some() => as_link(args),
        Some(Meaning::Link(link)) if !args.get(1).is_null() => {
            let inside =
                link.text.strip_prefix("[[").and_then(|text| text.strip_suffix("]]")).unwrap_or(&link.text);
            let path = args.evaluator.host.zip(link.note).map(|(host, note)| format!("/{}", host.path(note)));
            args.link_to(path.as_deref().unwrap_or(inside), link.origin, link.note)
        }
        _ => args.read_link(args.subject(), args.here()),
    }
}

pub(super) fn as_link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    args.link_to(&format!("/{}", host.path(origin.note)), Some(origin), Some(origin.note))
}

pub(super) fn as_file<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let Some(origin) = args.follow(args.subject())? else { return Ok(Value::NULL) };
    Ok(args.evaluator.note(origin, Meaning::Note)?)
}

pub(super) fn file<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let Some(origin) = args.named_note()? else { return Ok(Value::NULL) };
    Ok(args.evaluator.note(origin, Meaning::VaultFile)?)
}

pub(super) fn has_link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, source) = args.note()?;
    args.links_to(host, source, args.here())
}

pub(super) fn links_to<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let Some((source, host)) = args.named_note()?.zip(args.evaluator.host) else {
        return Ok(Value::of(false));
    };
    args.links_to(host, source, Some(source))
}

/// Whether `path` is `ancestor`, or lies below it.
pub(super) fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// Tags are compared as `fold` makes them.
pub(super) fn has_tag<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    fold: fn(&str) -> Cow<'_, str>,
) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let tags = host.tags(origin.note);
    for index in 1..args.values.len() {
        let sought = args.string(index)?;
        let sought = fold(sought.strip_prefix('#').unwrap_or(sought));
        args.evaluator.spend(tags.len())?;
        if tags.iter().any(|tag| is_within(&fold(tag), &sought)) {
            return Ok(Value::of(true));
        }
    }
    Ok(Value::of(false))
}

pub(super) fn tags<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let is_tag = |value: &Value<'a, N>| {
        value.origin().is_some() && value.as_str().is_some() && !value.spells_wikilink()
    };
    let as_tag =
        |item: Value<'a, N>| if is_tag(&item) { Value::special(Meaning::Tag, item.to_data()) } else { item };
    let subject = args.subject();
    Ok(match subject {
        _ if is_tag(subject) => args.evaluator.list_of([as_tag(subject.clone())])?,
        _ if subject.is_list() && subject.as_node().is_none() => {
            args.evaluator.list_of(subject.items().map(as_tag))?
        }
        _ => subject.clone(),
    })
}

pub(super) fn in_folder<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let folder = args.string(1)?.trim_start_matches("./").trim_matches('/');
    let path = host.path(origin.note);
    let own = path.rsplit_once('/').map_or("", |(folder, _)| folder);
    Ok(Value::of(matches!(folder, "" | ".") || is_within(own, folder)))
}
