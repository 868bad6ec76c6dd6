//! Copies a value out of its document.

use std::collections::HashMap;
use std::ops::Range;

use polyq_ir::Position;

use super::{Handle, warnings};
use crate::source::{Elsewhere, Source};
use crate::tree::{Details, Extent, Form, Kind, Loss, Slot};
use crate::{Format, Parsed, json};

impl Handle<'_> {
    /// A document of its own whose root is this value, with the same lines, JSON text, annotations
    /// and warnings.
    ///
    /// ```
    /// use polyq_core::{Document, Node};
    /// use polyq_formats::{Format, Parsed};
    ///
    /// let parsed = Parsed::parse("- 1\n- [2]", Format::Yaml, &Default::default())?;
    /// let second = parsed.root().at(1).unwrap().detached();
    /// drop(parsed);
    /// assert_eq!((second.root().line(), second.root().size()), (2, 1));
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    pub fn detached(self) -> Parsed<'static> {
        let from = self.document;
        // A value that was itself copied from elsewhere has no text here.
        let window =
            Some(self.window()).filter(|window| window.end <= from.source.text.len()).unwrap_or(0..0);
        let origin = Position { line: from.source.line(window.start), ..Position::START };
        let source = Source::new(from.source.text[window.clone()].to_owned().into(), origin);
        let mut to = Parsed::empty(source, from.format);
        (to.kdl, to.root_aspect) = (from.kdl.as_ref().map(|nodes| Box::new(nodes.emptied())), self.aspect);
        to.is_stream = from.is_stream && std::ptr::eq(self.slot, &from.root);
        // A scan builds only the parts of JSON that its query reads, so that is read again.
        to.root = if self.has_json_text_of_its_own() {
            json::reread(&to.source.text, 0, self.slot.is_relaxed, &mut to.tree)
        } else {
            Copier { from, to: &mut to, window, nodes: HashMap::new() }.slot(self.slot)
        };
        to
    }

    fn has_json_text_of_its_own(self) -> bool {
        self.document.format.is_json() && !self.slot.span.range().is_empty()
    }

    /// The text that the copy needs. YAML and TOML need none: their values are not even in one piece.
    fn window(self) -> Range<usize> {
        let (format, span) = (self.document.format, self.slot.span.range());
        let written = self.details().written.range();
        match format {
            Format::Kdl if !written.is_empty() => written,
            _ if format == Format::Kdl || self.has_json_text_of_its_own() => span,
            // The list that a stream reads as.
            _ if format.is_json() && self.slot.kind == Kind::List => 0..self.document.source.text.len(),
            _ => 0..0,
        }
    }
}

struct Copier<'a, 'c> {
    from: &'a Parsed<'a>,
    to: &'c mut Parsed<'static>,
    /// The part of the original's text that the copy has.
    window: Range<usize>,
    /// The KDL nodes that were copied, since both a node's value and its details lead to its children.
    nodes: HashMap<usize, Slot>,
}

impl Copier<'_, '_> {
    fn slot(&mut self, slot: &Slot) -> Slot {
        let node = slot.details_index().filter(|_| self.from.tree.details(slot).form == Form::Node);
        if let Some(&copy) = node.and_then(|node| self.nodes.get(&node)) {
            return copy;
        }
        let content = match slot.kind {
            Kind::List | Kind::Object => self.slots(slot.content, slot.kind),
            _ => self.text(slot.content),
        };
        let mut copy = Slot::new(slot.kind, content, self.span(slot.span, Default::default()).range());
        (copy.key, copy.is_relaxed) = (self.text(slot.key), slot.is_relaxed);
        if slot.details_index().is_some() {
            let details = self.details(slot);
            self.to.tree.attach(&mut copy, details);
        }
        self.nodes.extend(node.map(|node| (node, copy)));
        copy
    }

    fn slots(&mut self, slots: Extent, kind: Kind) -> Extent {
        let first = self.to.tree.pending.len();
        for slot in self.from.tree.slots(slots) {
            let copy = self.slot(slot);
            self.to.tree.pending.push(copy);
        }
        match kind {
            Kind::Object => self.to.tree.close_members(&self.to.source.text, first),
            _ => self.to.tree.close_list(first, 0..0).content,
        }
    }

    fn details(&mut self, slot: &Slot) -> Details {
        let details = *self.from.tree.details(slot);
        let warning = |loss| details.has(loss).then(|| warnings::warning(self.from, slot, loss)).flatten();
        let warnings = Loss::ALL.map(warning);
        Details {
            annotation: details.annotation.map(|name| self.text(name)),
            arguments: self.slots(details.arguments, Kind::List),
            properties: self.slots(details.properties, Kind::Object),
            children: self.slots(details.children, Kind::List),
            written: if self.from.kdl.is_some() {
                self.within(details.written).unwrap_or_default()
            } else {
                self.span(details.written, warnings)
            },
            ..details
        }
    }

    fn within(&self, extent: Extent) -> Option<Extent> {
        let (range, window) = (extent.range(), &self.window);
        let is_within = !window.is_empty() && window.start <= range.start && range.end <= window.end;
        is_within.then(|| (range.start - window.start..range.end - window.start).into())
    }

    fn text(&mut self, text: Extent) -> Extent {
        let append = |decoded: &mut String| decoded.push_str(self.from.text(text));
        self.within(text).unwrap_or_else(|| self.to.tree.keep_decoded(&self.to.source.text, append))
    }

    fn span(&mut self, span: Extent, warnings: [Option<polyq_ir::Error>; 2]) -> Extent {
        self.within(span).unwrap_or_else(|| {
            let line = self.from.source.line(span.range().start);
            let offset = self.to.source.add_elsewhere(Elsewhere { line, warnings });
            (offset..offset).into()
        })
    }
}
