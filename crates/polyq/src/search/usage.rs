//! Whether a query treats its input as an object, as a list, or as either.

use polyq_ir::{Expr, Function, Hop, Kind, Part, Property, Step};

/// A number from here on is more likely a key, such as a year or a status, than a place in a row.
const LONGEST_ROW: usize = 100;

/// The ways in which an expression uses the value that it runs on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// It reads a field, as `name` and `keys(@)` do.
    pub(super) as_object: bool,
    /// It needs a list, as `[0]` and `sort(@)` do.
    pub(super) as_list: bool,
    /// It has a meaning on a list and on other values, as `@` and `length(@)` have.
    pub(super) as_either: bool,
}

impl Usage {
    pub(super) fn of<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> Self {
        let mut usage = Self::default();
        let mut pending = Vec::from_iter(exprs);
        let is_scalar =
            |expr: &Expr| expr.as_literal().is_some_and(|data| crate::Node::view(data).is_scalar());
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                Kind::Path(steps) | Kind::Exists(steps) => match steps.first() {
                    Some(Step::Key(_)) => usage.as_object = true,
                    Some(Step::KeyOrIndex(LONGEST_ROW..)) => usage.as_object = true,
                    Some(Step::Index(_)) => usage.as_list = true,
                    _ => usage.as_either = true,
                },
                Kind::MemberValues => usage.as_object = true,
                Kind::Filter { .. } | Kind::Each(_) | Kind::Flatten | Kind::Slice(_) => usage.as_list = true,
                Kind::Elements(_) | Kind::Records | Kind::Only(_) | Kind::Root | Kind::Sliced { .. } => {
                    usage.as_either = true
                }
                Kind::Reaches(routes) => usage.as_either |= routes.iter().flatten().any(may_read_a_list),
                // What follows these runs on another value.
                Kind::Pipe(stages) => pending.extend(stages.first()),
                Kind::AnyItem { value, .. } => pending.push(value),
                Kind::Lambda { params: None, .. } => {}
                // A comparison with a scalar is meant for a scalar.
                Kind::Equal { left, right, .. } if is_scalar(left) || is_scalar(right) => {
                    pending.extend([left, right].into_iter().filter(|side| !side.is_current()));
                }
                kind @ (Kind::Order { .. } | Kind::Like { .. } | Kind::Arithmetic { .. }) => {
                    kind.for_each_operand(|side| pending.extend((!side.is_current()).then_some(side)));
                }
                Kind::In { value, set } if value.is_current() => {
                    usage.as_either |= set.iter().any(|data| !crate::Node::view(data).is_scalar());
                }
                Kind::Call { function, args, .. } if args.first().is_some_and(Expr::is_current) => {
                    usage.add_subject_of(*function);
                    pending.extend(&args[1..]);
                }
                kind => kind.for_each_operand(|operand| pending.push(operand)),
            }
        }
        usage
    }

    fn add_subject_of(&mut self, function: Function) {
        use Function as F;
        match function {
            F::Property(Property::Length) => self.as_either = true,
            F::Keys | F::Values | F::Merge | F::Property(_) => self.as_object = true,
            F::Sum | F::Average | F::Min | F::Max | F::MinBy | F::MaxBy => self.as_list = true,
            F::Map | F::Sort | F::SortBy | F::Join => self.as_list = true,
            F::Abs | F::Ceil | F::Floor | F::StartsWith | F::EndsWith | F::ParseNumber => {}
            _ => self.as_either = true,
        }
    }

    /// Whether a list would give it something to work on.
    pub(super) fn takes_lists(self) -> bool {
        self.as_list || self.as_either
    }
}

/// Whether `expr`, which runs on a list of records, reads one of those records as a list.
pub(super) fn reads_an_item_as_list(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        let mut stages = expr.stages().iter();
        // Each turn looks at one stage, and goes on if that stage gives records again.
        while let Some(stage) = stages.next() {
            let (on_record, gives_records) = match stage.kind() {
                Kind::Filter { test, .. } => (Some(test), true),
                Kind::Each(each) if each.is_current() => (None, true),
                Kind::Each(each) => (Some(each), false),
                Kind::Slice(_) => (None, true),
                Kind::Path(steps) => match &steps[..] {
                    [Step::Index(_), Step::Index(_), ..] => return true,
                    [Step::Index(_)] => (stages.next(), false),
                    _ => (None, false),
                },
                Kind::Elements(routes) if routes.iter().flatten().any(may_read_a_list) => return true,
                Kind::Call { function, args, .. } if args.first().is_some_and(Expr::is_current) => {
                    let body = args.iter().find_map(|arg| match arg.kind() {
                        Kind::Lambda { params: None, body } => Some(body),
                        _ => None,
                    });
                    (body, matches!(function, Function::SortBy | Function::Reverse))
                }
                kind => {
                    kind.for_each_operand(|operand| pending.push(operand));
                    (None, false)
                }
            };
            if Usage::of(on_record).takes_lists() {
                return true;
            }
            if !gives_records {
                break;
            }
        }
    }
    false
}

/// A list's items are elements named `-`, and also its values. So a hop may be after a list if it
/// asks for that name, or for the values of an element of any name.
fn may_read_a_list(hop: &Hop) -> bool {
    let (mut is_named, mut names_items, mut reads_values) = (false, false, false);
    hop.test.walk(|expr| match expr.kind() {
        Kind::AnyPart { part: Part::Name, .. } => is_named = true,
        Kind::AnyPart { part: Part::Value(_) | Part::Values, .. } => reads_values = true,
        Kind::Literal(data) => names_items |= data.as_str() == Some("-"),
        _ => {}
    });
    if is_named { names_items } else { reads_values }
}
