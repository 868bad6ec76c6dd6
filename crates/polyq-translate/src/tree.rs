use std::ops::Not;

use polyq_ir::{Expr, Span, Truthiness};

/// The most conditions that [`Tree::alternatives`] may add by multiplying out.
const MAX_REPEATS: usize = 1 << 16;

/// Conditions joined by and, or and not. `All` of none is true, and `Any` of none is false.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree<T> {
    /// One condition.
    Leaf(T),
    /// The opposite.
    Not(Box<Self>),
    /// Every one holds.
    All(Vec<Self>),
    /// At least one holds.
    Any(Vec<Self>),
}

impl<T> Tree<T> {
    /// Always true, or always false.
    pub fn constant(truth: bool) -> Self {
        Self::node(truth, Vec::new())
    }

    /// Every part holds. Chains are flattened and constants folded.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(true, parts)
    }

    /// At least one part holds. Chains are flattened and constants folded.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(false, parts)
    }

    /// [`Self::all`] if `all` is true, else [`Self::any`].
    pub fn junction(all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut flat, mut is_decided) = (Vec::new(), false);
        for part in parts {
            match (part, all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => flat.extend(inner),
                (part, _) if part.as_constant().is_some() => is_decided = true,
                (part, _) => flat.push(part),
            }
        }
        if is_decided { Self::constant(!all) } else { Self::node(all, flat) }
    }

    /// Joins the parts as they are, so that none is lost to a constant beside it.
    pub(super) fn node(all: bool, parts: Vec<Self>) -> Self {
        match <[Self; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) if all => Self::All(parts),
            Err(parts) => Self::Any(parts),
        }
    }

    /// The truth value, if it has no conditions.
    pub fn as_constant(&self) -> Option<bool> {
        self.as_junction().and_then(|(all, parts)| parts.is_empty().then_some(all))
    }

    /// Whether it is `All` rather than `Any`, and the parts, if it is one of the two.
    pub fn as_junction(&self) -> Option<(bool, &[Self])> {
        match self {
            Self::All(parts) => Some((true, parts)),
            Self::Any(parts) => Some((false, parts)),
            Self::Leaf(_) | Self::Not(_) => None,
        }
    }

    /// Its conditions, in order.
    pub fn conditions(&self) -> impl Iterator<Item = &T> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Leaf(leaf) => return Some(leaf),
                    Self::Not(inner) => pending.push(inner),
                    Self::All(parts) | Self::Any(parts) => pending.extend(parts.iter().rev()),
                }
            }
        })
    }

    /// Replaces each condition by a tree. `replace` also learns whether it stands negated.
    pub fn flat_map<U>(&self, mut replace: impl FnMut(&T, bool) -> Tree<U>) -> Tree<U> {
        self.replaced(false, &mut replace)
    }

    fn replaced<U>(&self, negated: bool, replace: &mut dyn FnMut(&T, bool) -> Tree<U>) -> Tree<U> {
        match self {
            Self::Leaf(leaf) => replace(leaf, negated),
            Self::Not(inner) => !inner.replaced(!negated, replace),
            Self::All(parts) => Tree::all(parts.iter().map(|part| part.replaced(negated, replace))),
            Self::Any(parts) => Tree::any(parts.iter().map(|part| part.replaced(negated, replace))),
        }
    }

    /// The same as alternatives, each a list of conditions with the truth that they must have:
    /// for a language without parentheses. `None` if multiplying out would make it huge.
    pub fn alternatives(&self) -> Option<Vec<Vec<(&T, bool)>>> {
        self.multiplied(true, self.conditions().count() + MAX_REPEATS)
    }

    fn multiplied(&self, truth: bool, limit: usize) -> Option<Vec<Vec<(&T, bool)>>> {
        let (all, parts) = match self {
            Self::Leaf(leaf) => return Some(vec![vec![(leaf, truth)]]),
            Self::Not(inner) => return inner.multiplied(!truth, limit),
            Self::All(parts) => (truth, parts),
            Self::Any(parts) => (!truth, parts),
        };
        let mut sum = if all { vec![Vec::new()] } else { Vec::new() };
        let mut size = 0_usize;
        for part in parts {
            let terms = part.multiplied(truth, limit)?;
            let added: usize = terms.iter().map(Vec::len).sum();
            let (kept, added) = match all {
                true => (size.checked_mul(terms.len())?, added.checked_mul(sum.len())?),
                false => (size, added),
            };
            size = kept.checked_add(added).filter(|size| *size <= limit)?;
            match (all, terms.as_slice()) {
                (false, _) => sum.extend(terms),
                (true, [only]) => sum.iter_mut().for_each(|term| term.extend(only)),
                (true, _) => {
                    let products =
                        sum.iter().flat_map(|left| terms.iter().map(move |right| [&**left, right]));
                    sum = products.map(|factors| factors.concat()).collect();
                }
            }
        }
        Some(sum)
    }
}

impl Tree<Expr> {
    /// One expression that is true, by `truthiness`, where the tree is.
    pub fn to_expr(&self, truthiness: Truthiness) -> Expr {
        let each = |parts: &[Self]| parts.iter().map(|part| part.to_expr(truthiness)).collect();
        match self {
            Self::Leaf(expr) => expr.clone(),
            Self::Not(inner) => Expr::not(inner.to_expr(truthiness), truthiness, Span::default()),
            Self::All(parts) => Expr::and(each(parts), truthiness, Span::default()),
            Self::Any(parts) => Expr::or(each(parts), truthiness, Span::default()),
        }
    }
}

impl<T> Not for Tree<T> {
    type Output = Self;

    fn not(self) -> Self {
        match (self.as_constant(), self) {
            (Some(truth), _) => Self::constant(!truth),
            (None, Self::Not(inner)) => *inner,
            (None, tree) => Self::Not(Box::new(tree)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Tree::{self, Leaf};

    #[test]
    fn constants_fold() {
        assert_eq!(Tree::all([Leaf('a'), Tree::constant(true)]), Leaf('a'));
        assert_eq!(Tree::all([Leaf('a'), !Tree::constant(true)]), Tree::constant(false));
        assert_eq!(Tree::any([Leaf('a'), Tree::constant(true)]), Tree::constant(true));
    }

    #[test]
    fn alternatives_push_negation_down_and_multiply_out() {
        let tree = Tree::all([Leaf('a'), !Tree::all([Leaf('b'), !Leaf('c')])]);
        let expected = [[(&'a', true), (&'b', false)], [(&'a', true), (&'c', true)]];
        assert_eq!(tree.alternatives().unwrap(), expected);
    }

    #[test]
    fn only_multiplying_out_is_bounded() {
        assert_eq!(Tree::any((0..100_000).map(Leaf)).alternatives().unwrap().len(), 100_000);
        assert_eq!(Tree::all((0..40).map(|n| Tree::any([Leaf(n), Leaf(-n)]))).alternatives(), None);
    }
}
