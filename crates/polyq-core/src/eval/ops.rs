//! Operations that compute a value.

use std::sync::Arc;

use polyq_ir::{Data, Result, Truthiness};

use super::Evaluator;
use crate::plan::{Op, Ordering, Predicate};
use crate::value::ListBuilder;
use crate::{Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    /// The value of `op`. Afterwards only that value counts as held, not the intermediate ones.
    pub(crate) fn eval(&mut self, op: &Op, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        self.spend(1)?;
        let before = self.run.budget.held;
        let value = self.dispatch(op, current);
        if let Ok(value) = &value {
            self.hold(before, value)?;
            self.spend(value.scan_cost())?;
        }
        value
    }

    #[inline]
    fn dispatch(&mut self, op: &Op, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        match op {
            Op::Const(data) => constant(data),
            Op::Path(path) => self.path(path, current),
            Op::CheckedPath(path, span) => self.checked_path(path, *span, current),
            Op::Pipe(stages) => self.pipe(stages, current),
            Op::Variable(depth) => self.variable(*depth),
            Op::Formula(index) => self.formula(*index),
            Op::UnknownFormula(name, span) => self.unknown_formula(name, *span),
            Op::Context(context) => self.context(*context),
            Op::Predicate(test) => self.test(test, current).map(Value::of),
            Op::Junction { operands, decider, truthiness } => {
                self.junction(operands, *decider, *truthiness, current)
            }
            Op::Coalesce(operands) => self.coalesce(operands, current),
            Op::If(choice) => self.choose(choice, current),
            Op::Order(order) => self.order_of(order, current),
            Op::Arithmetic(first, rest) => self.arithmetic(first, rest, current),
            Op::List(items) => self.list(items, current),
            Op::Object(members) => self.object(members, current),
            Op::UnlessNull(_) if current.is_null() => constant(&Data::Null),
            Op::UnlessNull(operand) => self.eval(operand, current),
            Op::Slice(slice) if current.as_str().is_some() => self.unsliced_string(slice.1),
            Op::Filter(_) | Op::Each(_) | Op::Flatten | Op::Slice(_) if !current.is_list() => {
                constant(&Data::Null)
            }
            Op::Filter(test) => self.filter(test, current),
            Op::Each(operand) => self.each(operand, current),
            Op::Flatten => self.flatten(current),
            Op::Slice(slice) => self.slice(&slice.0, current),
            Op::MemberValues if !current.is_object() => constant(&Data::Null),
            Op::MemberValues => self.member_values(current),
            Op::Call(call) => self.call(call, current),
            Op::Extension(call) => self.extension(call, current),
            Op::Elements(routes) => self.elements(routes, current),
            Op::Root => self.root(),
            Op::Let(values, body) => self.with_bindings(values, body, current),
            Op::Sliced(sliced) => self.sliced(sliced, current),
            Op::Records => self.records(current),
            Op::Only(keys) => self.only(keys, current),
            Op::Isolated(number, body) => self.isolated(*number, body, current),
        }
    }

    fn pipe(&mut self, stages: &[Op], current: &Value<'a, N>) -> Result<Value<'a, N>> {
        let before = self.run.budget.held;
        let mut value = current.clone();
        for stage in stages {
            value = self.eval(stage, &value)?;
            self.hold(before, &value)?;
        }
        Ok(value)
    }

    fn junction(
        &mut self,
        operands: &[Op],
        decider: bool,
        truthiness: Truthiness,
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        self.first_that(operands, current, |value| value.is_truthy(truthiness) == decider)
    }

    fn coalesce(&mut self, operands: &[Op], current: &Value<'a, N>) -> Result<Value<'a, N>> {
        self.first_that(operands, current, |value| !value.is_null())
    }

    /// The first operand's value that `decides`, or else the last.
    fn first_that(
        &mut self,
        operands: &[Op],
        current: &Value<'a, N>,
        decides: impl Fn(&Value<'a, N>) -> bool,
    ) -> Result<Value<'a, N>> {
        let (before, mut value) = (self.run.budget.held, Value::NULL);
        for operand in operands {
            self.run.budget.held = before;
            value = self.eval(operand, current)?;
            if decides(&value) {
                break;
            }
        }
        Ok(value)
    }

    fn choose(
        &mut self,
        (condition, then, otherwise): &(Predicate, Op, Op),
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        let chosen = if self.test(condition, current)? { then } else { otherwise };
        self.eval(chosen, current)
    }

    fn order_of(
        &mut self,
        (left, right, ordering): &(Op, Op, Ordering),
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        let (left, right) = (self.eval(left, current)?, self.eval(right, current)?);
        self.order(&left, &right, ordering)
    }

    fn list(&mut self, items: &[Op], current: &Value<'a, N>) -> Result<Value<'a, N>> {
        self.spend(ALLOCATION)?;
        let mut list = ListBuilder::new(self.limits());
        for item in items {
            list.push(self.eval(item, current)?)?;
        }
        Ok(list.finish())
    }

    fn object(&mut self, members: &[(Arc<str>, Op)], current: &Value<'a, N>) -> Result<Value<'a, N>> {
        self.spend(ALLOCATION + members.len())?;
        let mut values = Vec::with_capacity(members.len());
        for (key, value) in members {
            self.scan(key.len())?;
            values.push((key.clone(), self.eval(value, current)?));
        }
        Value::object(values, self.limits())
    }
}

/// The steps charged for making and dropping a list or an object.
const ALLOCATION: usize = 4;

#[inline]
fn constant<'a, N: Node<'a>>(data: &Data) -> Result<Value<'a, N>> {
    Ok(Value::of(data.clone()))
}
