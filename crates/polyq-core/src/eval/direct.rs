//! Tests that are decided on the document's nodes alone: no value, no warning, no budget.
//!
//! Most filters compare a few fields with constants. Their time goes into waiting for memory, and
//! the fewer instructions lie between two loads, the more of those waits overlap.

use polyq_ir::{Data, Mismatch, Ordered, Part, Step};

use super::paths::step_in;
use crate::plan::{Check, Op, Predicate};
use crate::{Node, View};

impl Predicate {
    /// Whether it holds of `node`, which is called `name` if it is an element. `None` if that
    /// takes the evaluator.
    #[inline(always)]
    pub(crate) fn decide<'a, N: Node<'a>>(&self, node: &N, name: Option<&str>) -> Option<bool> {
        match (self, name) {
            (Self::Check(Op::Path(path), check), None) => {
                check.decide(&follow(*node, path).map_or(View::Null, N::view))
            }
            (Self::AnyPart { part, annotation: false, test }, Some(name)) => match part {
                Part::Name => test.decide_scalar(&View::String(name)),
                Part::Value(index) => test.decide_entry(node.values().nth(*index).as_ref()),
                Part::Values => any_is(true, node.values(), |value| test.decide_entry(Some(&value))),
                Part::Property(key) => test.decide_entry(node.property(key).as_ref()),
                _ => None,
            },
            _ => self.decide_compound(node, name),
        }
    }

    fn decide_compound<'a, N: Node<'a>>(&self, node: &N, name: Option<&str>) -> Option<bool> {
        match self {
            Self::All(tests) => any_is(false, tests, |test| test.decide(node, name)).map(|failed| !failed),
            Self::Any(tests) => any_is(true, tests, |test| test.decide(node, name)),
            Self::Not(test) => test.decide(node, name).map(|holds| !holds),
            Self::Const(value) => Some(*value),
            Self::Check(Op::CheckedPath(path, _), check) => check.decide(&follow_checked(*node, path)?),
            Self::UnlessNull(_) if matches!(node.view(), View::Null) => Some(false),
            Self::UnlessNull(test) => test.decide(node, name),
            Self::Exists(path) => Some(follow(*node, path).is_some()),
            Self::AnyItem(Op::Path(path), test) => match follow(*node, path) {
                Some(list) if matches!(list.view(), View::List) => {
                    any_is(true, list.items(), |item| test.decide_scalar(&item.view()))
                }
                found => test.decide_scalar(&found.map_or(View::Null, N::view)),
            },
            _ => None,
        }
    }

    #[inline(always)]
    fn decide_entry<'a>(&self, entry: Option<&impl Node<'a>>) -> Option<bool> {
        match (self, entry) {
            (_, None) => Some(false),
            (Self::Const(value), _) => Some(*value),
            (_, Some(entry)) => self.decide_scalar(&entry.view()),
        }
    }

    /// Decides a test of the current value itself, from its view alone.
    #[inline(always)]
    fn decide_scalar(&self, view: &View<'_>) -> Option<bool> {
        let (test, expected) = if let Self::Not(test) = self { (&**test, false) } else { (self, true) };
        match test {
            Self::Const(value) => Some(*value == expected),
            Self::Check(Op::Path(path), check) if path.is_empty() => Some(check.decide(view)? == expected),
            _ => None,
        }
    }
}

impl Op {
    /// The part of `node` that it is, if it only names a field and that is there.
    #[inline(always)]
    pub(crate) fn field_of<'a, N: Node<'a>>(&self, node: N) -> Option<N> {
        let (Self::Path(path) | Self::CheckedPath(path, _)) = self else { return None };
        follow(node, path)
    }
}

impl Check {
    /// Whether it holds of a plain value: not a date, duration or link. `None` if that takes a look
    /// into a list or an object, or may end in a warning or an error.
    #[inline(always)]
    pub(super) fn decide(&self, view: &View<'_>) -> Option<bool> {
        match self {
            Self::Equals(constant) => match (view, constant) {
                (View::String(text), Data::String(constant)) => Some(*text == &**constant),
                (View::Number(number), Data::Number(constant)) => Some(*number == constant.get()),
                (View::Bool(value), Data::Bool(constant)) => Some(value == constant),
                (View::List, Data::List(_)) | (View::Object, Data::Object(_)) => None,
                _ => Some(matches!((view, constant), (View::Null, Data::Null))),
            },
            Self::In(set) => (view.is_scalar() || set.containers.is_empty()).then(|| set.has(*view)),
            Self::Like(pattern) => Some(matches!(view, View::String(text) if pattern.matches(text))),
            Self::Order(constant, rules) => match (view, constant, rules.mismatch) {
                (View::Number(number), Data::Number(bound), _) => {
                    Some(number.partial_cmp(&bound.get()).is_some_and(|order| rules.comparison.holds(order)))
                }
                (View::String(text), Data::String(bound), _) if rules.ordered == Ordered::Scalars => {
                    Some(rules.comparison.holds((*text).cmp(bound)))
                }
                (_, _, Mismatch::False) | (View::Null, _, Mismatch::Null | Mismatch::Warn) => Some(false),
                _ => None,
            },
        }
    }
}

#[inline(always)]
fn follow<'a, N: Node<'a>>(mut node: N, path: &[Step]) -> Option<N> {
    for step in path {
        node = step_in(node, step)?;
    }
    Some(node)
}

/// What the path leads to. `None` if it stops at a value that may call for a warning.
#[inline(always)]
fn follow_checked<'a, N: Node<'a>>(mut node: N, path: &[Step]) -> Option<View<'a>> {
    for step in path {
        let Some(next) = step_in(node, step) else {
            let is_absent = matches!((node.view(), step), (View::Null, _) | (View::Object, Step::Key(_)));
            return is_absent.then_some(View::Null);
        };
        node = next;
    }
    Some(node.view())
}

/// Short-circuits like `any` on the first `outcome`; `None` if an earlier test needs the evaluator.
#[inline(always)]
fn any_is<T>(
    outcome: bool,
    all: impl IntoIterator<Item = T>,
    mut decide: impl FnMut(T) -> Option<bool>,
) -> Option<bool> {
    for one in all {
        if decide(one)? == outcome {
            return Some(true);
        }
    }
    Some(false)
}
