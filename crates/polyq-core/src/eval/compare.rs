//! Equality and order, for every kind of value.

use std::cmp::Ordering as Order;
use std::collections::HashMap;

use polyq_ir::text::document_too_deep;
use polyq_ir::{Code, Equality, Error, Mismatch, Number, Ordered, Result};

use super::Evaluator;
use crate::budget::BYTES_PER_STEP;
use crate::plan::Ordering;
use crate::value::Meaning;
use crate::{Node, Value, View};

/// Up to this many members, looking each one up is faster than hashing them all.
const FEW_MEMBERS: usize = 16;

/// How two values are being compared, and how deep within them.
#[derive(Clone, Copy)]
pub(crate) struct Comparing {
    equality: Equality,
    depth: usize,
}

impl Comparing {
    pub(crate) const PLAIN: Self = Self::by(Equality::Plain);
    pub(crate) const LINKS: Self = Self::by(Equality::Links);

    pub(crate) const fn by(equality: Equality) -> Self {
        Self { equality, depth: 0 }
    }
}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(crate) fn equal(
        &mut self,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        how: Comparing,
    ) -> Result<bool> {
        self.spend(1)?;
        if let Some(equal) = self.equal_in_meaning(left, right, how.equality)? {
            return Ok(equal);
        }
        let within = Comparing { depth: how.depth + 1, ..how };
        match (left.view(), right.view()) {
            (View::List, View::List) | (View::Object, View::Object)
                if within.depth
                    > self.limits().document_nesting.saturating_add(self.limits().computed_nesting()) =>
            {
                Err(document_too_deep(self.limits().document_nesting))
            }
            (View::List, View::List) => self.equal_lists(left, right, within),
            (View::Object, View::Object) => self.equal_objects(left, right, within),
            (left_view, right_view) => {
                self.scan(left.text_len().min(right.text_len())).map(|()| left_view == right_view)
            }
        }
    }

    /// Compares dates as instants, tags in any case and links by their files. `None` for other values.
    fn equal_in_meaning(
        &mut self,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        equality: Equality,
    ) -> Result<Option<bool>> {
        if left.is_date() || right.is_date() {
            return Ok(Some(self.order_of_moments(left, right)? == Some(Order::Equal)));
        }
        if left.is_tag() || right.is_tag() {
            self.spend((left.text_len() + right.text_len()) / 4)?;
            return Ok(Some(left.folded_tag() == right.folded_tag()));
        }
        let bracketed =
            |value: &Value<'a, N>| value.as_str().filter(|text| text.starts_with('[')).map_or(0, str::len);
        self.scan(bracketed(left) + bracketed(right))?;
        let spells_link = |value: &Value<'a, N>| value.spells_wikilink() || value.spells_markdown_link();
        let reads_as_link = |value: &Value<'a, N>| {
            value.spells_wikilink() && !matches!(value.meaning(), Some(Meaning::Text(_)))
        };
        let as_links = match (left.is_link(), right.is_link()) {
            (true, true) => true,
            (true, false) => spells_link(right),
            (false, true) => spells_link(left),
            (false, false) => {
                equality == Equality::Links
                    && self.host.is_some()
                    && reads_as_link(left)
                    && reads_as_link(right)
            }
        };
        as_links.then(|| self.same_file(left, right)).transpose()
    }

    fn equal_lists(&mut self, left: &Value<'a, N>, right: &Value<'a, N>, how: Comparing) -> Result<bool> {
        self.spend(left.scan_cost() + right.scan_cost())?;
        let mut others = right.items();
        for item in left.items() {
            let Some(other) = others.next() else { return Ok(false) };
            if !self.equal(&item, &other, how)? {
                return Ok(false);
            }
        }
        Ok(others.next().is_none())
    }

    fn equal_objects(&mut self, left: &Value<'a, N>, right: &Value<'a, N>, how: Comparing) -> Result<bool> {
        self.spend(left.scan_cost() + right.scan_cost())?;
        let size = left.size();
        if size != right.size() {
            return Ok(false);
        }
        // `Node::get` may take linear time, which would make this quadratic.
        let hashed: Option<HashMap<_, _>> = (size > FEW_MEMBERS).then(|| right.members().collect());
        self.spend(hashed.iter().flat_map(HashMap::keys).map(|key| 2 + key.len() / BYTES_PER_STEP).sum())?;
        for (key, value) in left.members() {
            self.scan(key.len())?;
            let other = hashed.as_ref().map_or_else(|| right.get(&key), |members| members.get(&key).cloned());
            let Some(other) = other else { return Ok(false) };
            if !self.equal(&value, &other, how)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether two values are in order: a boolean, or what a mismatch gives.
    pub(super) fn order(
        &mut self,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        rules: &Ordering,
    ) -> Result<Value<'a, N>> {
        let scalars = rules.ordered == Ordered::Scalars;
        let order = match (left.view(), right.view()) {
            (View::Number(left), View::Number(right)) => {
                return Ok(Value::of(
                    left.partial_cmp(&right).is_some_and(|order| rules.comparison.holds(order)),
                ));
            }
            _ if let [Some(left), Some(right)] =
                [left, right].map(|side| side.decimal().or(side.as_number().map(Number::as_f64))) =>
            {
                left.partial_cmp(&right)
            }
            _ if scalars && (left.is_date() || right.is_date()) => self.order_of_moments(left, right)?,
            (View::String(left), View::String(right)) if scalars => {
                self.scan(left.len().min(right.len()))?;
                Some(left.cmp(right))
            }
            _ => None,
        };
        match order {
            Some(order) => Ok(Value::of(rules.comparison.holds(order))),
            None => self.unordered(left, right, rules),
        }
    }

    fn order_of_moments(&mut self, left: &Value<'a, N>, right: &Value<'a, N>) -> Result<Option<Order>> {
        self.spend(crate::time::STEPS)?;
        let Some((left, right)) = self.moment(left).zip(self.moment(right)) else { return Ok(None) };
        let zone = self.zone();
        Ok(Some(left.since(&right, || zone.clone()).signum().cmp(&0)))
    }

    fn unordered(
        &mut self,
        left: &Value<'a, N>,
        right: &Value<'a, N>,
        rules: &Ordering,
    ) -> Result<Value<'a, N>> {
        let span = rules.span;
        if rules.mismatch == Mismatch::Warn && left.is_missing_beside(right) {
            return Ok(Value::NULL);
        }
        if rules.mismatch == Mismatch::Null && left.as_str().is_some() && right.as_str().is_some() {
            self.warn(Code::Suspicious, span, || {
                Error::new(
                    Code::Suspicious,
                    "only numbers have an order here, so comparing two strings gives null",
                )
                .with_label(span, "this is never true of two strings")
                .with_help("to order strings by code point, which suits ISO dates, pass `--order-strings`")
            });
        }
        self.mismatch(rules.mismatch, Code::InvalidType, span, || {
            Error::new(
                Code::InvalidType,
                format!("cannot order {} and {}", left.described(), right.described()),
            )
            .with_label(span, "these have no order")
            .with_help("compare two numbers, two strings or two dates; `number(x)` and `date(x)` convert")
        })
    }
}
