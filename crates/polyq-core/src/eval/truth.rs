//! Tests: questions with a yes or no for an answer.

use polyq_ir::{Equality, Part, Result, Truthiness};

use super::{Comparing, Evaluator};
use crate::plan::{Check, Op, Predicate, Set};
use crate::{Node, Value, View};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(crate) fn test(&mut self, test: &Predicate, current: &Value<'a, N>) -> Result<bool> {
        self.spend(1)?;
        let before = self.run.budget.held;
        let holds = match test {
            Predicate::Const(value) => Ok(*value),
            Predicate::All(tests) => self.any_is(false, tests, current).map(|failed| !failed),
            Predicate::Any(tests) => self.any_is(true, tests, current),
            Predicate::Not(test) => self.test(test, current).map(|holds| !holds),
            Predicate::Truthy(op, truthiness) => self.truthy(op, *truthiness, current),
            Predicate::Exists(path) => self.find(path, current).map(|found| found.is_some()),
            Predicate::Check(op, check) => self.check_of(op, check, current),
            Predicate::Equal(operands, equality) => self.equal_of(operands, *equality, current),
            Predicate::AnyItem(op, test) => self.any_item(op, test, current),
            Predicate::UnlessNull(_) if current.is_null() => Ok(false),
            Predicate::UnlessNull(test) => self.test(test, current),
            Predicate::Reaches(routes) => self.reaches(routes, current),
            Predicate::AnyPart { part, annotation, test } => self.any_part(part, *annotation, test),
        };
        self.run.budget.held = before;
        holds
    }

    #[inline]
    fn any_is(&mut self, outcome: bool, tests: &[Predicate], current: &Value<'a, N>) -> Result<bool> {
        for test in tests {
            if self.test(test, current)? == outcome {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn truthy(&mut self, op: &Op, truthiness: Truthiness, current: &Value<'a, N>) -> Result<bool> {
        if let Op::Elements(routes) = op {
            return self.any_element(routes, current);
        }
        self.eval(op, current).map(|value| value.is_truthy(truthiness))
    }

    fn check_of(&mut self, op: &Op, check: &Check, current: &Value<'a, N>) -> Result<bool> {
        let value = self.eval(op, current)?;
        self.check(&value, check)
    }

    fn check(&mut self, value: &Value<'a, N>, check: &Check) -> Result<bool> {
        self.scan(value.text_len())?;
        if value.meaning().is_none()
            && let Some(holds) = check.decide(&value.view())
        {
            return Ok(holds);
        }
        match check {
            Check::Equals(constant) => self.equal(value, &Value::of(constant.clone()), Comparing::PLAIN),
            Check::In(set) => self.is_in(value, set),
            Check::Order(constant, ordering) => {
                Ok(self.order(value, &Value::of(constant.clone()), ordering)?.view() == View::Bool(true))
            }
            Check::Like(pattern) => Ok(value.as_str().is_some_and(|text| pattern.matches(text))),
        }
    }

    fn is_in(&mut self, value: &Value<'a, N>, set: &Set) -> Result<bool> {
        let strings = value.meaning().map(|_| set.strings()).into_iter().flatten();
        for constant in set.containers.iter().cloned().chain(strings) {
            if self.equal(value, &Value::of(constant), Comparing::PLAIN)? {
                return Ok(true);
            }
        }
        Ok(set.has(value.view()))
    }

    fn equal_of(
        &mut self,
        (left, right): &(Op, Op),
        equality: Equality,
        current: &Value<'a, N>,
    ) -> Result<bool> {
        let (left, right) = (self.eval(left, current)?, self.eval(right, current)?);
        self.equal(&left, &right, Comparing::by(equality))
    }

    fn any_item(&mut self, op: &Op, test: &Predicate, current: &Value<'a, N>) -> Result<bool> {
        let value = self.eval(op, current)?;
        if value.is_list() { self.any_of(value.items(), test) } else { self.test(test, &value) }
    }

    #[inline]
    fn any_of(&mut self, values: impl IntoIterator<Item = Value<'a, N>>, test: &Predicate) -> Result<bool> {
        for value in values {
            if self.test(test, &value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn any_part(&mut self, part: &Part, annotation: bool, test: &Predicate) -> Result<bool> {
        let Some((name, element)) = self.element else { return Ok(false) };
        let text = |text: &'a str| if annotation { Value::NULL } else { Value::borrowed(text) };
        let entry = |entry: N| match annotation {
            true => entry.annotation().map_or(Value::NULL, Value::borrowed),
            false => Value::new(entry),
        };
        match part {
            Part::Name => self.any_of([text(name)], test),
            Part::Tag => self.any_of(element.annotation().map(text), test),
            Part::Value(index) => self.any_of(element.values().nth(*index).map(entry), test),
            Part::Values => self.any_of(element.values().map(entry), test),
            Part::Property(name) => self.any_of(element.property(name).map(entry), test),
            Part::Properties => self.any_of(element.properties().map(entry), test),
            _ => Ok(false),
        }
    }
}
