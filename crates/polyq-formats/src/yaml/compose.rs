//! Builds values from events, with aliases and merge keys.
//!
//! An alias shares its anchor's slots. Nothing is expanded, but whoever walks the document pays
//! as if it were, so the size and depth that it would have are counted against the limits.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, ScalarStyle, Tag};
use polyq_ir::{Code, Error, Limits, Result};

use super::scalar::{is_merge_key, loses_zeros, resolve, tag_name};
use crate::Format;
use crate::reading::Reading;
use crate::source::{invalid, too_deep};
use crate::tree::{Details, Extent, Kind, Loss, Slot, Tree};

/// What a value counts as in an expansion, besides its text.
const VALUE_BYTES: usize = 16;
/// What a merged member counts as besides, since it is really copied.
const MERGED_BYTES: usize = 64;

pub(super) struct Composer<'a> {
    text: &'a str,
    reading: &'a Reading,
    limits: &'a Limits,
    tree: &'a mut Tree,
    open: Vec<Open>,
    anchors: HashMap<usize, Value>,
    is_version_1_1: bool,
    /// How many bytes the aliases so far stand for.
    expanded: &'a mut usize,
}

#[derive(Clone, Copy)]
struct Value {
    slot: Slot,
    /// A scalar as it was written, which is what it is as a key.
    written: Option<Extent>,
    bytes: usize,
    depth: usize,
}

/// A list or mapping whose end has not come.
struct Open {
    start: usize,
    first: usize,
    tag: Option<Extent>,
    anchor: usize,
    next: Next,
    bytes: usize,
    depth: usize,
    /// The values of its merge keys, each with the number of members before it.
    merges: Vec<(usize, Slot)>,
}

#[derive(Clone, Copy)]
enum Next {
    Item,
    Key,
    Member(Extent),
    Merge,
}

impl<'a> Composer<'a> {
    pub(super) fn new(
        text: &'a str,
        reading: &'a Reading,
        expanded: &'a mut usize,
        tree: &'a mut Tree,
    ) -> Self {
        let limits = &reading.limits;
        Self {
            text,
            reading,
            limits,
            tree,
            open: Vec::new(),
            anchors: HashMap::new(),
            is_version_1_1: false,
            expanded,
        }
    }

