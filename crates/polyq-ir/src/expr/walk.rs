//! Going through a whole tree, without recursion.

use super::Expr;
use crate::{Kind, Span};

impl Expr {
    /// Calls `visit` on this node and on every node below it, parents first.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            visit(expr);
            let first = pending.len();
            expr.kind.for_each_operand(|operand| pending.push(operand));
            pending[first..].reverse();
        }
    }

    /// Folds the tree from its leaves up: `make` gets each node with the results for its operands.
    pub fn fold<T>(&self, mut make: impl FnMut(&Self, Vec<T>) -> T) -> T {
        let operands_of = |expr: &Self| {
            let mut operands = Vec::new();
            expr.kind.for_each_operand(|operand| operands.push(operand.clone()));
            (expr.clone(), operands.into_iter(), Vec::new())
        };
        let (mut above, mut here) = (Vec::new(), operands_of(self));
        loop {
            if let Some(operand) = here.1.next() {
                above.push(std::mem::replace(&mut here, operands_of(&operand)));
                continue;
            }
            let made = make(&here.0, here.2);
            let Some(parent) = above.pop() else { return made };
            here = parent;
            here.2.push(made);
        }
    }

    /// The same tree, with every node replaced by what `change` makes of its kind and span.
    #[must_use]
    pub fn rewritten(&self, mut change: impl FnMut(Kind, Span) -> Self) -> Self {
        self.fold(|expr, operands| {
            let mut operands = operands.into_iter();
            change(expr.kind.map_operands(|old| operands.next().unwrap_or_else(|| old.clone())), expr.span)
        })
    }
}
