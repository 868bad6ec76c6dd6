//! Selectors of elements, where they only filter records.

use polyq_ir::{Axis, Data, Expr, Hop, Part, Span, Step, Truthiness};

use super::read::{Reader, leaf, opaque};
use super::{Filter, Path, Predicate, Reason, Tree, Type};

impl Reader<'_> {
    pub(super) fn routes(&mut self, routes: &[Vec<Hop>], whole: &Expr) -> Filter {
        Tree::node(false, routes.iter().map(|hops| self.route(hops, whole)).collect())
    }

    /// The records of a list are the elements just below its root.
    fn route(&mut self, hops: &[Hop], whole: &Expr) -> Filter {
        if let [Hop { axis: Axis::Child, test, .. }] = hops {
            return self.test(test, Truthiness::default());
        }
        if hops.first().is_none_or(|hop| matches!(hop.axis, Axis::NextSibling | Axis::LaterSibling)) {
            return Tree::constant(false);
        }
        let reason =
            Reason::new("this depends on more than one record's properties, or selects inside a record")
                .with_help("a selector that filters records has the form `top() > [...]`");
        opaque(hops.iter().map(|hop| hop.test.span()).reduce(Span::to).unwrap_or(whole.span()), reason)
    }

    /// An element's properties are the members that hold scalars.
    pub(super) fn part(&mut self, part: &Part, annotation: bool, test: &Expr, span: Span) -> Filter {
        let (Part::Property(name), false) = (part, annotation) else {
            return opaque(
                span,
                Reason::new("of an element, only a named property is a field of the record"),
            );
        };
        let mut is_json = true;
        test.walk(|expr| is_json &= expr.as_literal().is_none_or(Data::is_json));
        if !is_json {
            return opaque(span, Reason::new("JSON has no such number"));
        }
        let path: Path = [Step::key(name)].into();
        let outer = std::mem::replace(&mut self.subject, path.clone());
        let mut inner = self.test(test, Truthiness::default());
        self.subject = outer;
        if let Tree::Leaf(check) = &mut inner {
            check.span = span;
            if check.test.is_for_scalars() {
                return inner;
            }
        }
        let is = |test| leaf(path.clone(), test, span);
        let list = self.may_be_list(&path).then(|| !is(Predicate::Is(Type::List)));
        let exists = [is(Predicate::Present), !is(Predicate::Is(Type::Object))].into_iter().chain(list);
        Tree::All(exists.chain([inner]).collect())
    }
}
