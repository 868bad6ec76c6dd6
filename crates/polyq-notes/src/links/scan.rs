//! Finding a note's links, embeds and tags.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use polyq_ir::Data;
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};
use unicode_properties::{GeneralCategoryGroup as Group, UnicodeGeneralCategory};

use super::mdbase::Address;
use super::obsidian;
use super::syntax::Link;
use crate::options::Conventions;

/// What a note refers to, in the order written: first the front matter, then the body.
#[derive(Debug)]
pub(crate) struct References {
    pub(crate) links: Arc<[Arc<str>]>,
    pub(crate) embeds: Arc<[Arc<str>]>,
    pub(crate) tags: Arc<[Arc<str>]>,
    /// mdbase's rules list a path from the root. This leads back to the link that Obsidian would see.
    pub(crate) as_written: HashMap<Arc<str>, Arc<str>>,
}

#[derive(Default)]
pub(crate) struct Scanner<'a> {
    folder: &'a str,
    conventions: Conventions,
    is_obsidian_vault: bool,
    links: Vec<Arc<str>>,
    embeds: Vec<Arc<str>>,
    tags: Vec<Arc<str>>,
    as_written: HashMap<Arc<str>, Arc<str>>,
}

impl<'a> Scanner<'a> {
    /// A scanner of a note in `folder`.
    pub(crate) fn new(folder: &'a str, conventions: Conventions, is_obsidian_vault: bool) -> Self {
        Self { folder, conventions, is_obsidian_vault, ..Self::default() }
    }

    pub(crate) fn scan(mut self, front_matter: &Data, body: &str) -> References {
        let is_obsidian = self.conventions == Conventions::Obsidian;
        self.links_in(front_matter);
        if let Data::Object(map) = front_matter {
            let holds_tags = |key: &str| key == "tags" || (is_obsidian && key.eq_ignore_ascii_case("tags"));
            match map.members().iter().find(|(key, _)| holds_tags(key)) {
                Some((_, Data::List(tags))) => tags.iter().for_each(|tag| self.declared_tag(tag)),
                Some((_, Data::String(tags))) if is_obsidian => {
                    tags.split(',').for_each(|tag| self.declared_tag(&tag.into()))
                }
                Some((_, tag)) => self.declared_tag(tag),
                None => {}
            }
        }
        if memchr::memchr2(b'[', b'#', body.as_bytes()).is_some() {
            self.body(body);
        }
        let Self { mut links, embeds, mut tags, as_written, .. } = self;
        let mut seen = HashSet::new();
        if is_obsidian {
            links.extend_from_slice(&embeds);
            tags.retain(|tag| {
                !tag.bytes().all(|byte| byte.is_ascii_digit())
                    && !tag.contains(char::is_whitespace)
                    && seen.insert(obsidian::fold(tag).into())
            });
        } else {
            tags.retain(|tag| !tag.is_empty() && seen.insert(tag.clone()));
        }
        References { links: links.into(), embeds: embeds.into(), tags: tags.into(), as_written }
    }

    fn add(&mut self, link: Link<'_>, is_embed: bool) {
        let listed = match self.conventions {
            Conventions::Obsidian => obsidian::listed(link),
            Conventions::Mdbase => {
                let listed = Address::of(&link, self.folder).listed();
                if let Some(path) =
                    listed.as_ref().filter(|listed| self.is_obsidian_vault && listed.starts_with("[[/"))
                {
                    self.as_written.extend(obsidian::listed(link).map(|written| (path.clone(), written)));
                }
                listed
            }
        };
        if is_embed { &mut self.embeds } else { &mut self.links }.extend(listed);
    }

    fn links_in(&mut self, value: &Data) {
        match value {
            Data::String(text) => Link::whole(text).into_iter().for_each(|link| self.add(link, false)),
            Data::List(items) => items.iter().for_each(|item| self.links_in(item)),
            Data::Object(map) => map.members().iter().for_each(|(_, member)| self.links_in(member)),
            _ => {}
        }
    }

    fn declared_tag(&mut self, tag: &Data) {
        match tag {
            Data::String(tag) => self.tags.push(tag.trim().trim_start_matches('#').into()),
            Data::Number(_) => self.tags.push(tag.to_string().into()),
            _ => {}
        }
    }

    fn body(&mut self, body: &str) {
        // Without footnotes, `[^1]: [[source]]` would define a link instead of holding one.
        let options = Options::ENABLE_WIKILINKS | Options::ENABLE_FOOTNOTES;
        let (mut in_code, mut wikilink_end) = (false, 0);
        for (event, range) in Parser::new_ext(body, options).into_offset_iter() {
            let is_embed = matches!(event, Event::Start(Tag::Image { .. }));
            match event {
                Event::Start(Tag::CodeBlock(_)) => in_code = true,
                Event::End(TagEnd::CodeBlock) => in_code = false,
                Event::Start(
                    Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. },
                ) => {
                    let link = match link_type {
                        LinkType::Email => continue,
                        LinkType::WikiLink { .. } if dest_url.contains('\n') => continue,
                        LinkType::WikiLink { .. } => {
                            wikilink_end = range.end;
                            let inside =
                                body[range].trim_start_matches('!').strip_prefix("[[").unwrap_or(&dest_url);
                            Link::wiki(inside.strip_suffix("]]").unwrap_or(inside))
                        }
                        _ => Link::markdown_to((*dest_url).into(), &body[range]),
                    };
                    self.add(link, is_embed);
                }
                Event::Start(Tag::HtmlBlock) => self.html(&body[range]),
                Event::Text(_) if !in_code && range.start >= wikilink_end => self.tags_in(body, range),
                _ => {}
            }
        }
    }

    /// An HTML block runs to the next blank line, so it holds ordinary text between its tags.
    fn html(&mut self, block: &str) {
        let opening = block.trim_start().get(..7).unwrap_or_default().to_ascii_lowercase();
        if !["<pre", "<script", "<style", "<code"].iter().any(|tag| opening.starts_with(tag)) {
            let between_tags = block.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
            let text = between_tags.collect::<Vec<_>>().join("()");
            self.body(&text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n"));
        }
    }

    /// The tags that start in `text`. One may run past its end, since the parser cuts text at `_`.
    fn tags_in(&mut self, body: &str, text: Range<usize>) {
        let hashes = memchr::memchr_iter(b'#', body.as_bytes().get(text.clone()).unwrap_or_default());
        for hash in hashes.map(|at| text.start + at) {
            if body[..hash].chars().next_back().is_none_or(char::is_whitespace) {
                self.tags.extend(body[hash + 1..].split(|c| !continues_tag(c)).next().map(Arc::from));
            }
        }
    }
}

/// Beyond ASCII a tag runs up to punctuation or space, which admits every script and all emoji.
fn continues_tag(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || matches!(c, '_' | '/' | '-');
    }
    !c.is_control() && !matches!(c.general_category_group(), Group::Punctuation | Group::Separator)
}
