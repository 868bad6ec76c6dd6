//! Joins the equalities on one field into one set, which an engine looks up once and which takes
//! one parameter however long it is.

use std::collections::HashMap;

use polyq_ir::Data;
use polyq_translate::{Filter, Path, Predicate, Tree};

use crate::numbers::{EXACT_FLOATS, is_below};

pub(crate) fn merged(filter: Filter) -> Filter {
    let (all, parts) = match filter {
        Tree::Leaf(_) => return filter,
        Tree::Not(inner) => return !merged(*inner),
        Tree::All(parts) => (true, parts),
        Tree::Any(parts) => (false, parts),
    };
    let (mut kept, mut places) = (Vec::<Filter>::new(), HashMap::new());
    for part in parts {
        let mut part = merged(part);
        if let Some((field, values)) = set_of(&mut part, all) {
            let place = *places.entry(field).or_insert(kept.len());
            if let Some((_, first)) = kept.get_mut(place).and_then(|first| set_in(first, all)) {
                first.append(values);
                continue;
            }
        }
        kept.push(part);
    }
    if all { Tree::All(kept) } else { Tree::Any(kept) }
}

/// A field, and whether its items count too.
type Field = (Path, bool);

/// As [`set_in`], but only for values that no engine refuses. A refusal underlines a whole check, so
/// it could not point at one value of a merged set.
fn set_of(part: &mut Filter, all: bool) -> Option<(Field, &mut Vec<Data>)> {
    let is_ordinary = |value: &Data| match value {
        Data::Number(number) => is_below(number.get(), EXACT_FLOATS),
        Data::List(_) | Data::Object(_) => false,
        _ => true,
    };
    set_in(part, all).filter(|(_, values)| values.iter().all(is_ordinary))
}

/// The values of an equality that is an alternative, or of an inequality that is a conjunct.
fn set_in(part: &mut Filter, all: bool) -> Option<(Field, &mut Vec<Data>)> {
    match (part, all) {
        (Tree::Not(inner), true) => set_in(inner, false),
        (Tree::Leaf(check), false) => {
            let (items_count, test) = match &mut check.test {
                Predicate::ItselfOrItem(test) => (true, &mut **test),
                test => (false, test),
            };
            let Predicate::In(values) = test else { return None };
            Some(((check.path.clone(), items_count), values))
        }
        _ => None,
    }
}
