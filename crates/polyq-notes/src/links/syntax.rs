//! The three ways to write a link: `[[wiki]]`, `[Markdown](path)` and a bare path.

use std::borrow::Cow;

use polyq_ir::text::link_target;
use pulldown_cmark::{Event, LinkType, Parser, Tag};

/// A link as it is written. What it names depends on the collection's conventions.
#[derive(Clone, Debug)]
pub(crate) struct Link<'a> {
    /// What it points at, with any `#anchor`.
    pub(crate) destination: Cow<'a, str>,
    /// The text that is shown for it. It may be empty.
    pub(crate) alias: Cow<'a, str>,
    pub(crate) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Wiki,
    Markdown,
    Bare,
}

impl<'a> Link<'a> {
    /// Reads a link or an embed in any form.
    pub(crate) fn parse(text: &'a str) -> Self {
        let text = text.trim();
        let bare = || Self { destination: text.into(), alias: "".into(), form: Form::Bare };
        Self::whole(text.strip_prefix('!').unwrap_or(text)).unwrap_or_else(bare)
    }

    /// Reads a text that is wholly one wikilink or Markdown link.
    pub(crate) fn whole(text: &'a str) -> Option<Self> {
        link_target(text).map(Self::wiki).or_else(|| Self::markdown(text))
    }

    /// Reads what stands between `[[` and `]]`.
    pub(crate) fn wiki(inside: &'a str) -> Self {
        let (destination, alias) = inside.split_once('|').unwrap_or((inside, ""));
        // In a table the bar before the alias is escaped.
        let destination = destination.trim_end_matches('\\').trim();
        Self { destination: destination.into(), alias: alias.trim().into(), form: Form::Wiki }
    }

    fn markdown(text: &'a str) -> Option<Self> {
        if !text.ends_with(')') || !text.trim_start_matches('!').starts_with('[') {
            return None;
        }
        match Parser::new(text).into_offset_iter().nth(1)? {
            (
                Event::Start(
                    Tag::Link { link_type: LinkType::Inline, dest_url, .. }
                    | Tag::Image { link_type: LinkType::Inline, dest_url, .. },
                ),
                range,
            ) if range.len() == text.len() => Some(Self::markdown_to(dest_url.into(), text)),
            _ => None,
        }
    }

    /// The Markdown link that is written `source`, and leads to `destination`.
    pub(crate) fn markdown_to(destination: Cow<'a, str>, source: &'a str) -> Self {
        let label = source.trim_start_matches('!').strip_prefix('[').unwrap_or_default();
        let end = label.rfind("](").or_else(|| label.find(']')).unwrap_or_default();
        Self { destination, alias: label[..end].trim().into(), form: Form::Markdown }
    }

    /// The destination without its anchor. It is empty for a link within one note.
    pub(crate) fn file(&self) -> &str {
        let file = self.destination.split('#').next().unwrap_or_default();
        if self.form == Form::Wiki { file.trim() } else { file }
    }

    pub(crate) fn is_url(&self) -> bool {
        match self.form {
            Form::Wiki => self.file().contains("://"),
            Form::Markdown | Form::Bare => self.file().starts_with("//") || has_scheme(self.file()),
        }
    }
}

/// The paths that a wikilink may spell if a file's own name holds a `#`, `|` or bracket, which would
/// otherwise start an anchor or an alias. The longest comes first.
pub(crate) fn literal_paths(link: &str) -> impl Iterator<Item = &str> {
    /// File systems allow no longer path, and each candidate is looked up.
    const LONGEST: usize = 4096;
    let inside = link.strip_prefix("[[").and_then(|link| link.strip_suffix("]]")).unwrap_or_default();
    let ends = std::iter::once(inside.len()).chain(inside.rmatch_indices(['#', '|']).map(|(at, _)| at));
    let paths = ends.filter(|&end| end <= LONGEST).map(|end| inside[..end].trim_start_matches('/'));
    paths.take_while(|path| path.contains(['#', '|', '[', ']']))
}

fn has_scheme(url: &str) -> bool {
    url.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
            && !rest.starts_with(' ')
    })
}
