use std::cmp::Ordering;

use jiff::SignedDuration;
use polyq_ir::Number;

use super::{Args, Fault, Outcome};
use crate::numbers::total_order;
use crate::{Node, Value, View};

/// What an item is sorted by. Keys of different types are in the order of the variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SortKey<'k> {
    Bool(bool),
    Number(Total<'k>),
    Date(SignedDuration),
    String(&'k str),
    List,
    Object,
    Null,
}

#[derive(Clone, Copy)]
struct Total<'k>(Number<'k>);

impl Ord for Total<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        total_order(self.0, other.0)
    }
}

impl PartialOrd for Total<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Total<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Total<'_> {}

impl<'a, N: Node<'a>> Args<'_, '_, '_, 'a, N> {
    /// Each value's key and index. The budget is charged for `rounds` comparisons of each.
    fn sort_keys<'k>(
        &mut self,
        values: &'k [Value<'a, N>],
        rounds: usize,
    ) -> Result<Vec<(SortKey<'k>, usize)>, Fault> {
        // If any value is a computed date, the strings that spell dates sort as dates too.
        let has_dates = values.iter().any(Value::is_date);
        let mut keys = Vec::with_capacity(values.len());
        for (place, value) in values.iter().enumerate() {
            self.evaluator.spend(1 + rounds / 2 + rounds * value.text_len() / 256)?;
            let key = match value.view() {
                _ if has_dates && let Some(time) = self.evaluator.since_epoch(value) => SortKey::Date(time),
                View::Bool(value) => SortKey::Bool(value),
                View::Number(number) => SortKey::Number(Total(number.decoded())),
                View::String(text) => SortKey::String(text),
                View::List => SortKey::List,
                View::Object => SortKey::Object,
                View::Null => SortKey::Null,
            };
            keys.push((key, place));
        }
        Ok(keys)
    }

    /// `items` in the order of `keys`. Items with equal keys stay in their order.
    fn sorted(&mut self, items: &[Value<'a, N>], keys: &[Value<'a, N>]) -> Outcome<'a, N> {
        let mut keys = self.sort_keys(keys, keys.len().max(1).ilog2() as usize)?;
        keys.sort_unstable();
        Ok(self.evaluator.list_of(keys.iter().map(|(_, place)| items[*place].clone()))?)
    }

    /// The first item with the least key if `beyond` is `Less`, or with the greatest.
    fn extreme(&mut self, items: &[Value<'a, N>], keys: &[Value<'a, N>], beyond: Ordering) -> Outcome<'a, N> {
        let keys = self.sort_keys(keys, 1)?.into_iter();
        let best = keys.reduce(|best, next| if next.0.cmp(&best.0) == beyond { next } else { best });
        Ok(best.map_or(Value::NULL, |(_, place)| items[place].clone()))
    }

    /// What the lambda gives for each item.
    fn applied(&mut self, items: &[Value<'a, N>]) -> Result<Vec<Value<'a, N>>, Fault> {
        let mut keys = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            keys.push(self.apply(None, item, index)?);
        }
        Ok(keys)
    }
}

/// The values, if all are numbers or all are strings.
fn of_one_type<'v, 'a, N: Node<'a>>(values: &'v [Value<'a, N>]) -> Result<&'v [Value<'a, N>], Fault> {
    let (odd, expected) = match values.first().map(Value::view) {
        Some(View::Number(_)) => {
            (values.iter().find(|value| value.as_number().is_none()), "a number, like the first")
        }
        Some(View::String(_)) => {
            (values.iter().find(|value| value.as_str().is_none()), "a string, like the first")
        }
        _ => (values.first(), "a number or a string to order by"),
    };
    odd.map_or(Ok(values), |odd| Err(Fault::expected(expected, odd)))
}

pub(super) fn sort<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let items = args.items()?;
    args.sorted(&items, of_one_type(&items)?)
}

pub(super) fn sort_mixed<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let items = args.items()?;
    args.sorted(&items, &items)
}

pub(super) fn sort_by<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let items = args.items()?;
    let keys = args.applied(&items)?;
    args.sorted(&items, of_one_type(&keys)?)
}

pub(super) fn extreme<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    beyond: Ordering,
) -> Outcome<'a, N> {
    let items = args.items()?;
    args.extreme(&items, of_one_type(&items)?, beyond)
}

pub(super) fn extreme_by<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    beyond: Ordering,
) -> Outcome<'a, N> {
    let items = args.items()?;
    let keys = args.applied(&items)?;
    args.extreme(&items, of_one_type(&keys)?, beyond)
}
