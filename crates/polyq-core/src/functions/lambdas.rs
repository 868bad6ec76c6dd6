//! Functions that evaluate an expression for each item.

use std::collections::HashMap;
use std::sync::Arc;

use polyq_ir::{Result, Truthiness};

use super::{Args, Fault, Outcome};
use crate::value::ListBuilder;
use crate::{Node, Value};

impl<'a, N: Node<'a>> Args<'_, '_, '_, 'a, N> {
    /// The lambda's value for one item.
    pub(super) fn apply(
        &mut self,
        accumulator: Option<Value<'a, N>>,
        item: &Value<'a, N>,
        index: usize,
    ) -> Result<Value<'a, N>> {
        let Some((_, lambda)) = &self.call.lambda else { return Ok(Value::NULL) };
        let Some(count) = lambda.params else { return self.evaluator.eval(&lambda.body, item) };
        self.evaluator.spend(2)?;
        let outer = self.bind(accumulator, item, index, count);
        let value = self.evaluator.eval(&lambda.body, self.current);
        self.evaluator.variables.truncate(outer);
        value
    }

    /// Pushes `count` variables, and returns how many there were before.
    fn bind(
        &mut self,
        accumulator: Option<Value<'a, N>>,
        item: &Value<'a, N>,
        index: usize,
        count: usize,
    ) -> usize {
        let variables = &mut self.evaluator.variables;
        let outer = variables.len();
        variables.extend(accumulator);
        variables.extend([item.clone(), Value::of(index)]);
        variables.resize(outer + count, Value::NULL);
        outer
    }
}

pub(super) fn filter<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (before, mut kept) = (args.evaluator.run.budget.held, ListBuilder::new(args.evaluator.limits()));
    for (index, item) in args.list()?.items().enumerate() {
        if args.apply(None, &item, index)?.is_truthy(Truthiness::ZeroIsFalse) {
            kept.push(item)?;
        }
        args.evaluator.run.budget.held = before;
    }
    Ok(kept.finish())
}

pub(super) fn map<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let mut results = ListBuilder::new(args.evaluator.limits());
    for (index, item) in args.list()?.items().enumerate() {
        results.push(args.apply(None, &item, index)?)?;
    }
    Ok(results.finish())
}

pub(super) fn reduce<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (before, mut accumulator) = (args.evaluator.run.budget.held, args.get(2).clone());
    for (index, item) in args.list()?.items().enumerate() {
        accumulator = args.apply(Some(accumulator), &item, index)?;
        args.evaluator.hold(before, &accumulator)?;
    }
    Ok(accumulator)
}

pub(super) fn group_by<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let limits = args.evaluator.limits();
    // The groups stay in the order of their first items.
    let (mut groups, mut places) = (Vec::new(), HashMap::<Arc<str>, usize>::new());
    for (index, item) in args.list()?.items().enumerate() {
        if !item.is_object() {
            return Err(Fault::expected("an object in the list", &item));
        }
        let key = args.apply(None, &item, index)?;
        if key.is_null() {
            continue;
        }
        let key = key.as_str().ok_or_else(|| Fault::expected("a string to group by", &key))?;
        args.evaluator.spend(8 + key.len() / 8)?;
        let place = *places.entry(key.into()).or_insert_with_key(|key| {
            groups.push((key.clone(), ListBuilder::new(limits)));
            groups.len() - 1
        });
        groups[place].1.push(item)?;
    }
    Ok(Value::object(groups.into_iter().map(|(key, group)| (key, group.finish())), limits)?)
}
