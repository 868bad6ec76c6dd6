use std::collections::HashMap;

/// The variables in scope while compiling, in the order in which the evaluator stacks them.
#[derive(Default)]
pub(super) struct Scope<'p> {
    names: Vec<&'p str>,
    /// The places in `names` of each name, so that a query of many variables compiles in linear time.
    places: HashMap<&'p str, Vec<usize>>,
}

impl<'p> Scope<'p> {
    /// Binds `names`, and returns what to give [`Self::leave`] to unbind them.
    pub(super) fn enter(&mut self, names: impl IntoIterator<Item = &'p String>) -> usize {
        let outer = self.names.len();
        for name in names {
            self.places.entry(name).or_default().push(self.names.len());
            self.names.push(name);
        }
        outer
    }

    pub(super) fn leave(&mut self, outer: usize) {
        for name in self.names.drain(outer..) {
            self.places.get_mut(name).and_then(Vec::pop);
        }
    }

    /// How far below the top of the stack the innermost variable of this name lies.
    pub(super) fn depth(&self, name: &str) -> Option<usize> {
        self.places.get(name)?.last().map(|place| self.names.len() - 1 - place)
    }
}
