//! Cutting a value down to the fields that a schema allows.

use polyq_ir::text::document_too_deep;
use polyq_ir::{Limits, Result};

use super::Evaluator;
use crate::plan::{Branch, KeyTree};
use crate::value::{ListBuilder, SLOT};
use crate::{Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    /// Charges only for what is kept, so that a hidden field cannot decide whether a limit is met.
    pub(super) fn only(&mut self, keys: &KeyTree, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        let kept = if current.is_list() {
            let mut list = ListBuilder::new(self.limits());
            for item in current.items() {
                list.push(keys.cut(&item, self.limits())?)?;
            }
            list.finish()
        } else {
            keys.cut(current, self.limits())?
        };
        self.spend(kept.weight() / SLOT).map(|()| kept)
    }
}

impl KeyTree {
    /// `record` with only the members on these paths. Null if it is no object.
    pub(crate) fn cut<'a, N: Node<'a>>(
        &self,
        record: &Value<'a, N>,
        limits: &Limits,
    ) -> Result<Value<'a, N>> {
        self.cut_below(self.root(), record, 0, limits)
    }

    fn cut_below<'a, N: Node<'a>>(
        &self,
        branch: &Branch,
        value: &Value<'a, N>,
        depth: usize,
        limits: &Limits,
    ) -> Result<Value<'a, N>> {
        if branch.is_end {
            return Ok(value.clone());
        }
        if !value.is_object() {
            return Ok(Value::NULL);
        }
        if depth > limits.document_nesting {
            return Err(document_too_deep(limits.document_nesting));
        }
        let mut kept = Vec::new();
        for (key, member) in value.members() {
            let Some(below) = self.below(branch, &key) else { continue };
            let member = self.cut_below(below, &member, depth + 1, limits)?;
            if below.is_end || !member.is_empty() {
                kept.push((key.into_shared(), member));
            }
        }
        Value::object(kept, limits)
    }
}
