//! Builds values from events, with aliases and merge keys.
//!
//! An alias shares its anchor's slots. Nothing is expanded, but whoever walks the document pays
//! as if it were, so the size and depth that it would have are counted against the limits.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, ScalarStyle};
use polyq_ir::{Code, Error, Limits, Result};

use super::scalar::resolve;
use crate::source::{invalid, too_deep};
use crate::tree::{Extent, Kind, Slot, Tree};

/// What a value counts as in an expansion, besides its text.
const VALUE_BYTES: usize = 16;
/// What a merged member counts as besides, since it is really copied.
const MERGED_BYTES: usize = 64;

pub(super) struct Composer<'a> {
    text: &'a str,
    limits: &'a Limits,
    tree: &'a mut Tree,
    open: Vec<Open>,
    anchors: HashMap<usize, Value>,
    /// The finished documents, which are the first pending values.
    documents: usize,
    expanded: usize,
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
    pub(super) fn new(text: &'a str, limits: &'a Limits, tree: &'a mut Tree) -> Self {
        Self { text, limits, tree, open: Vec::new(), anchors: HashMap::new(), documents: 0, expanded: 0 }
    }

    pub(super) fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Result<()> {
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let is_bare = is_plain && tag.is_none();
                let is_omitted = matches!(style, ScalarStyle::Plain { implicit: true, .. });
                let value = if is_omitted { "" } else { &value };
                match self.open.last_mut() {
                    // Like a blank line between records: files often start or end with a spare `---`.
                    None if is_omitted && is_bare => return Ok(()),
                    Some(Open { next: next @ Next::Key, .. }) if is_bare && value == "<<" => {
                        *next = Next::Merge;
                        return Ok(());
                    }
                    _ => {}
                }
                let (kind, content) = resolve(value, is_plain, tag.as_deref(), span.clone())?;
                let written = self.tree.keep(self.text, value);
                let content = if content == value { written } else { self.tree.keep(self.text, &content) };
                let (slot, bytes) = (Slot::new(kind, content, span), VALUE_BYTES + value.len());
                self.add(Value { slot, written: Some(written), bytes, depth: 0 }, anchor_id)
            }
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span),
            Event::SequenceStart { anchor_id, .. } => self.start(Next::Item, anchor_id, span.start),
            Event::MappingStart { anchor_id, .. } => self.start(Next::Key, anchor_id, span.start),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.end(span.end),
            Event::DocumentEnd { .. } => {
                self.documents = self.tree.pending.len();
                self.anchors.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Forgets the document that is being read, and returns how many came before it.
    pub(super) fn abandon_document(&mut self) -> usize {
        self.open.clear();
        self.tree.pending.truncate(self.documents);
        self.documents
    }

    fn start(&mut self, next: Next, anchor: usize, start: usize) -> Result<()> {
        if self.open.len() >= self.limits.document_nesting {
            return Err(too_deep(self.limits.document_nesting, start));
        }
        let first = self.tree.pending.len();
        self.open.push(Open { start, first, anchor, next, bytes: VALUE_BYTES, depth: 1, merges: Vec::new() });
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
        self.add(Value { slot, written: None, bytes: open.bytes, depth: open.depth }, open.anchor)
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
        self.expanded = expanded.ok_or_else(|| {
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
