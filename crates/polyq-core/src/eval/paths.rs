use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Result, Span, Step};

use super::Evaluator;
use crate::budget::SCANNED_PER_STEP;
use crate::value::Repr;
use crate::{Node, Value, View};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    #[inline]
    pub(crate) fn path(&mut self, path: &[Step], from: &Value<'a, N>) -> Result<Value<'a, N>> {
        Ok(self.find(path, from)?.unwrap_or(Value::NULL))
    }

    /// As [`Self::path`], with a warning if a step is taken from a value that has no such parts.
    pub(crate) fn checked_path(
        &mut self,
        path: &[Step],
        span: Span,
        from: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        let mut value = from.clone();
        for step in path {
            let Some(next) = self.find(std::slice::from_ref(step), &value)? else {
                if !can_take(&value, step) {
                    self.warn(Code::InvalidType, span, || {
                        no_such_part(&value, step).with_label(span, "this is null")
                    });
                }
                return Ok(Value::NULL);
            };
            value = next;
        }
        Ok(value)
    }

    /// The value at `path`, or `None` if it is absent.
    #[inline]
    pub(super) fn find(&mut self, path: &[Step], from: &Value<'a, N>) -> Result<Option<Value<'a, N>>> {
        let Repr::Node(mut node) = from.0 else { return self.find_in_computed(path, from) };
        for step in path {
            self.spend(1 + node.scan_cost() / SCANNED_PER_STEP)?;
            let Some(next) = step_in(node, step) else { return Ok(None) };
            node = next;
        }
        Ok(Some(Value::new(node)))
    }

    fn find_in_computed(&mut self, path: &[Step], from: &Value<'a, N>) -> Result<Option<Value<'a, N>>> {
        let mut value = from.clone();
        for (taken, step) in path.iter().enumerate() {
            if value.as_node().is_some() {
                return self.find(&path[taken..], &value);
            }
            self.spend(1)?;
            let next = match step {
                Step::Key(key) => self.member(&value, key)?,
                &Step::KeyOrIndex(index) => {
                    value.at(index).or_else(|| value.get(Decimal::of(index).as_str()))
                }
                &Step::Index(index) => place(index, || value.size()).and_then(|index| value.at(index)),
                _ => None,
            };
            let Some(next) = next else { return Ok(None) };
            value = next;
        }
        Ok(Some(value))
    }
}

#[inline(always)]
pub(super) fn step_in<'a, N: Node<'a>>(node: N, step: &Step) -> Option<N> {
    match *step {
        Step::Key(ref key) => node.get(key),
        Step::Index(index) => node.at(place(index, || node.size())?),
        Step::KeyOrIndex(index) if node.view() == View::List => node.at(index),
        Step::KeyOrIndex(index) => node.get(Decimal::of(index).as_str()),
        _ => None,
    }
}

/// Whether `step` suits the type of `value`. Null and `""` stand for a field that is not filled in.
fn can_take<'a, N: Node<'a>>(value: &Value<'a, N>, step: &Step) -> bool {
    value.as_note().is_some()
        || matches!(
            (value.view(), step),
            (View::Null | View::String(""), _)
                | (View::Object, Step::Key(_) | Step::KeyOrIndex(_))
                | (View::List, Step::Index(_) | Step::KeyOrIndex(_))
        )
}

/// The warning for a step that [`can_take`] refuses.
fn no_such_part<'a, N: Node<'a>>(value: &Value<'a, N>, step: &Step) -> Error {
    let Step::Key(key) = step else {
        return Error::new(Code::InvalidType, format!("{} has no items", value.described())).with_help(
            "only a list has positions; `list(x)` makes one of any value, and `.slice()` cuts a string",
        );
    };
    let key = shortened(key);
    let help = match value.view() {
        _ if value.duration_millis().is_some() => {
            "divide it by a unit, as in `(today() - due) / duration(\"1d\")`; with `-d bases` it has `.days` and the like"
                .to_owned()
        }
        _ if value.is_link() || value.spells_wikilink() => {
            "follow the link first, with `.asFile()`".to_owned()
        }
        View::List => format!("to read it from each item, write `.map(value[\"{key}\"])`"),
        _ => "only an object has members; a method needs its parentheses".to_owned(),
    };
    Error::new(Code::InvalidType, format!("{} has no member `{key}`", value.described())).with_help(help)
}

/// An index counted from the start.
fn place(index: i64, size: impl FnOnce() -> usize) -> Option<usize> {
    let distance = usize::try_from(index.unsigned_abs()).ok()?;
    if index < 0 { size().checked_sub(distance) } else { Some(distance) }
}

/// A number's digits on the stack, so that a test allocates nothing.
struct Decimal([u8; 20], usize);

impl Decimal {
    fn of(number: usize) -> Self {
        let mut digits = [0; 20];
        let mut unused = &mut digits[..];
        // Twenty digits hold any `usize`.
        let _ = std::io::Write::write_fmt(&mut unused, format_args!("{number}"));
        let length = 20 - unused.len();
        Self(digits, length)
    }

    fn as_str(&self) -> &str {
        str::from_utf8(&self.0[..self.1]).unwrap_or_default()
    }
}
