//! Following every route through a tree of elements at once, in one pass.

use polyq_ir::syntax::document_too_deep;
use polyq_ir::{Data, Result};

use super::Evaluator;
use crate::plan::{Routes, Test};
use crate::value::ListBuilder;
use crate::{Node, Run, Value};

/// The state of one pass.
struct Pass<'p, F> {
    routes: &'p Routes,
    /// For each open level, the hops that may land on the next element there.
    open: Vec<u64>,
    /// Takes a match, and says whether to go on.
    found: F,
}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn elements(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<Value<'a, N>> {
        let Some(root) = root.as_node() else {
            let found = elements_of_data(self.run, routes, &root.to_data())?;
            return self.list_of(found.into_iter().map(Value::of));
        };
        let mut list = ListBuilder::new(self.limits());
        self.pass(routes, root, |element| list.push(Value::new(element)).map(|()| true))?;
        Ok(list.finish())
    }

    pub(super) fn any_element(&mut self, routes: &Routes, root: &Value<'a, N>) -> Result<bool> {
        match root.as_node() {
            Some(root) => self.pass(routes, root, |_| Ok(false)).map(|finished| !finished),
            None => Ok(!self.elements(routes, root)?.is_empty()),
        }
    }

    /// Whether the pass went to the end.
    fn pass(&mut self, routes: &Routes, root: N, found: impl FnMut(N) -> Result<bool>) -> Result<bool> {
        let open = routes.words.iter().map(|masks| masks.first & masks.downward).collect();
        let finished = self.visit_children(&mut Pass { routes, open, found }, root, 0);
        self.element = None;
        finished
    }

    fn visit_children<F: FnMut(N) -> Result<bool>>(
        &mut self,
        pass: &mut Pass<'_, F>,
        parent: N,
        depth: usize,
    ) -> Result<bool> {
        let width = pass.routes.words.len();
        if pass.open.len() < (depth + 2) * width {
            pass.open.resize((depth + 2) * width, 0);
        }
        for (name, element) in parent.elements() {
            if depth >= self.limits().document_nesting {
                return Err(document_too_deep(self.limits().document_nesting));
            }
            let (is_match, descend) =
                self.land(pass.routes, &mut pass.open[depth * width..], name, element)?;
            if (is_match && !(pass.found)(element)?)
                || (descend && !self.visit_children(pass, element, depth + 1)?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries this level's hops on `element`, and sets those of its next sibling and of its
    /// children. Says whether a route ends on it, and whether any hop may land below it.
    #[inline(always)]
    fn land(&mut self, routes: &Routes, open: &mut [u64], name: &'a str, element: N) -> Result<(bool, bool)> {
        let (level, below) = open.split_at_mut(routes.words.len());
        let (mut ended, mut downward, mut carry, mut tried) = (0, 0, 0, 0);
        for (word, ((masks, level), below)) in routes.words.iter().zip(level).zip(below).enumerate() {
            let (mut pending, mut landed) = (*level, 0);
            tried += 1;
            while pending != 0 {
                let bit = pending.trailing_zeros();
                (pending, tried) = (pending & (pending - 1), tried + 1);
                let hop = &routes.hops[word * 64 + bit as usize];
                if hop.name.as_deref().is_none_or(|required| required == name) {
                    let passes =
                        hop.rest.as_ref().map_or(Ok(true), |rest| self.passes(rest, name, element))?;
                    landed |= u64::from(passes) << bit;
                }
            }
            let going_on = landed & !masks.last;
            let next = going_on << 1 | std::mem::replace(&mut carry, going_on >> 63);
            *below = (*level & masks.descendant) | (next & masks.downward);
            *level = (*level & !masks.adjacent) | (next & !masks.downward);
            ended |= landed & masks.last;
            downward |= *below;
        }
        self.spend(tried / 2)?;
        Ok((ended != 0, downward != 0))
    }

    #[inline(always)]
    fn passes(&mut self, test: &Test, name: &'a str, element: N) -> Result<bool> {
        if self.run.plan.traits.is_small
            && let Some(passes) = test.decide(element, Some(name))
        {
            return Ok(passes);
        }
        self.element = Some((name, element));
        self.test(test, &Value::new(element))
    }
}

/// The same pass over a value that is not a part of the document.
fn elements_of_data(run: &mut Run<'_>, routes: &Routes, root: &Data) -> Result<Vec<Data>> {
    let mut found = Vec::new();
    Evaluator::continuing(run, &Value::new(root), None).pass(routes, root, |element: &Data| {
        found.push(element.clone());
        Ok(true)
    })?;
    Ok(found)
}
