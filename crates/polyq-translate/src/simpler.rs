//! Rewrites a check in more basic ones, for a target that cannot express it directly.

use polyq_ir::{Comparison, Data, Glob, Step, Truthiness};

use super::{Check, Filter, Predicate, Tree, Type, Types};

impl Check {
    /// The same condition in more basic tests, if there are any. Repeated rewriting terminates.
    pub(super) fn simpler(&self) -> Option<Filter> {
        Some(match &self.test {
            Predicate::Is(Type::Null) => self.with(Predicate::equals(Data::Null)),
            Predicate::Is(Type::Boolean) => self.with(Predicate::In(vec![true.into(), false.into()])),
            Predicate::Is(Type::Number) => Tree::any(
                [Comparison::Less, Comparison::GreaterOrEqual]
                    .map(|side| self.with(Predicate::Order(side, 0.into()))),
            ),
            Predicate::Is(Type::String) => self.with(Predicate::Like(Glob::prefix(""))),
            Predicate::Like(pattern) => {
                let [prefix, rest] = pattern.pieces() else { return None };
                let from = rest
                    .is_empty()
                    .then(|| Predicate::Order(Comparison::GreaterOrEqual, prefix.as_str().into()))?;
                let up_to = past_prefix(prefix).map(|end| Predicate::Order(Comparison::Less, end.into()));
                Tree::all([from].into_iter().chain(up_to).map(|test| self.with(test)))
            }
            Predicate::Truthy(truthiness) => !self.with(Predicate::In(false_values(*truthiness))),
            Predicate::In(values) => self.one_of(values)?,
            Predicate::Contains { part, within } if within.has(Type::Object) => Tree::any([
                self.containing(part, *within & !Types::from(Type::Object)),
                self.containing(part, Type::Object.into()),
            ]),
            Predicate::Contains { part, within } => self.in_each_type(part, *within),
            Predicate::ItselfOrItem(test) => {
                Tree::any([self.with((**test).clone()), self.item((**test).clone())])
            }
            _ => return None,
        })
    }

    /// About how many checks [`Self::simpler`] makes.
    pub(super) fn breadth(&self) -> usize {
        match &self.test {
            Predicate::In(values) => match values.as_slice() {
                [Data::List(items)] => items.len(),
                [Data::Object(map)] => map.members().len(),
                _ => values.len(),
            },
            _ => 1,
        }
    }

    fn one_of(&self, values: &[Data]) -> Option<Filter> {
        if let [only] = values {
            return self.entry_by_entry(only);
        }
        let (scalars, others): (Vec<_>, Vec<_>) =
            values.iter().cloned().partition(|value| Type::of(value).is_scalar());
        let singly = |values: Vec<Data>| values.into_iter().map(|value| self.with(Predicate::equals(value)));
        Some(match (scalars.is_empty(), others.is_empty()) {
            (false, false) => {
                Tree::any([self.with(Predicate::In(scalars)), self.with(Predicate::In(others))])
            }
            _ => Tree::any(singly(scalars).chain(singly(others))),
        })
    }

    fn entry_by_entry(&self, whole: &Data) -> Option<Filter> {
        let entries: Vec<_> = match whole {
            Data::List(items) => (0..).map(Step::Index).zip(items.iter()).collect(),
            Data::Object(map) => {
                map.members().iter().map(|(key, value)| (Step::key(&**key), value)).collect()
            }
            _ => return None,
        };
        let mut parts = vec![self.with(Predicate::Size(Type::of(whole), entries.len()))];
        for (step, value) in entries {
            if matches!((&step, value), (Step::Key(_), Data::Null)) {
                parts.push(self.below(step.clone(), Predicate::Present));
            }
            parts.push(self.below(step, Predicate::equals(value.clone())));
        }
        Some(Tree::all(parts))
    }

    fn in_each_type(&self, part: &Data, within: Types) -> Filter {
        let text_in = |container| part.as_str().filter(|_| within.has(container));
        let cases = [
            text_in(Type::String).map(|text| self.with(Predicate::Like(Glob::substring(text)))),
            within.has(Type::List).then(|| self.item(Predicate::equals(part.clone()))),
            text_in(Type::Object).map(|key| self.below(Step::key(key), Predicate::Present)),
        ];
        Tree::any(cases.into_iter().flatten())
    }

    /// The simplest test that the value has one of the types `within`, and contains `part`.
    pub fn containing(&self, part: &Data, within: Types) -> Filter {
        let within = if part.as_str().is_some() { within } else { within & Type::List };
        if within.has(Type::List) {
            self.with(Predicate::Contains { part: part.clone(), within })
        } else {
            self.in_each_type(part, within)
        }
    }

    fn item(&self, test: Predicate) -> Filter {
        self.with(Predicate::Item(Box::new(self.of_item(test))))
    }
}

/// The least string that is greater than all which start with `prefix`, if there is one.
pub fn past_prefix(prefix: &str) -> Option<String> {
    let mut end = prefix.trim_end_matches(char::MAX).to_owned();
    let last = end.pop()?;
    end.extend((last..=char::MAX).nth(1));
    Some(end)
}

/// Null, `""`, `[]` and `{}`.
pub(super) fn empty_values() -> Vec<Data> {
    vec![Data::Null, "".into(), Data::List([].into()), Data::Object(Default::default())]
}

pub(super) fn false_values(truthiness: Truthiness) -> Vec<Data> {
    let zero = (truthiness == Truthiness::ZeroIsFalse).then(|| 0.into());
    empty_values().into_iter().chain([false.into()]).chain(zero).collect()
}
