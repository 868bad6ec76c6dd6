use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Operator, Result, Span};

use super::Evaluator;
use crate::numbers;
use crate::plan::Op;
use crate::time::{self, Duration, Moment};
use crate::value::Meaning;
use crate::{Node, Value};

/// Why an operator gave null.
enum Problem {
    Types,
    DivisionByZero,
    MalformedDuration,
    NoDuration,
    OutOfRange,
}

type Outcome<'a, N> = std::result::Result<Value<'a, N>, Problem>;

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn arithmetic(
        &mut self,
        first: &Op,
        rest: &[(Operator, Op, Span)],
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        let before = self.run.budget.held;
        let mut value = self.eval(first, current)?;
        for (operator, operand, span) in rest {
            let operand = self.eval(operand, current)?;
            value = self.apply(*operator, &value, &operand, *span)?;
            self.hold(before, &value)?;
        }
        Ok(value)
    }

    fn apply(
        &mut self,
        operator: Operator,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        span: Span,
    ) -> Result<Value<'a, N>> {
        if numbers::is_checked(operator) {
            self.scan(left.text_len() + right.text_len())?;
            return checked(operator, left, right)
                .map_err(|error| error.with_label(span, "in this operation"));
        }
        if operator == Operator::AddOrJoin {
            return self.add_or_join(left, right, span);
        }
        if left.is_missing_beside(right) {
            return Ok(Value::NULL);
        }
        self.scan(left.text_len() + right.text_len())?;
        let outcome = match (left.as_str(), right.as_str()) {
            (None, None) => on_numbers(operator, left, right),
            (_, right_text)
                if let Some(moment) = self.moment(left)
                    && (left.is_date()
                        || operator != Operator::Add
                        || right_text.is_none_or(starts_like_duration)) =>
            {
                self.spend(2 * time::STEPS)?;
                self.on_date(operator, &moment, right)
            }
            (Some(left), Some(right)) if operator == Operator::Add => {
                self.allocate(left.len() + right.len())?;
                Ok(Value::of([left, right].concat()))
            }
            // `duration("1d") + due` is `due + duration("1d")`.
            (None, _)
                if operator == Operator::Add
                    && duration_of(left).is_some()
                    && let Some(moment) = self.moment(right) =>
            {
                self.spend(2 * time::STEPS)?;
                self.on_date(operator, &moment, left)
            }
            // An empty string stands for a date that is not filled in.
            (Some(""), _) if is_duration(right) || self.moment(right).is_some() => Ok(Value::NULL),
            _ => Err(Problem::Types),
        };
        Ok(outcome.unwrap_or_else(|problem| {
            self.warn(problem.code(), span, || problem.describe(operator, left, right, span));
            Value::NULL
        }))
    }

    fn add_or_join(&mut self, left: &Value<'a, N>, right: &Value<'a, N>, span: Span) -> Result<Value<'a, N>> {
        if left.is_list() && right.is_list() {
            return self.list_of(left.items().chain(right.items()));
        }
        self.scan(left.text_len() + right.text_len())?;
        let is_text = |value: &Value<'a, N>| value.as_str().is_some() || value.is_link();
        // After a date, text that starts with a digit is meant as a duration, even if it is malformed.
        let is_amount = is_duration(right)
            || right.as_str().is_none_or(|text| text.starts_with(|first: char| first.is_ascii_digit()));
        let is_sum = (is_amount && self.moment(left).is_some())
            || (duration_of(left).is_some() && (is_duration(right) || self.moment(right).is_some()));
        if is_sum || left.is_null() || right.is_null() || !(is_text(left) || is_text(right)) {
            return self.apply(Operator::Add, left, right, span);
        }
        self.readable_text([left.clone(), right.clone()], "")
    }

    fn on_date(&mut self, operator: Operator, moment: &Moment, right: &Value<'a, N>) -> Outcome<'a, N> {
        let zone = self.zone();
        if operator == Operator::Subtract
            && let Some(earlier) = self.moment(right)
        {
            return Ok(Value::duration(Duration::of(moment.since(&earlier, || zone.clone()))));
        }
        let sign = match operator {
            Operator::Add => 1.0,
            Operator::Subtract => -1.0,
            _ => return Err(Problem::Types),
        };
        let duration = match (right.as_str(), right.meaning()) {
            (Some(""), _) => return Ok(Value::NULL),
            (Some(text), None) => Duration::parse(text).ok_or(Problem::MalformedDuration)?,
            _ => duration_of(right).ok_or(Problem::NoDuration)?,
        };
        moment.plus(duration.map(|part| sign * part), || zone).map(Value::moment).ok_or(Problem::OutOfRange)
    }
}

