//! Finding a note's links, embeds and tags.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use polyq_ir::Data;
use polyq_ir::text::link_target;
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};
use unicode_properties::{GeneralCategoryGroup as Group, UnicodeGeneralCategory};

use crate::link::Link;

/// What a note refers to, in the order written: first the front matter, then the body.
#[derive(Debug)]
pub(crate) struct References {
    pub(crate) links: Arc<[Arc<str>]>,
    pub(crate) embeds: Arc<[Arc<str>]>,
    pub(crate) tags: Arc<[Arc<str>]>,
}

#[derive(Default)]
struct Scanner<'a> {
    folder: &'a str,
    links: Vec<Arc<str>>,
    embeds: Vec<Arc<str>>,
    tags: Vec<Arc<str>>,
}

pub(crate) fn scan(front_matter: &Data, body: &str, folder: &str) -> References {
    let mut scanner = Scanner { folder, ..Scanner::default() };
    scanner.links_in(front_matter);
    if let Data::Object(members) = front_matter {
        match members.get("tags") {
            Some(Data::List(tags)) => tags.iter().for_each(|tag| scanner.declared_tag(tag)),
            Some(tag) => scanner.declared_tag(tag),
            None => {}
        }
    }
    if memchr::memchr2(b'[', b'#', body.as_bytes()).is_some() {
        scanner.body(body);
    }
    let Scanner { links, embeds, mut tags, .. } = scanner;
    let mut seen = HashSet::new();
    tags.retain(|tag| !tag.is_empty() && seen.insert(tag.clone()));
    References { links: links.into(), embeds: embeds.into(), tags: tags.into() }
}

impl Scanner<'_> {
    fn links_in(&mut self, value: &Data) {
        match value {
            Data::String(text) => {
                let wiki = link_target(text).map(|inside| Link::wiki(inside, self.folder));
                let link = wiki.or_else(|| Link::markdown(text, self.folder));
                self.links.extend(link.and_then(|link| link.listed()));
            }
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
                            Link::wiki(dest_url.trim_end_matches('\\'), self.folder)
                        }
                        _ => Link::destination(&dest_url, self.folder),
                    };
                    if is_embed { &mut self.embeds } else { &mut self.links }.extend(link.listed());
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
