//! Following every route through a tree of elements at once, in one pass.

use polyq_ir::text::document_too_deep;
use polyq_ir::{Data, Result};

use super::Evaluator;
use crate::plan::{Masks, Routes, Test};
use crate::value::ListBuilder;
use crate::{Node, Run, Value};

/// How many names one step compares.
const HOPS_PER_STEP: usize = 8;

/// A set of hops, one bit for each. One word, which nearly every query fits, stays in a register.
trait Hops: Clone + AsRef<[u64]> + AsMut<[u64]> {}

impl Hops for [u64; 1] {}
impl Hops for Vec<u64> {}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn elements(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<Value<'a, N>> {
        let Some(root) = root.as_node() else {
            let found = elements_of_data(self.run, routes, &root.to_data())?;
            return self.list_of(found.into_iter().map(Value::of));
        };
        let mut list = ListBuilder::new(self.limits());
        self.pass(routes, root, |element| list.push(Value::new(*element)).map(|()| true))?;
        Ok(list.finish())
    }

    pub(super) fn any_element(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<bool> {
        match root.as_node() {
            Some(root) => self.pass(routes, root, |_| Ok(false)).map(|finished| !finished),
            None => Ok(!self.elements(routes, root)?.is_empty()),
        }
    }

    /// Gives each match to `found`, which says whether to go on. Says whether it went to the end.
    fn pass(&mut self, routes: &Routes, root: N, mut found: impl FnMut(&N) -> Result<bool>) -> Result<bool> {
        let start = |masks: &Masks| masks.first & masks.downward;
        let finished = match &routes.words[..] {
            [only] => self.visit_children(routes, &root, [start(only)], 0, &mut found),
            words => {
                self.visit_children(routes, &root, Vec::from_iter(words.iter().map(start)), 0, &mut found)
            }
        };
        self.element = None;
        finished
    }

    /// `open` holds the hops that may land on the next child.
    fn visit_children(
        &mut self,
        routes: &Routes,
        parent: &N,
        mut open: impl Hops,
        depth: usize,
        found: &mut dyn FnMut(&N) -> Result<bool>,
    ) -> Result<bool> {
        if depth >= self.limits().document_nesting && parent.elements().next().is_some() {
            return Err(document_too_deep(self.limits().document_nesting));
        }
        let (mut below, mut count) = (open.clone(), 0_usize);
        let mut children = parent.elements_ahead(routes.tests_any_name);
        // By reference: copying a handle that was just written stalls until every earlier load is back.
        while let Some((name, element)) = &children.next() {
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
    fn passes(&mut self, test: &Test, name: &'a str, element: &N) -> Result<bool> {
        if self.run.plan.traits.is_small
            && let Some(passes) = test.decide(element, Some(name))
        {
            return Ok(passes);
        }
        self.evaluate_on_element(test, name, element)
    }

    #[inline(never)]
    fn evaluate_on_element(&mut self, test: &Test, name: &'a str, element: &N) -> Result<bool> {
        self.element = Some((name, *element));
        self.test(test, &Value::new(*element))
    }
}

/// The same pass over a value that is not a part of the document.
fn elements_of_data(run: &mut Run<'_>, routes: &Routes, root: &Data) -> Result<Vec<Data>> {
    let mut found = Vec::new();
    Evaluator::continuing(run, &Value::new(root), None).pass(routes, root, |&element: &&Data| {
        found.push(element.clone());
        Ok(true)
    })?;
    Ok(found)
}
