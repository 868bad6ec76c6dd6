//! Following every route through a tree of elements at once, in one pass.

use polyq_ir::text::document_too_deep;
use polyq_ir::{Code, Data, Error, Result};

use super::Evaluator;
use crate::plan::{Masks, Predicate, Routes};
use crate::value::ListBuilder;
use crate::{Node, Value};

/// How many names one step compares.
const HOPS_PER_STEP: usize = 8;

/// A set of hops, one bit for each. One word, which nearly every query fits, stays in a register.
trait Hops: Clone + AsRef<[u64]> + AsMut<[u64]> {}

impl Hops for [u64; 1] {}
impl Hops for Vec<u64> {}

/// The elements that a pass visits first.
enum Start<'n, N> {
    /// The children of a node.
    Below(N),
    /// The items of a computed list.
    Among(&'n [N]),
    /// One record of a list whose other records are out of sight.
    Alone(N),
}

/// Takes a match, and says whether to go on.
type Found<'f, N> = dyn FnMut(&N) -> Result<bool> + 'f;

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn elements(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<Value<'a, N>> {
        let mut list = ListBuilder::new(self.limits());
        let mut keep = |element: &N| list.push(Value::new(*element)).map(|()| true);
        if let Some(root) = root.as_node() {
            self.pass(routes, Start::Below(root), &mut keep)?;
        } else if let Some(items) = root
            .is_list()
            .then(|| root.items().map(|item| item.as_node()).collect::<Option<Vec<_>>>())
            .flatten()
        {
            self.pass(routes, Start::Among(&items), &mut keep)?;
        } else {
            let found = self.elements_of_copy(routes, root)?;
            return self.list_of(found.into_iter().map(Value::of));
        }
        Ok(list.finish())
    }

    pub(super) fn any_element(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<bool> {
        match root.as_node() {
            Some(root) => self.pass(routes, Start::Below(root), &mut |_| Ok(false)).map(|finished| !finished),
            None => Ok(!self.elements(routes, root)?.is_empty()),
        }
    }

    /// Whether a route finds anything in a list of only `record`.
    pub(super) fn reaches(&mut self, routes: &Routes, record: &Value<'a, N>) -> Result<bool> {
        match record.as_node() {
            Some(node) => self.pass(routes, Start::Alone(node), &mut |_| Ok(false)).map(|finished| !finished),
            None => self.any_element(routes, &Value::from_iter([record.clone()])),
        }
    }

    /// The same pass over a value that is not a part of the document.
    fn elements_of_copy(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<Vec<Data>> {
        let (root, mut found) = (root.to_data(), Vec::new());
        let record = Value::new(&root);
        let mut inner = Evaluator::continuing(self.run, &record, None);
        inner.environment = self.environment;
        let passed = inner.pass(routes, Start::Below(&root), &mut |&element: &&Data| {
            found.push(element.clone());
            Ok(true)
        });
        self.failure = self.failure.take().or(inner.failure);
        passed.map(|_| found)
    }

    /// Gives each match to `found`, which says whether to go on. Says whether it went to the end.
    fn pass(&mut self, routes: &Routes, start: Start<'_, N>, found: &mut Found<'_, N>) -> Result<bool> {
        let first = |masks: &Masks| masks.first & masks.downward;
        let finished = match &routes.words[..] {
            [only] => self.start(routes, start, [first(only)], found),
            words => self.start(routes, start, Vec::from_iter(words.iter().map(first)), found),
        };
        self.element = None;
        finished
    }

    fn start(
        &mut self,
        routes: &Routes,
        start: Start<'_, N>,
        mut open: impl Hops,
        found: &mut Found<'_, N>,
    ) -> Result<bool> {
        let named = |record: &N| (record.element_name().unwrap_or("-"), *record);
        match start {
            Start::Below(root) => self.visit_children(routes, &root, open, 0, found),
            Start::Among(records) => self.visit(routes, records.iter().map(named), &mut open, 0, found),
            Start::Alone(record) => {
                let finished = self.visit(routes, std::iter::once(named(&record)), &mut open, 0, found)?;
                let seeks_sibling =
                    open.as_ref().iter().zip(&routes.words).any(|(open, masks)| open & !masks.downward != 0);
                if finished && seeks_sibling { Err(needs_other_records()) } else { Ok(finished) }
            }
        }
    }

    fn visit_children(
        &mut self,
        routes: &Routes,
        parent: &N,
        mut open: impl Hops,
        depth: usize,
        found: &mut Found<'_, N>,
    ) -> Result<bool> {
        if depth >= self.limits().document_nesting && parent.elements().next().is_some() {
            return Err(document_too_deep(self.limits().document_nesting));
        }
        self.visit(routes, parent.elements(), &mut open, depth, found)
    }

    /// `open` holds the hops that may land on the next of the `siblings`.
    #[inline(always)]
    fn visit<H: Hops>(
        &mut self,
        routes: &Routes,
        mut siblings: impl Iterator<Item = (&'a str, N)>,
        open: &mut H,
        depth: usize,
        found: &mut Found<'_, N>,
    ) -> Result<bool> {
        let (mut below, mut count) = (open.clone(), 0_usize);
        // By reference: copying a handle that was just written stalls until every earlier load is back.
        while let Some((name, element)) = &siblings.next() {
            count += 1;
            if self.land(routes, open.as_mut(), below.as_mut(), name, element)? && !found(element)? {
                return Ok(false);
            }
            let descends =
                below.as_ref().iter().any(|&hops| hops != 0) && element.elements().next().is_some();
            if descends && !self.visit_children(routes, element, below.clone(), depth + 1, found)? {
                return Ok(false);
            }
        }
        self.spend(count.saturating_mul(1 + routes.hops.len() / HOPS_PER_STEP)).map(|()| true)
    }

    /// Tries the `open` hops on `element`, and sets those of its next sibling and those `below` it.
    /// Says whether a route ends on it.
    #[inline(always)]
    fn land(
        &mut self,
        routes: &Routes,
        open: &mut [u64],
        below: &mut [u64],
        name: &'a str,
        element: &N,
    ) -> Result<bool> {
        let (mut ended, mut carry) = (0, 0);
        for word in 0..open.len() {
            let (masks, mut pending, mut landed) = (&routes.words[word], open[word], 0);
            while pending != 0 {
                let bit = pending.trailing_zeros();
                pending &= pending - 1;
                let hop = &routes.hops[word * 64 + bit as usize];
                if hop.name.as_deref().is_none_or(|required| required == name) {
                    let passes = match &hop.rest {
                        Some(rest) => self.passes(rest, name, element)?,
                        None => true,
                    };
                    landed |= u64::from(passes) << bit;
                }
            }
            let going_on = landed & !masks.last;
            let next = going_on << 1 | std::mem::replace(&mut carry, going_on >> 63);
            below[word] = (open[word] & masks.descendant) | (next & masks.downward);
            open[word] = (open[word] & !masks.adjacent) | (next & !masks.downward);
            ended |= landed & masks.last;
        }
        Ok(ended != 0)
    }

    #[inline(always)]
    fn passes(&mut self, test: &Predicate, name: &'a str, element: &N) -> Result<bool> {
        if self.run.plan.traits.is_small
            && let Some(passes) = test.decide(element, Some(name))
        {
            return Ok(passes);
        }
        self.evaluate_on_element(test, name, element)
    }

    #[inline(never)]
    fn evaluate_on_element(&mut self, test: &Predicate, name: &'a str, element: &N) -> Result<bool> {
        self.element = Some((name, *element));
        self.test(test, &Value::new(*element))
    }
}

#[cold]
fn needs_other_records() -> Error {
    Error::new(
        Code::InvalidValue,
        "the selector goes from one record to the next, so it is no test of single records",
    )
    .with_help(
        "select from the whole document, or put the parent of the siblings first, as in `parent > a + b`",
    )
}
