//! Operations that compute a value.

use std::sync::Arc;

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Data, Error, Result, Slice, Span, Truthiness};

use super::Evaluator;
use crate::plan::{ExtensionCall, Op, Ordering, Test};
use crate::value::{ListBuilder, SLOT};
use crate::{Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    /// The value of `op`. Whatever it held on the way is released, and the value is held instead.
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
            Op::Const(data) => Ok(Value::of(data.clone())),
            Op::Path(path) => self.path(path, current),
            Op::Pipe(stages) => self.pipe(stages, current),
            Op::Variable(depth) => Ok(self.variable(*depth)),
            Op::Formula(index) => self.formula(*index),
            Op::UnknownFormula(name, span) => Ok(self.unknown_formula(name, *span)),
            Op::Context(context) => self.context(*context),
            Op::Test(test) => self.test(test, current).map(Value::of),
            Op::Junction { operands, decider, truthiness } => {
                self.junction(operands, *decider, *truthiness, current)
            }
            Op::Coalesce(operands) => self.coalesce(operands, current),
            Op::If(choice) => self.choose(choice, current),
            Op::Order(order) => self.order_of(order, current),
            Op::Arithmetic(first, rest) => self.arithmetic(first, rest, current),
            Op::List(items) => self.list(items, current),
            Op::Object(members) => self.object(members, current),
            Op::UnlessNull(_) if current.is_null() => Ok(Value::NULL),
            Op::UnlessNull(operand) => self.eval(operand, current),
            Op::Filter(_) | Op::Each(_) | Op::Flatten | Op::Slice(_) if !current.is_list() => Ok(Value::NULL),
            Op::Filter(test) => self.filter(test, current),
            Op::Each(operand) => self.each(operand, current),
            Op::Flatten => self.flatten(current),
            Op::Slice(slice) => self.slice(slice, current),
            Op::MemberValues if !current.is_object() => Ok(Value::NULL),
            Op::MemberValues => self.member_values(current),
            Op::Call(call) => self.call(call, current),
            Op::Extension(call) => self.extension(call, current),
            Op::Elements(routes) => self.elements(routes, current),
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

    fn variable(&self, depth: usize) -> Value<'a, N> {
        self.variables.iter().nth_back(depth).map_or(Value::NULL, Value::clone)
    }

    fn formula(&mut self, index: usize) -> Result<Value<'a, N>> {
        let formulas = &self.run.plan.formulas;
        self.formulas.resize(formulas.len(), None);
        if let Some(known) = &self.formulas[index] {
            return Ok(known.clone());
        }
        let value = self.eval(&formulas[index], self.record)?;
        Ok(self.formulas[index].insert(value).clone())
    }

    fn unknown_formula(&mut self, name: &str, span: Span) -> Value<'a, N> {
        self.warn(Code::InvalidValue, span, || {
            let name = shortened(name);
            Error::new(Code::InvalidValue, format!("there is no formula `{name}`"))
                .with_label(span, "this is null")
                .with_help(format!("define it with `--formula '{name}=...'`, or in the query's options"))
        });
        Value::NULL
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
        (condition, then, otherwise): &(Test, Op, Op),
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

    fn filter(&mut self, test: &Test, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let mut kept = ListBuilder::new(self.limits());
        for item in list.items() {
            if self.test(test, &item)? {
                kept.push(item)?;
            }
        }
        Ok(kept.finish())
    }

    fn each(&mut self, operand: &Op, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let mut results = ListBuilder::new(self.limits());
        for item in list.items() {
            let result = self.eval(operand, &item)?;
            if !result.is_null() {
                results.push(result)?;
            }
        }
        Ok(results.finish())
    }

    pub(crate) fn flatten(&mut self, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let mut flat = ListBuilder::new(self.limits());
        for item in list.items() {
            self.spend(1 + item.scan_cost())?;
            if !item.is_list() {
                flat.push(item)?;
                continue;
            }
            for inner in item.items() {
                self.spend(1)?;
                flat.push(inner)?;
            }
        }
        Ok(flat.finish())
    }

    pub(crate) fn member_values(&mut self, object: &Value<'a, N>) -> Result<Value<'a, N>> {
        self.list_of(object.members().map(|(_, value)| value))
    }

    fn slice(&mut self, &Slice { start, stop, step }: &Slice, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let items = self.gather(list)?;
        let (size, step) = (items.len() as i64, step.get());
        // Going backwards, the place before the first item is -1.
        let (low, high) = if step > 0 { (0, size) } else { (-1, size - 1) };
        let place = |index: i64| if index < 0 { index.saturating_add(size) } else { index }.clamp(low, high);
        let stride = usize::try_from(step.unsigned_abs()).unwrap_or(usize::MAX);
        let item = |index: i64| items[index as usize].clone();
        if step > 0 {
            self.list_of((start.map_or(low, place)..stop.map_or(high, place)).step_by(stride).map(item))
        } else {
            self.list_of(
                (stop.map_or(low, place) + 1..=start.map_or(high, place)).rev().step_by(stride).map(item),
            )
        }
    }

    /// A list's items, each charged.
    pub(crate) fn gather(&mut self, list: &Value<'a, N>) -> Result<Vec<Value<'a, N>>> {
        let items: Vec<_> = list.items().collect();
        self.spend(items.len()).map(|()| items)
    }

    fn extension(&mut self, call: &ExtensionCall, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        let Some(function) = &call.function else { return Ok(self.unknown_extension(call)) };
        let (mut args, mut bytes) = (Vec::with_capacity(call.args.len()), 0);
        for arg in &call.args {
            let value = self.eval(arg, current)?;
            let size = self.check_printed_size(&value)?;
            bytes += size;
            self.allocate(bytes)?;
            self.spend(size / SLOT)?;
            args.push(value.to_data());
        }
        Ok(Value::of(function.0(&args).unwrap_or_else(|problem| self.failed_extension(call, &problem))))
    }

    fn failed_extension(&mut self, call: &ExtensionCall, problem: &str) -> Data {
        self.warn(Code::InvalidValue, call.span, || {
            Error::new(Code::InvalidValue, format!("`ext::{}` failed: {problem}", shortened(&call.name)))
                .with_label(call.span, "this is null")
        });
        Data::Null
    }

    fn unknown_extension(&mut self, call: &ExtensionCall) -> Value<'a, N> {
        let known = &self.run.plan.settings.extensions;
        self.warn(Code::UnknownFunction, call.span, || {
            let help = match nearest(&call.name, known.keys().map(String::as_str)) {
                Some(name) => format!("did you mean `ext::{name}`?"),
                None => "a program that uses polyq can register it in the query's options".to_owned(),
            };
            Error::new(
                Code::UnknownFunction,
                format!("there is no function `ext::{}`", shortened(&call.name)),
            )
            .with_label(call.span, "this is null")
            .with_help(help)
        });
        Value::NULL
    }
}

/// The steps that making and dropping a list or an object is worth.
const ALLOCATION: usize = 4;
