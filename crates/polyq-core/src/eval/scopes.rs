//! What an expression sees besides the current value: variables, formulas and its environment.

use polyq_ir::{Code, Result, Span};

use super::Evaluator;
use crate::plan::{Op, unknown_formula};
use crate::{Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn variable(&self, depth: usize) -> Result<Value<'a, N>> {
        Ok(self.variables.iter().nth_back(depth).map_or(Value::NULL, Value::clone))
    }

    pub(super) fn root(&self) -> Result<Value<'a, N>> {
        Ok(self.record.clone())
    }

    pub(super) fn with_bindings(
        &mut self,
        values: &[Op],
        body: &Op,
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        // All are computed before any is pushed, since a variable is found by its distance from the top.
        let mut bound = Vec::with_capacity(values.len());
        for value in values {
            bound.push(self.eval(value, current)?);
        }
        let outer = self.variables.len();
        self.variables.append(&mut bound);
        let value = self.eval(body, current);
        self.variables.truncate(outer);
        value
    }

    pub(super) fn formula(&mut self, index: usize) -> Result<Value<'a, N>> {
        if let Some(Some(known)) = self.formulas.get(index) {
            return Ok(known.clone());
        }
        let value = self.eval(&self.run.plan.formulas[index], self.record)?;
        self.preset_formula(index, value.clone());
        Ok(value)
    }

    /// Gives the formula at `index` its value for this record, so that its body is not evaluated.
    pub(crate) fn preset_formula(&mut self, index: usize, value: Value<'a, N>) {
        self.formulas.resize(self.run.plan.formulas.len(), None);
        self.formulas[index] = Some(value);
    }

    pub(super) fn unknown_formula(&mut self, name: &str, span: Span) -> Result<Value<'a, N>> {
        self.warn(Code::InvalidValue, span, || unknown_formula(name, span, "this is null"));
        Ok(Value::NULL)
    }

    pub(super) fn isolated(
        &mut self,
        number: usize,
        body: &Op,
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        let inner = &self.run.plan.settings.isolated[number];
        // The environment outside has no clock of its own, so `now` is the system's there.
        let (outer, now) = (std::mem::replace(&mut self.environment, inner), self.run.now);
        let zone = std::mem::replace(&mut self.run.zone, inner.zone.clone());
        self.run.now = inner.now.unwrap_or(now);
        let value = self.eval(body, current);
        (self.environment, self.run.now, self.run.zone) = (outer, now, zone);
        value
    }
}