    #[inline]
    pub(super) fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Result<()> {
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                self.scalar(&value, style, tag.as_deref(), anchor_id, span)
            }
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span),
            Event::SequenceStart { anchor_id, tag, .. } => {
                self.start(Next::Item, tag.as_deref(), anchor_id, span.start)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                self.start(Next::Key, tag.as_deref(), anchor_id, span.start)
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.end(span.end),
            Event::DocumentStart { version, .. } => {
                self.is_version_1_1 =
                    version.map_or(self.reading.format == Format::Yaml11, |version| version.minor < 2);
                self.anchors.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn scalar(
        &mut self,
        value: &str,
        style: ScalarStyle,
        tag: Option<&Tag>,
        anchor: usize,
        span: Range<usize>,
    ) -> Result<()> {
        let is_plain = matches!(style, ScalarStyle::Plain { .. });
        let is_omitted = matches!(style, ScalarStyle::Plain { implicit: true, .. });
        let value = if is_omitted { "" } else { value };
        match self.open.last_mut() {
            // Like a blank line between records: files often start or end with a spare `---`.
            None if is_omitted && tag.is_none() => return Ok(()),
            Some(Open { next: next @ Next::Key, .. }) if is_merge_key(value, is_plain, tag) => {
                *next = Next::Merge;
                return Ok(());
            }
            // A key is the text that is written, so it needs no type.
            Some(Open { next: next @ Next::Key, bytes, .. }) if tag.is_none() && anchor == 0 => {
                *next = Next::Member(self.tree.keep(self.text, value));
                *bytes = bytes.saturating_add(VALUE_BYTES + value.len());
                return Ok(());
            }
            _ => {}
        }
        let (kind, content) = resolve(value, is_plain, self.is_version_1_1, tag, span.clone())?;
        let written = self.tree.keep(self.text, value);
        let loses_zeros = kind == Kind::Number && loses_zeros(value, &content, self.is_version_1_1);
        let content = if content == value { written } else { self.tree.keep(self.text, &content) };
        let (slot, bytes) = (Slot::new(kind, content, span), VALUE_BYTES + value.len());
        let mut value = Value { slot, written: Some(written), bytes, depth: 0 };
        if loses_zeros || tag.is_some() {
            let tag = self.tag(tag);
            value = self.marked(value, tag, loses_zeros)?;
        }
        self.add(value, anchor)
    }

    fn tag(&mut self, tag: Option<&Tag>) -> Option<Extent> {
        Some(self.tree.keep(self.text, &tag_name(tag?)?))
    }

    /// Notes a value's tag and what printing it would lose. If tags are kept, it wraps a tagged value in an object.
    fn marked(&mut self, mut value: Value, tag: Option<Extent>, loses_zeros: bool) -> Result<Value> {
        let (written, kept_tag) = (value.slot.span, tag.filter(|_| self.reading.yaml_tags));
        let dropped_tag = tag.filter(|_| kept_tag.is_none());
        // A list or mapping is shown by its first character.
        let shown = if value.written.is_some() {
            written
        } else {
            (written.range().start..self.text.ceil_char_boundary(written.range().start + 1)).into()
        };
        let mut details = Details { annotation: dropped_tag, written: shown, ..Details::default() };
        details.losses[Loss::LeadingZeros as usize] = loses_zeros;
        details.losses[Loss::Tag as usize] = dropped_tag.is_some();
        self.tree.attach(&mut value.slot, details);
        if let Some(name) = kept_tag {
            (value.slot.key, value.depth) = (name, value.depth + 1);
            if self.open.len() + value.depth > self.limits.document_nesting {
                return Err(too_deep(self.limits.document_nesting, written.range().start));
            }
            self.tree.pending.push(value.slot);
            value.slot = self.tree.close_object(self.text, self.tree.pending.len() - 1, written.range());
            self.tree
                .attach(&mut value.slot, Details { annotation: kept_tag, written, ..Details::default() });
        }
        Ok(value)
    }

    fn start(&mut self, next: Next, tag: Option<&Tag>, anchor: usize, start: usize) -> Result<()> {
        if self.open.len() >= self.limits.document_nesting {
            return Err(too_deep(self.limits.document_nesting, start));
        }
        let (first, tag) = (self.tree.pending.len(), self.tag(tag));
        self.open.push(Open {
            start,
            first,
            tag,
            anchor,
            next,
            bytes: VALUE_BYTES,
            depth: 1,
            merges: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self, end: usize) -> Result<()> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let slot = if let Next::Item = open.next {
            self.tree.close_list(open.first, open.start..end)
        } else {
            if !open.merges.is_empty() {
                self.merge(&open)?;
            }
            self.tree.close_object(self.text, open.first, open.start..end)
        };
        let value = Value { slot, written: None, bytes: open.bytes, depth: open.depth };
        let value = if open.tag.is_some() { self.marked(value, open.tag, false)? } else { value };
        self.add(value, open.anchor)
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>) -> Result<()> {
        let Some(mut value) = self.anchors.get(&anchor).copied() else {
            return Err(invalid("an alias stands inside its own anchor, so the document has no end", span));
        };
        // A merge adds members, and not a level.
        let merges = self.open.iter().rev().take(2).position(|open| matches!(open.next, Next::Merge));
        if self.open.len() + value.depth > self.limits.document_nesting + merges.map_or(0, |up| up + 1) {
            return Err(too_deep(self.limits.document_nesting, span.start));
        }
        self.expand(value.bytes, span.clone())?;
        value.slot.span = span.into();
        self.add(value, 0)
    }

    fn expand(&mut self, bytes: usize, span: Range<usize>) -> Result<()> {
        let limit = self.limits.value_bytes;
        let expanded = self.expanded.checked_add(bytes).filter(|&expanded| expanded <= limit);
        *self.expanded = expanded.ok_or_else(|| {
            Error::new(Code::LimitExceeded, format!("the YAML aliases expand to more than {limit} bytes"))
                .with_label(span, "the limit is passed here")
                .with_help("repeat less, or raise the limit on the size of a value")
        })?;
        Ok(())
    }

    fn add(&mut self, mut value: Value, anchor: usize) -> Result<()> {
        if anchor != 0 {
            self.anchors.insert(anchor, value);
        }
        let Some(open) = self.open.last_mut() else {
            self.tree.pending.push(value.slot);
            return Ok(());
        };
        match open.next {
            Next::Item => self.tree.pending.push(value.slot),
            Next::Key => open.next = Next::Member(value.written.ok_or_else(|| complex_key(&value.slot))?),
            Next::Member(key) => {
                (value.slot.key, open.next) = (key, Next::Key);
                self.tree.pending.push(value.slot);
            }
            Next::Merge => {
                open.merges.push((self.tree.pending.len() - open.first, value.slot));
                open.next = Next::Key;
                value.depth = value.depth.saturating_sub(1 + usize::from(value.slot.kind == Kind::List));
            }
        }
        open.bytes = open.bytes.saturating_add(value.bytes);
        open.depth = open.depth.max(value.depth + 1);
        Ok(())
    }

    /// Puts merged members where their merge key stood. A mapping's own keys win, then earlier merges.
    fn merge(&mut self, open: &Open) -> Result<()> {
        let own = self.tree.pending.split_off(open.first);
        let (tree, text) = (&*self.tree, self.text);
        let mut keys: HashSet<&str> = own.iter().map(|member| tree.text(text, member.key)).collect();
        let (mut members, mut placed) = (Vec::new(), 0);
        for (place, value) in &open.merges {
            members.extend_from_slice(&own[placed..*place]);
            placed = *place;
            let is_list = value.kind == Kind::List;
            for mapping in
                if is_list { tree.children(value, Kind::List) } else { std::slice::from_ref(value) }
            {
                if mapping.kind != Kind::Object {
                    return Err(invalid("only mappings can be merged", value.span.range())
                        .with_help("give `<<` a mapping or a list of them; quote it to have a plain key"));
                }
                let merged = tree.children(mapping, Kind::Object).iter();
                members.extend(merged.filter(|member| keys.insert(tree.text(text, member.key))));
            }
        }
        members.extend_from_slice(&own[placed..]);
        self.expand((members.len() - own.len()) * MERGED_BYTES, open.start..open.start + 1)?;
        self.tree.pending.append(&mut members);
        Ok(())
    }
}

fn complex_key(key: &Slot) -> Error {
    invalid("a YAML key must be a scalar here, not a list or mapping", key.span.range())
        .with_help("if this is a template's placeholder, such as `{{date}}`, put it in quotes")
}