fn checked<'a, N: Node<'a>>(
    operator: Operator,
    left: &Value<'a, N>,
    right: &Value<'a, N>,
) -> Result<Value<'a, N>> {
    let Some((a, b)) = left.as_number().zip(right.as_number()) else {
        return Err(Error::new(Code::InvalidType, wrong_operands(operator, left, right))
            .with_help("arithmetic takes numbers: convert a string, and give a missing field a default"));
    };
    numbers::apply(operator, a, b).map(Value::of).ok_or_else(|| {
        let (message, help) = if b == 0.into() {
            ("division by zero", "test the divisor first")
        } else {
            ("the result is too large", "numbers must stay finite")
        };
        Error::new(Code::NotANumber, message).with_help(help)
    })
}

fn wrong_operands<'a, N: Node<'a>>(operator: Operator, left: &Value<'a, N>, right: &Value<'a, N>) -> String {
    format!("`{}` cannot take {} and {}", operator.symbol(), left.described(), right.described())
}

fn on_numbers<'a, N: Node<'a>>(
    operator: Operator,
    left: &Value<'a, N>,
    right: &Value<'a, N>,
) -> Outcome<'a, N> {
    let (a, b) = left.as_number().zip(right.as_number()).ok_or(Problem::Types)?;
    if matches!(operator, Operator::Divide | Operator::Remainder) && b == 0.into() {
        return Err(Problem::DivisionByZero);
    }
    let duration = match (operator, duration_of(left), duration_of(right)) {
        (Operator::Add, Some(left), Some(right)) => left.plus(right),
        (Operator::Subtract, Some(left), Some(right)) => left.plus(right.map(|part| -part)),
        (Operator::Multiply, Some(duration), None) => duration.map(|part| part * b.as_f64()),
        (Operator::Multiply, None, Some(duration)) => duration.map(|part| part * a.as_f64()),
        (Operator::Divide, Some(duration), None) => duration.map(|part| part / b.as_f64()),
        _ => return numbers::apply(operator, a, b).map(Value::of).ok_or(Problem::OutOfRange),
    };
    if duration.is_finite() { Ok(Value::duration(duration)) } else { Err(Problem::OutOfRange) }
}

fn duration_of<'a, N: Node<'a>>(value: &Value<'a, N>) -> Option<Duration> {
    match value.meaning()? {
        Meaning::Duration(duration) => Some(*duration),
        _ => None,
    }
}

fn is_duration<'a, N: Node<'a>>(value: &Value<'a, N>) -> bool {
    duration_of(value).is_some() || value.as_str().and_then(Duration::parse).is_some()
}

/// Tells `due + "P1D"`, a malformed duration, from `due + " is late"` and `day + "T09:00"`.
fn starts_like_duration(text: &str) -> bool {
    match text.as_bytes() {
        [b'T', b'0'..=b'9', ..] => false,
        [b'+' | b'-', b'0'..=b'9', ..] => true,
        _ => text.starts_with(char::is_alphanumeric) || Duration::parse(text).is_some(),
    }
}

impl Problem {
    fn code(&self) -> Code {
        if matches!(self, Self::OutOfRange) { Code::InvalidValue } else { Code::InvalidType }
    }

    fn describe<'a, N: Node<'a>>(
        &self,
        operator: Operator,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        span: Span,
    ) -> Error {
        let (message, help) = match self {
            Self::Types => (
                wrong_operands(operator, left, right),
                "convert one side with `number(x)`, `date(x)` or `x.toString()`",
            ),
            Self::DivisionByZero => {
                ("division by zero".to_owned(), "test the divisor first, as in `if(n == 0, 0, total / n)`")
            }
            Self::MalformedDuration => (
                format!("`{}` is not a duration", shortened(right.as_str().unwrap_or_default())),
                Duration::HELP,
            ),
            Self::NoDuration => {
                (format!("a date moves by a duration, not by {}", right.described()), Duration::HELP)
            }
            Self::OutOfRange => {
                ("the result is out of range".to_owned(), "numbers must stay finite, and years within 9999")
            }
        };
        Error::new(self.code(), message).with_label(span, "this is null").with_help(help)
    }
}
