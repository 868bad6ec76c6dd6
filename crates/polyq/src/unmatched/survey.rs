//! What the records have shown of each probe.

use std::sync::atomic::Ordering::Relaxed;

use super::Outline;
use super::probes::{Compared, Probe, Probes, Reach};
use super::types::Types;
use crate::{Node, Value, View};

/// How many of the records that lack a field are outlined: in one batch, and in all.
const OUTLINED: (usize, usize) = (32, 256);
/// The most elements of one record that are looked through, so that a cyclic document ends.
const MOST_ELEMENTS: usize = 1 << 24;

#[derive(Debug, Default)]
pub(crate) struct Survey {
    pub(super) sightings: Vec<Sighting>,
    /// The probes that no record has satisfied.
    open: Vec<usize>,
    pub(super) outline: Outline,
    outlined: usize,
    may_outline: bool,
    /// Whether it has looked at any record.
    has_records: bool,
    /// Whether any of them is a list or an object.
    pub(super) has_structure: bool,
    /// Whether a list of objects was taken for one record.
    pub(crate) may_have_pages: bool,
    /// Whether the query found something.
    pub(crate) has_result: bool,
    /// Whether its records are whole documents, into which `--at` can point.
    pub(crate) has_documents: bool,
}

/// The furthest that any record goes along a probe's path.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sighting {
    pub(super) depth: usize,
    /// The types of the values there.
    pub(super) types: Types,
}

impl Sighting {
    fn note(&mut self, other: Self) {
        match other.depth.cmp(&self.depth) {
            std::cmp::Ordering::Greater => *self = other,
            std::cmp::Ordering::Equal => self.types.0 |= other.types.0,
            std::cmp::Ordering::Less => {}
        }
    }

    fn satisfies(self, probe: &Probe) -> bool {
        self.depth == probe.path.len()
            && match probe.compared {
                None => true,
                Some((Compared::With(types), _)) => self.types.meet(types),
                Some((Compared::WithProbe(_), _)) => false,
            }
    }
}

impl Probes {
    /// Starts the survey of one batch. `None` if there is nothing left to find out.
    pub(crate) fn survey(&self) -> Option<Survey> {
        (!self.is_settled.load(Relaxed)).then(|| Survey {
            sightings: vec![Sighting::default(); self.all.len()],
            open: (0..self.all.len()).collect(),
            may_outline: self.outlined.load(Relaxed) < OUTLINED.1,
            ..Survey::default()
        })
    }

    /// `None` without a schema.
    fn visible_part<'a, N: Node<'a>>(&self, value: &Value<'a, N>) -> Option<Value<'a, N>> {
        Some(self.cut.as_ref()?.run().eval_value(value).unwrap_or_else(|_| crate::Data::Null.into()))
    }
}

impl Survey {
    /// Whether a record could still tell it something.
    #[cfg(feature = "formats")]
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        !self.open.is_empty() || !self.has_records
    }

    /// As [`Self::is_open`], for a query. Its result settles all, unless that came of bare scalars, which have no fields.
    #[cfg(feature = "formats")]
    #[inline]
    pub(crate) fn has_more_to_learn(&self) -> bool {
        self.is_open() && !(self.has_result && self.has_structure)
    }

    pub(crate) fn is_empty(&self) -> bool {
        !self.has_records
    }

    /// Looks at a value that the query runs on. `outline` adds all of it to an outline.
    pub(crate) fn look_at<'a, N: Node<'a>>(
        &mut self,
        probes: &Probes,
        value: &Value<'a, N>,
        outline: impl FnOnce(&mut Outline),
    ) {
        self.has_structure |= !value.view().is_scalar();
        let cut = probes.visible_part(value);
        if self.look(probes, |path, sighting| walk(cut.as_ref().unwrap_or(value), path, 0, sighting)) {
            add_to(&mut self.outline, cut, outline);
        }
    }

    /// As [`Self::look_at`], for one item of the list that the query finds at the keys of `prefix`.
    #[cfg(feature = "formats")]
    pub(crate) fn look_at_item<'a, N: Node<'a>>(
        &mut self,
        probes: &Probes,
        prefix: &[String],
        item: &Value<'a, N>,
        outline: impl FnOnce(&mut Outline),
    ) {
        self.has_structure = true;
        // A list below a record is allowed whole, or not at all.
        let cut = probes.visible_part(item).filter(|_| prefix.is_empty());
        let item = cut.as_ref().unwrap_or(item);
        let is_lacking = self.look(probes, |path, sighting| match path.get(prefix.len()) {
            Some(Reach::Items) => walk(item, path, prefix.len() + 1, sighting),
            Some(Reach::Element(_)) => walk_elements(item, Some("-"), path, sighting),
            _ => sighting.note(Sighting { depth: prefix.len(), types: Types::of(View::List) }),
        });
        if is_lacking {
            add_to(self.outline.items_at(prefix), cut, outline);
        }
    }

