use polyq_ir::text::link_target;
use polyq_ir::{Code, Error};

use super::{Args, Fault, Outcome};
use crate::value::{Meaning, Origin};
use crate::{Host, Node, Target, Value};

const LINK: &str = "a link or a note";

impl<'q, 'a, N: Node<'a>> Args<'_, '_, 'q, 'a, N> {
    fn note(&self) -> Result<(&'q dyn Host, Origin), Fault> {
        self.evaluator
            .run
            .host
            .zip(self.subject().as_note())
            .ok_or_else(|| Fault::expected("a note, such as `file`", self.subject()))
    }

    fn link_to(&mut self, target: std::fmt::Arguments<'_>, origin: Option<Origin>) -> Outcome<'a, N> {
        let text = format!("[[{target}]]");
        self.evaluator.allocate(text.len() + 64)?;
        Ok(Value::link(text.into(), origin))
    }

    /// A note or a link as it is, and a string as `[[string]]` would read.
    fn as_link(&mut self, value: &Value<'a, N>) -> Outcome<'a, N> {
        match value.as_str() {
            _ if value.is_link() => Ok(value.clone()),
            Some("") => Ok(Value::NULL),
            Some(text) if let Some(target) = link_target(text) => {
                self.link_to(format_args!("{target}"), self.evaluator.written_in(value))
            }
            Some(_) if value.spells_markdown_link() => {
                let path = match (self.evaluator.target(value)?, self.evaluator.run.host) {
                    (Some(Target::Note(note)), Some(host)) => host.path(note),
                    (Some(Target::Path(path)), Some(_)) => path,
                    _ => return Ok(Value::NULL),
                };
                self.link_to(format_args!("/{path}"), self.evaluator.written_in(value))
            }
            Some(text) => self.link_to(format_args!("{text}"), self.evaluator.written_in(self.null)),
            None => Err(Fault::expected(LINK, value)),
        }
    }
}

pub(super) fn link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if args.subject().as_note().is_some() { as_link(args) } else { args.as_link(args.subject()) }
}

pub(super) fn as_link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let path = host.path(origin.note);
    if args.get(1).is_null() {
        args.link_to(format_args!("/{path}"), Some(origin))
    } else {
        args.link_to(format_args!("/{path}|{}", args.string(1)?), Some(origin))
    }
}

pub(super) fn as_file<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let link = args.subject();
    let note = match args.evaluator.target(link)? {
        Some(Target::Note(note)) => note,
        Some(Target::Outside) => {
            let help = "links are followed only within the collection's root";
            return Err(Fault::malformed(link.as_str().unwrap_or_default(), "inside the collection", help));
        }
        Some(_) => return Ok(Value::NULL),
        None => return Err(Fault::expected(LINK, link)),
    };
    let hops = link.as_note().or(link.origin()).map_or(0, |origin| origin.hops) + 1;
    let limit = args.evaluator.limits().link_hops;
    if hops > limit {
        let error =
            Error::new(Code::LimitExceeded, format!("the query follows more than {limit} links in a row"));
        return Err(error.with_help("follow fewer, or raise the link hop limit").into());
    }
    Ok(args.evaluator.note(Origin { note, hops }, Meaning::Note)?)
}

pub(super) fn has_link<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let sought = args.as_link(args.get(1))?;
    let Some(sought) = args.evaluator.target(&sought)?.filter(|target| *target != Target::Outside) else {
        return Ok(Value::of(false));
    };
    Ok(Value::of(args.evaluator.links_to(host, origin.note, &sought)?))
}

/// Whether `path` is `ancestor`, or lies below it.
fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

pub(super) fn has_tag<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let tags = host.tags(origin.note);
    for index in 1..args.values.len() {
        let sought = args.string(index)?;
        let sought = sought.strip_prefix('#').unwrap_or(sought);
        args.evaluator.spend(tags.len())?;
        if tags.iter().any(|tag| is_within(tag, sought)) {
            return Ok(Value::of(true));
        }
    }
    Ok(Value::of(false))
}

pub(super) fn in_folder<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (host, origin) = args.note()?;
    let folder = args.string(1)?.trim_start_matches("./").trim_matches('/');
    let path = host.path(origin.note);
    let own = path.rsplit_once('/').map_or("", |(folder, _)| folder);
    Ok(Value::of(matches!(folder, "" | ".") || is_within(own, folder)))
}
