//! Type tests that protect a later call, as in `type(a) == 'string' && starts_with(a, 'x')`.

use std::collections::HashMap;

use polyq_ir::{Comparison, Data, Glob, Step};

use super::simpler::past_prefix;
use super::{Check, Filter, Path, Predicate, Tree, Type, Types};

/// What the operands evaluated so far have shown about the types of a record's values.
#[derive(Default)]
pub(super) struct Known {
    types: HashMap<Path, Types>,
    /// The earlier entries of `types`, to restore at the end of an "and" or an "or".
    replaced: Vec<(Path, Types)>,
}

impl Known {
    /// The types that the value at `path` can still have.
    pub(super) fn types(&self, path: &[Step]) -> Types {
        self.types.get(path).copied().unwrap_or(Types::ALL)
    }

    /// Narrows the types, given that `filter` evaluated to `truth`.
    pub(super) fn learn(&mut self, filter: &Filter, truth: bool) {
        match (filter, truth) {
            (Tree::Not(inner), _) => self.learn(inner, !truth),
            (Tree::All(parts), true) | (Tree::Any(parts), false) => {
                parts.iter().for_each(|part| self.learn(part, truth));
            }
            _ => {
                if let Some((path, types)) = implied(filter, truth).filter(|(_, types)| *types != Types::ALL)
                {
                    let known = self.types.entry(path.clone()).or_insert(Types::ALL);
                    self.replaced.push((path.clone(), *known));
                    *known = *known & types;
                }
            }
        }
    }

    /// The point that [`Self::forget_since`] returns to.
    pub(super) fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub(super) fn forget_since(&mut self, mark: usize) {
        self.types.extend(self.replaced.drain(mark..).rev());
    }
}

/// The types that a value can have once `filter` came out as `truth`, if it tests only that value.
fn implied(filter: &Filter, truth: bool) -> Option<(&Path, Types)> {
    let (all, parts) = match filter {
        Tree::Leaf(Check { path, test, .. }) => {
            return Some((path, if truth { test.passing() } else { test.failing() }));
        }
        Tree::Not(inner) => return implied(inner, !truth),
        Tree::All(parts) => (truth, parts),
        Tree::Any(parts) => (!truth, parts),
    };
    let mut each = parts.iter().map(|part| implied(part, truth));
    let first = each.next()??;
    each.try_fold(first, |(path, so_far), next| {
        let (_, types) = next.filter(|(other, _)| Path::ptr_eq(other, path) || *other == path)?;
        Some((path, if all { so_far & types } else { so_far | types }))
    })
}

/// The parts of a conjunction, without the guards that the next part makes needless: a check
/// never fails, and many targets have no type test. A range that is a prefix becomes one check.
pub(super) fn without_guards(parts: Vec<Filter>) -> Vec<Filter> {
    let mut kept: Vec<Filter> = Vec::with_capacity(parts.len());
    for mut part in parts {
        if let Some(prefix) = kept.last().and_then(|start| as_prefix(start, &part)) {
            kept.pop();
            part = prefix;
        }
        kept.pop_if(|guard| is_needless(guard, &part));
        kept.push(part);
    }
    kept
}

/// Reads `a >= "ab" && a < "ac"` as the prefix that it tests for.
fn as_prefix(start: &Filter, end: &Filter) -> Option<Filter> {
    let (Tree::Leaf(start), Tree::Leaf(end)) = (start, end) else { return None };
    let Predicate::Order(Comparison::GreaterOrEqual, Data::String(prefix)) = &start.test else { return None };
    let is_end =
        end.path == start.path && end.test == Predicate::Order(Comparison::Less, past_prefix(prefix)?.into());
    let test = Predicate::Like(Glob::prefix(prefix));
    is_end.then(|| Tree::Leaf(Check { path: start.path.clone(), test, span: start.span.to(end.span) }))
}

fn is_needless(guard: &Filter, next: &Filter) -> bool {
    let is_type_test = |part: &Filter| matches!(part, Tree::Leaf(Check { test: Predicate::Is(_), .. }));
    if let Tree::Leaf(Check { path, test: Predicate::Present, .. }) = guard {
        return implied(next, true).is_some_and(|(tested, types)| tested == path && !types.has(Type::Null));
    }
    let is_null_test =
        |part: &Filter| matches!(part, Tree::Leaf(check) if check.test == Predicate::equals(Data::Null));
    let only_types = is_type_test(guard)
        || matches!(guard, Tree::Not(inner) if is_null_test(inner))
        || matches!(guard, Tree::Any(parts) if parts.iter().all(is_type_test));
    let Some((guarded, allowed)) = only_types.then(|| implied(guard, true)).flatten() else { return false };
    if let Tree::Leaf(Check { path, test: Predicate::Present, .. }) = next
        && let Some((Step::Key(_), parent)) = path.split_last()
    {
        return **guarded == *parent && allowed.has(Type::Object);
    }
    implied(next, true).is_some_and(|(path, types)| path == guarded && types.is_within(allowed))
}
