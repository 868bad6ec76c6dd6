//! The three ways to write a link: `[[wiki]]`, `[Markdown](path)` and a bare path.

use std::sync::Arc;

use polyq_ir::text::link_target;
use pulldown_cmark::{Event, LinkType, Parser, Tag};

use crate::path;

/// What a link points at, without its alias and anchor.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Link<'a> {
    /// A name, to be looked for in the whole collection.
    Name(&'a str),
    /// A path from the root.
    Path(String),
    /// Only an anchor: the note that it is written in.
    Here,
    Url,
}

impl<'a> Link<'a> {
    /// Reads a link in any form, written in a note in `folder`.
    pub(crate) fn parse(text: &'a str, folder: &str) -> Self {
        let text = text.trim();
        match link_target(text.strip_prefix('!').unwrap_or(text)) {
            Some(inside) => Self::wiki(inside, folder),
            None => Self::markdown(text, folder).unwrap_or_else(|| Self::destination(text, folder)),
        }
    }

    /// Reads what stands between `[[` and `]]`.
    pub(crate) fn wiki(inside: &'a str, folder: &str) -> Self {
        // In a table the bar before the alias is escaped.
        let target = inside.split_once('|').map_or(inside, |(target, _)| target.trim_end_matches('\\'));
        match without_anchor(target).trim() {
            "" => Self::Here,
            url if url.contains("://") => Self::Url,
            relative if matches!(relative.split('/').next(), Some("." | "..")) => {
                Self::Path(path::join(folder, relative))
            }
            rooted if rooted.contains('/') => Self::Path(path::join("", rooted)),
            name => Self::Name(name),
        }
    }

    /// Reads a text that is wholly one Markdown link.
    pub(crate) fn markdown(text: &str, folder: &str) -> Option<Self> {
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
            ) if range.len() == text.len() => Some(Self::destination(&dest_url, folder)),
            _ => None,
        }
    }

    /// Reads a bare path, or what stands between the parentheses of a Markdown link.
    pub(crate) fn destination(url: &str, folder: &str) -> Self {
        match without_anchor(url) {
            "" => Self::Here,
            url if url.starts_with("//") || has_scheme(url) => Self::Url,
            encoded => {
                let decoded = percent_encoding::percent_decode_str(encoded).decode_utf8();
                Self::Path(path::join(folder, decoded.as_deref().unwrap_or(encoded)))
            }
        }
    }

    /// The form in which a note lists the link, if it leads to a file.
    pub(crate) fn listed(&self) -> Option<Arc<str>> {
        match self {
            Self::Name(name) => Some(format!("[[{name}]]").into()),
            Self::Path(path) => Some(format!("[[/{path}]]").into()),
            Self::Here | Self::Url => None,
        }
    }
}

fn without_anchor(target: &str) -> &str {
    target.split_once('#').map_or(target, |(target, _)| target)
}

fn has_scheme(url: &str) -> bool {
    url.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
            && !rest.starts_with(' ')
    })
}
