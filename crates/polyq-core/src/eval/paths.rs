use polyq_ir::{Result, Step};

use super::Evaluator;
use crate::budget::SCANNED_PER_STEP;
use crate::value::Repr;
use crate::{Node, Value, View};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    #[inline]
    pub(super) fn path(&mut self, path: &[Step], from: &Value<'a, N>) -> Result<Value<'a, N>> {
        Ok(self.find(path, from)?.unwrap_or(Value::NULL))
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