    /// Adds the survey of a later batch.
    #[cfg(feature = "formats")]
    pub(crate) fn merge(&mut self, probes: &Probes, later: Self) {
        self.sightings.resize(later.sightings.len(), Sighting::default());
        self.sightings.iter_mut().zip(later.sightings).for_each(|(sighting, later)| sighting.note(later));
        self.outline.merge(later.outline);
        self.outlined += later.outlined;
        self.has_records |= later.has_records;
        self.has_structure |= later.has_structure;
        self.may_have_pages |= later.may_have_pages;
        self.has_result |= later.has_result;
        self.has_documents |= later.has_documents;
        let is_satisfied =
            self.sightings.iter().zip(&probes.all).all(|(sighting, probe)| sighting.satisfies(probe));
        probes.outlined.store(self.outlined, Relaxed);
        probes
            .is_settled
            .store(self.has_result && (is_satisfied || !probes.is_key && self.has_structure), Relaxed);
    }

    /// Says whether the record lacks a field, and should be outlined.
    fn look(&mut self, probes: &Probes, mut walk: impl FnMut(&[Reach], &mut Sighting)) -> bool {
        self.has_records = true;
        let mut is_lacking = false;
        self.open.retain(|&index| {
            let (probe, sighting) = (&probes.all[index], &mut self.sightings[index]);
            walk(&probe.path, sighting);
            is_lacking |= sighting.depth < probe.path.len();
            !sighting.satisfies(probe)
        });
        let is_wanted = is_lacking && self.may_outline && self.outlined < OUTLINED.0;
        self.outlined += usize::from(is_wanted);
        is_wanted
    }
}

/// Outlines a record that a schema has `cut`, or else the whole of it.
fn add_to<'a, N: Node<'a>>(
    outline: &mut Outline,
    cut: Option<Value<'a, N>>,
    whole: impl FnOnce(&mut Outline),
) {
    match cut {
        Some(cut) => outline.add(cut),
        None => whole(outline),
    }
}

/// Follows `path` from its step number `depth` on.
fn walk<'a, N: Node<'a>>(value: &Value<'a, N>, path: &[Reach], depth: usize, sighting: &mut Sighting) {
    sighting.note(Sighting { depth, types: Types::of(value.view()) });
    let on = |value| walk(&value, path, depth + 1, sighting);
    match path.get(depth) {
        Some(Reach::Key(key)) => value.get(key).into_iter().for_each(on),
        Some(Reach::ItemsOrSelf) if value.view() != View::List => [value.clone()].into_iter().for_each(on),
        Some(Reach::Items | Reach::ItemsOrSelf) => value.items().for_each(on),
        Some(Reach::MemberValues) => value.members().map(|(_, member)| member).for_each(on),
        Some(Reach::Element(_)) => walk_elements(value, None, path, sighting),
        Some(Reach::Property(_) | Reach::Values | Reach::Annotation(_)) | None => {}
    }
}

/// Follows a path that starts at any element below `root`, or at `root` itself if that has a name.
fn walk_elements<'a, N: Node<'a>>(
    root: &Value<'a, N>,
    name: Option<&'a str>,
    path: &[Reach],
    sighting: &mut Sighting,
) {
    match root.as_node() {
        Some(root) => walk_nodes(root, name, path, sighting),
        None => walk_nodes(&root.to_data(), name, path, sighting),
    }
}

fn walk_nodes<'a, N: Node<'a>>(root: N, name: Option<&'a str>, path: &[Reach], sighting: &mut Sighting) {
    let [Reach::Element(wanted), rest @ ..] = path else { return };
    let mut pending = vec![(name, root)];
    for _ in 0..MOST_ELEMENTS {
        let Some((name, element)) = pending.pop() else { return };
        if name.is_some_and(|name| wanted.as_ref().is_none_or(|wanted| wanted == name)) {
            sighting.note(Sighting { depth: 1, types: Types::default() });
            let note = |entry: N| sighting.note(Sighting { depth: 2, types: Types::of(entry.view()) });
            match rest.first() {
                Some(Reach::Property(name)) => element.property(name).into_iter().for_each(note),
                Some(Reach::Annotation(wanted)) => {
                    (element.annotation() == Some(wanted)).then_some(element).into_iter().for_each(note)
                }
                Some(_) => element.values().for_each(note),
                None => return,
            }
        }
        pending.extend(element.elements().map(|(name, child)| (Some(name), child)));
    }
}
