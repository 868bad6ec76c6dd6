//! Operations on the items of the current value.

use polyq_ir::{Code, Error, Result, Slice, Span};

use super::Evaluator;
use crate::plan::{Op, Predicate};
use crate::value::ListBuilder;
use crate::{Node, Value, View};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn filter(&mut self, test: &Predicate, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let mut kept = ListBuilder::new(self.limits());
        for item in list.items() {
            if self.test(test, &item)? {
                kept.push(item)?;
            }
        }
        Ok(kept.finish())
    }

    pub(super) fn each(&mut self, operand: &Op, list: &Value<'a, N>) -> Result<Value<'a, N>> {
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

    pub(super) fn records(&mut self, document: &Value<'a, N>) -> Result<Value<'a, N>> {
        match document.as_node() {
            Some(node) => self.list_of(node.records().map(Value::new)),
            None if document.is_list() => Ok(document.clone()),
            None => self.list_of([document.clone()]),
        }
    }

    pub(super) fn slice(&mut self, slice: &Slice, list: &Value<'a, N>) -> Result<Value<'a, N>> {
        let items = self.gather(list)?;
        self.list_of(places(slice, items.len()).map(|index| items[index].clone()))
    }

    pub(super) fn unsliced_string(&mut self, span: Span) -> Result<Value<'a, N>> {
        self.warn(Code::Suspicious, span, || {
            Error::new(Code::Suspicious, "only a list can be sliced here, so slicing a string gives null")
                .with_label(span, "this meets a string")
                .with_help("JMESPath Community slices strings: use `-d jmespath-community`")
        });
        Ok(Value::NULL)
    }

    pub(super) fn sliced(
        &mut self,
        (slice, each): &(Slice, Op),
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        match current.view() {
            View::List => self.slice(slice, current).and_then(|part| self.each(each, &part)),
            View::String(text) => self.substring(slice, text).and_then(|part| self.eval(each, &part)),
            _ => Ok(Value::NULL),
        }
    }

    fn substring(&mut self, slice: &Slice, text: &str) -> Result<Value<'a, N>> {
        self.spend(text.len() / 4)?;
        let chars: Vec<char> = text.chars().collect();
        let part: String = places(slice, chars.len()).map(|index| chars[index]).collect();
        self.allocate(part.len()).map(|()| Value::of(part))
    }

    /// A list's items, each charged.
    pub(crate) fn gather(&mut self, list: &Value<'a, N>) -> Result<Vec<Value<'a, N>>> {
        let items: Vec<_> = list.items().collect();
        self.spend(items.len()).map(|()| items)
    }
}

/// The indexes that `slice` takes from a sequence of `size`, in the order that it takes them.
fn places(&Slice { start, stop, step }: &Slice, size: usize) -> impl Iterator<Item = usize> {
    let (size, step) = (size as i64, step.get());
    // Going backwards, the place before the first item is -1.
    let (low, high) = if step > 0 { (0, size) } else { (-1, size - 1) };
    let place = |index: i64| if index < 0 { index.saturating_add(size) } else { index }.clamp(low, high);
    let (from, to) = if step > 0 { (low, high) } else { (high, low) };
    let (from, to) = (start.map_or(from, place), stop.map_or(to, place));
    std::iter::successors(Some(from), move |index| index.checked_add(step))
        .take_while(move |&index| if step > 0 { index < to } else { index > to })
        .map(|index| index as usize)
}
