//! Going through the operands of any node.

use crate::{Hop, Kind};

impl<E> Kind<E> {
    /// Calls `visit` on each operand, in order.
    pub fn for_each_operand<'a>(&'a self, mut visit: impl FnMut(&'a E)) {
        match self {
            Self::Literal(_)
            | Self::Path(_)
            | Self::Exists(_)
            | Self::Variable(_)
            | Self::Formula(_)
            | Self::Context(_)
            | Self::Root
            | Self::Records
            | Self::Only(_)
            | Self::Flatten
            | Self::MemberValues
            | Self::Slice(_) => {}
            Self::Not { operand, .. }
            | Self::In { value: operand, .. }
            | Self::Like { value: operand, .. }
            | Self::UnlessNull(operand)
            | Self::Filter { test: operand, .. }
            | Self::Each(operand)
            | Self::Sliced { each: operand, .. }
            | Self::Isolated { body: operand, .. }
            | Self::Lambda { body: operand, .. }
            | Self::AnyPart { test: operand, .. } => visit(operand),
            Self::Equal { left, right, .. }
            | Self::Order { left, right, .. }
            | Self::AnyItem { value: left, test: right } => [left, right].into_iter().for_each(visit),
            Self::If { condition, then, otherwise, .. } => {
                [condition, then, otherwise].into_iter().for_each(visit)
            }
            Self::Pipe(operands)
            | Self::And { operands, .. }
            | Self::Or { operands, .. }
            | Self::Coalesce(operands)
            | Self::List(operands)
            | Self::Call { args: operands, .. }
            | Self::Extension { args: operands, .. }
            | Self::StrictExtension { args: operands, .. } => operands.iter().for_each(visit),
            Self::Arithmetic { first, rest } => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Self::Object(members) => members.iter().for_each(|(_, value)| visit(value)),
            Self::Let { bindings, body } => {
                bindings.iter().for_each(|(_, value)| visit(value));
                visit(body);
            }
            Self::Elements(routes) | Self::Reaches(routes) => {
                routes.iter().flatten().for_each(|hop| visit(&hop.test))
            }
        }
    }

    /// The same node with each operand converted, in the order of [`Self::for_each_operand`].
    pub fn map_operands<T>(&self, mut convert: impl FnMut(&E) -> T) -> Kind<T> {
        fn all<E, T>(operands: &[E], convert: impl FnMut(&E) -> T) -> Vec<T> {
            operands.iter().map(convert).collect()
        }
        fn hops<E, T>(routes: &[Vec<Hop<E>>], mut convert: impl FnMut(&E) -> T) -> Vec<Vec<Hop<T>>> {
            all(routes, |route| all(route, |hop| Hop { axis: hop.axis, test: convert(&hop.test) }))
        }
        let f = &mut convert;
        match *self {
            Self::Literal(ref data) => Kind::Literal(data.clone()),
            Self::Path(ref steps) => Kind::Path(steps.clone()),
            Self::Exists(ref steps) => Kind::Exists(steps.clone()),
            Self::Pipe(ref stages) => Kind::Pipe(all(stages, f)),
            Self::Variable(ref name) => Kind::Variable(name.clone()),
            Self::Formula(ref name) => Kind::Formula(name.clone()),
            Self::Context(context) => Kind::Context(context),
            Self::Not { ref operand, truthiness } => Kind::Not { operand: f(operand), truthiness },
            Self::And { ref operands, truthiness } => Kind::And { operands: all(operands, f), truthiness },
            Self::Or { ref operands, truthiness } => Kind::Or { operands: all(operands, f), truthiness },
            Self::Coalesce(ref operands) => Kind::Coalesce(all(operands, f)),
            Self::If { ref condition, ref then, ref otherwise, truthiness } => {
                Kind::If { condition: f(condition), then: f(then), otherwise: f(otherwise), truthiness }
            }
            Self::Equal { ref left, ref right, equality } => {
                Kind::Equal { left: f(left), right: f(right), equality }
            }
            Self::In { ref value, ref set } => Kind::In { value: f(value), set: set.clone() },
            Self::Order { comparison, ref left, ref right, ordered, mismatch } => {
                Kind::Order { comparison, left: f(left), right: f(right), ordered, mismatch }
            }
            Self::Like { ref value, ref pattern } => Kind::Like { value: f(value), pattern: pattern.clone() },
            Self::AnyItem { ref value, ref test } => Kind::AnyItem { value: f(value), test: f(test) },
            Self::Arithmetic { ref first, ref rest } => Kind::Arithmetic {
                first: f(first),
                rest: all(rest, |(operator, operand)| (*operator, f(operand))),
            },
            Self::List(ref items) => Kind::List(all(items, f)),
            Self::Object(ref members) => Kind::Object(all(members, |(key, value)| (key.clone(), f(value)))),
            Self::UnlessNull(ref operand) => Kind::UnlessNull(f(operand)),
            Self::Filter { ref test, truthiness } => Kind::Filter { test: f(test), truthiness },
            Self::Each(ref operand) => Kind::Each(f(operand)),
            Self::Flatten => Kind::Flatten,
            Self::MemberValues => Kind::MemberValues,
            Self::Slice(slice) => Kind::Slice(slice),
            Self::Call { function, ref args, mismatch } => {
                Kind::Call { function, args: all(args, f), mismatch }
            }
            Self::Extension { ref name, ref args } => {
                Kind::Extension { name: name.clone(), args: all(args, f) }
            }
            Self::Lambda { ref params, ref body } => Kind::Lambda { params: params.clone(), body: f(body) },
            Self::Elements(ref routes) => Kind::Elements(hops(routes, f)),
            Self::Reaches(ref routes) => Kind::Reaches(hops(routes, f)),
            Self::Root => Kind::Root,
            Self::Let { ref bindings, ref body } => {
                Kind::Let { bindings: all(bindings, |(name, value)| (name.clone(), f(value))), body: f(body) }
            }
            Self::Sliced { slice, ref each } => Kind::Sliced { slice, each: f(each) },
            Self::StrictExtension { ref name, ref args } => {
                Kind::StrictExtension { name: name.clone(), args: all(args, f) }
            }
            Self::Records => Kind::Records,
            Self::Only(ref paths) => Kind::Only(paths.clone()),
            Self::Isolated { settings, ref body } => Kind::Isolated { settings, body: f(body) },
            Self::AnyPart { ref part, annotation, ref test } => {
                Kind::AnyPart { part: part.clone(), annotation, test: f(test) }
            }
        }
    }
}
