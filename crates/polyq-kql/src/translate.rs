//! From another language's filter to a selector. The records of a list are its top-level elements,
//! and a record's scalar members are that element's properties.

use polyq_ir::{
    Axis, Expr, Fields, Hop, Kind, Mismatch, Ordered, Part, Program, Result, Selection, Step, Truthiness,
};
use polyq_translate::{Check, Filter, Lowered, Predicate, Reason, Tree};

use crate::matcher::equals;

const TARGET: &str = "kql";

/// Writes a query that selects, from a list, the records that `program` selects.
///
/// ```
/// use polyq_ir::{Equality, Expr, Fields, Program, Span, Step};
///
/// let at = Span::default();
/// let test = Expr::equal(Expr::path(vec![Step::key("id")], at), Expr::literal(7, at), Equality::Plain, at);
/// assert_eq!(polyq_kql::translate(&Program::filter(test), Fields::Any)?, "top() > [id = 7]");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, with a label on each construct that KQL cannot express.
pub fn translate(program: &Program, fields: Fields) -> Result<String> {
    let span = program.root().span();
    let tree = Filter::of(program, fields).lower_signed(TARGET, matcher)?;
    let too_many =
        || Reason::new("KQL has no parentheses, and without them this is too long").refusal(TARGET, span);
    let route = |matchers: Vec<(&Expr, bool)>| {
        let matchers = matchers.into_iter().map(|(matcher, _)| matcher.clone()).collect();
        vec![Hop::new(Axis::Child, Expr::and(matchers, Truthiness::default(), span))]
    };
    let mut routes: Vec<_> = tree.alternatives().ok_or_else(too_many)?.into_iter().map(route).collect();
    if routes.is_empty() {
        routes.push(vec![Hop::new(Axis::NextSibling, Expr::literal(true, span))]);
    }
    crate::print(&Program::new(
        Expr::new(Kind::Elements(routes), span),
        Selection::Items,
        Truthiness::default(),
    ))
}

fn matcher(check: &Check, negated: bool) -> Lowered<Expr> {
    let [Step::Key(name)] = &*check.path else {
        return Err(Reason::new("a matcher sees only the record's own members, by name"));
    };
    if negated {
        return Err(Reason::new("KQL has no negation: its `!=` fails where the member is absent"));
    }
    let (span, value) = (check.span, Expr::current(check.span));
    let test = match &check.test {
        Predicate::In(values) if let ([value], true) = (values.as_slice(), check.test.is_for_scalars()) => {
            equals(Expr::literal(value.clone(), span), span)
        }
        Predicate::In(_) => {
            return Err(Reason::new("a matcher cannot test for absence, a list or an object"));
        }
        Predicate::Order(comparison, bound) => {
            let (comparison, right) = (*comparison, Expr::literal(bound.clone(), span));
            let (ordered, mismatch) = (Ordered::Scalars, Mismatch::False);
            Expr::new(Kind::Order { comparison, left: value, right, ordered, mismatch }, span)
        }
        Predicate::Like(pattern) => match pattern.texts()[..] {
            [_, ""] | ["", _] | ["", _, ""] => {
                Expr::new(Kind::Like { value, pattern: pattern.clone() }, span)
            }
            _ => return Err(Reason::new("a matcher tests only for a prefix, a suffix or a substring")),
        },
        Predicate::ItselfOrItem(_) | Predicate::Contains { .. } => {
            return Err(
                Reason::new("a matcher does not see a member that holds a list").with_scalar_fields_help()
            );
        }
        _ => return Err(Reason::new("a matcher only compares a scalar member with a constant")),
    };
    Ok(Tree::Leaf(Expr::new(
        Kind::AnyPart { part: Part::Property(name.clone()), annotation: false, test },
        span,
    )))
}
