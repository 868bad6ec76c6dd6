//! A call's arguments, and what can be wrong with them.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Mismatch, Number};

use crate::eval::Evaluator;
use crate::plan::Call;
use crate::time::Moment;
use crate::{Node, Value};

pub(super) type Outcome<'a, N> = Result<Value<'a, N>, Fault>;

/// Why a function has no value. Unless it is fatal, the call's `Mismatch` says what happens.
pub(super) enum Fault {
    Type {
        expected: &'static str,
        found: &'static str,
    },
    /// A string of the right type and the wrong form. `text` is shortened for the message.
    Text {
        code: Code,
        text: String,
        expected: &'static str,
        help: std::borrow::Cow<'static, str>,
    },
    Fatal(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl Fault {
    pub(super) fn expected<'a, N: Node<'a>>(expected: &'static str, found: &Value<'a, N>) -> Self {
        Self::Type { expected, found: found.described() }
    }

    pub(super) fn malformed(
        text: &str,
        expected: &'static str,
        help: impl Into<std::borrow::Cow<'static, str>>,
    ) -> Self {
        Self::Text {
            code: Code::InvalidValue,
            text: shortened(text).into_owned(),
            expected,
            help: help.into(),
        }
    }

    pub(super) fn code(&self) -> Code {
        match self {
            Self::Type { .. } => Code::InvalidType,
            Self::Text { code, .. } => *code,
            Self::Fatal(error) => error.code(),
        }
    }

    pub(super) fn describe(self, call: &Call) -> Error {
        let code = self.code();
        let label = if call.mismatch == Mismatch::Fail { "in this call" } else { "this is null" };
        let error = match self {
            Self::Type { expected, found } => {
                let error = Error::new(code, format!("expected {expected}, found {found}"));
                let default = match expected {
                    _ if expected.starts_with("a string") => "''",
                    _ if expected.starts_with("a list") => "`[]`",
                    "an object" => "`{}`",
                    _ => "`0`",
                };
                match found {
                    "null" => error.with_help(format!(
                        "a field that is missing is null; give it a default, as in: x || {default}"
                    )),
                    _ => error.with_help("test the value's type before the call, or convert it"),
                }
            }
            Self::Text { text, expected, help, .. } => {
                Error::new(code, format!("`{text}` is not {expected}")).with_help(help)
            }
            Self::Fatal(error) => error,
        };
        error.with_label(call.span, label)
    }
}

/// What a function works with. An argument that is left out reads as null.
pub(super) struct Args<'c, 'r, 'q, 'a, N> {
    pub(super) evaluator: &'c mut Evaluator<'r, 'q, 'a, N>,
    pub(super) call: &'c Call,
    pub(super) values: &'c [Value<'a, N>],
    pub(super) current: &'c Value<'a, N>,
    pub(super) null: &'c Value<'a, N>,
}

impl<'c, 'a, N: Node<'a>> Args<'c, '_, '_, 'a, N> {
    pub(super) fn get(&self, index: usize) -> &'c Value<'a, N> {
        self.values.get(index).unwrap_or(self.null)
    }

    pub(super) fn subject(&self) -> &'c Value<'a, N> {
        self.get(0)
    }

    /// The arguments after the subject.
    pub(super) fn rest(&self) -> &'c [Value<'a, N>] {
        self.values.get(1..).unwrap_or_default()
    }

    pub(super) fn string(&self, index: usize) -> Result<&'c str, Fault> {
        self.get(index).as_str().ok_or_else(|| Fault::expected("a string", self.get(index)))
    }

    pub(super) fn number(&self, index: usize) -> Result<Number<'c>, Fault> {
        self.get(index).as_number().ok_or_else(|| Fault::expected("a number", self.get(index)))
    }

    /// A count or a position: a number without its fraction, kept within 64 bits.
    pub(super) fn whole(&self, index: usize) -> Result<i64, Fault> {
        Ok(self.number(index)?.as_f64() as i64)
    }

    pub(super) fn optional_whole(&self, index: usize) -> Result<Option<i64>, Fault> {
        (!self.get(index).is_null()).then(|| self.whole(index)).transpose()
    }

    /// The argument as `read` gives it, unless it is left out. A null that is passed is not left out.
    pub(super) fn given<T>(
        &self,
        index: usize,
        read: impl FnOnce(&Self, usize) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        (index < self.values.len()).then(|| read(self, index)).transpose()
    }

    pub(super) fn list(&self) -> Result<&'c Value<'a, N>, Fault> {
        Some(self.subject())
            .filter(|value| value.is_list())
            .ok_or_else(|| Fault::expected("a list", self.subject()))
    }

    /// The subject's items, at a step each.
    pub(super) fn items(&mut self) -> Result<Vec<Value<'a, N>>, Fault> {
        Ok(self.evaluator.gather(self.list()?)?)
    }

    /// The subject as a date. An empty string is a date that is not filled in, like null.
    pub(super) fn moment(&mut self) -> Result<Moment, Fault> {
        self.evaluator.spend(crate::time::STEPS)?;
        self.evaluator.moment(self.subject()).ok_or_else(|| match self.subject().as_str() {
            Some("") => Fault::expected("a date", self.null),
            _ => Fault::expected("a date", self.subject()),
        })
    }

    pub(super) fn text(&mut self, text: impl AsRef<str>) -> Outcome<'a, N> {
        self.evaluator.allocate(text.as_ref().len())?;
        Ok(Value::of(text.as_ref()))
    }

    /// Refuses a lambda where a value belongs, and the reverse.
    pub(super) fn check_lambda(&self) -> Result<(), Fault> {
        const EXPRESSION: &str = "an expression to apply to each item";
        match (self.call.function.takes_lambda(), &self.call.lambda) {
            (true, Some((1, _))) | (false, None) => Ok(()),
            (true, None) => Err(Fault::Type { expected: EXPRESSION, found: "a value" }),
            (_, Some(_)) => Err(Fault::Type { expected: "a value", found: EXPRESSION }),
        }
    }
}

/// A position, which must have no fraction. It is kept within 64 bits.
pub(super) fn integer(number: Number<'_>) -> Result<i64, Fault> {
    if number.as_f64().fract() == 0.0 {
        return Ok(number.as_f64() as i64);
    }
    Err(Fault::malformed(&number.to_string(), "a whole number", "round it first"))
}

/// A count, which must be whole and not negative.
pub(super) fn count(number: Number<'_>) -> Result<usize, Fault> {
    usize::try_from(integer(number)?)
        .map_err(|_| Fault::malformed(&number.to_string(), "a count", "it must be zero or more"))
}

/// The place within `0..=size` that `position` stands for. A negative one counts from the end.
pub(super) fn clamped(position: i64, size: usize) -> usize {
    let distance = usize::try_from(position.unsigned_abs()).unwrap_or(usize::MAX);
    if position < 0 { size.saturating_sub(distance) } else { distance.min(size) }
}

/// The byte at which the code point at `position` starts, or the end of `text`.
pub(super) fn byte_offset(text: &str, position: usize) -> usize {
    text.char_indices().nth(position).map_or(text.len(), |(offset, _)| offset)
}
