//! From another language's filter to a JSON filter.

use polyq_ir::{
    Comparison, Data, Equality, Expr, Fields, Function, Kind, Mismatch, Ordered, Program, Result, Truthiness,
};
use polyq_translate::{Check, Filter, Lowered, Predicate, Reason, Tree, Type};

use crate::key;

/// Writes a filter that selects the records that `program` selects.
///
/// ```
/// use polyq_ir::{Expr, Fields, Glob, Kind, Program, Span, Step};
///
/// let value = Expr::path(vec![Step::key("name")], Span::default());
/// let program = Program::filter(Expr::new(Kind::Like { value, pattern: Glob::prefix("Ad") }, Span::default()));
/// let filter = polyq_json_filter::translate(&program, Fields::Any)?;
/// assert_eq!(filter, r#"{"name": {"$gte": "Ad", "$lt": "Ae"}}"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, with a label on each construct that a JSON filter cannot express.
pub fn translate(program: &Program, fields: Fields) -> Result<String> {
    let tree = Filter::of(program, fields).lower("json-filter", comparator)?;
    crate::print(&Program::filter(tree.to_expr(Truthiness::default())))
}

fn comparator(check: &Check) -> Lowered<Expr> {
    if !check.path.is_empty() && key::spell(&check.path).is_none() {
        return Err(Reason::new(
            "a numeric step reads both a list's item and an object's member, and never counts from the end",
        ));
    }
    let (span, mismatch) = (check.span, Mismatch::False);
    let (value, literal) =
        (Expr::path(check.path.to_vec(), span), |data: &Data| Expr::literal(data.clone(), span));
    let order = |comparison, bound: &Data| Kind::Order {
        comparison,
        left: value.clone(),
        right: literal(bound),
        ordered: Ordered::Scalars,
        mismatch,
    };
    let includes = |part: &Data| Kind::Call {
        function: Function::Includes,
        args: vec![value.clone(), literal(part)],
        mismatch,
    };
    let leaf = |kind| Tree::Leaf(Expr::new(kind, span));
    Ok(match &check.test {
        Predicate::In(set) => leaf(match set.as_slice() {
            [only] => Kind::Equal { left: value, right: literal(only), equality: Equality::Plain },
            _ => Kind::In { value, set: set.clone() },
        }),
        Predicate::Order(comparison, bound) => leaf(order(*comparison, bound)),
        Predicate::Like(pattern) if let ["", part, ""] = pattern.texts()[..] => {
            Tree::all([order(Comparison::GreaterOrEqual, &"".into()), includes(&part.into())].map(leaf))
        }
        Predicate::Contains { part, within }
            if part.as_str().is_none() || *within == Type::String | Type::List | Type::Object =>
        {
            leaf(includes(part))
        }
        test => return Err(obstacle(test)),
    })
}

fn obstacle(test: &Predicate) -> Reason {
    match test {
        Predicate::ItselfOrItem(_) | Predicate::Contains { .. } => Reason::new(
            "only `$contains` looks into a list, and it also matches a substring or an object's key",
        )
        .with_scalar_fields_help(),
        Predicate::Like(_) => {
            Reason::new("a filter can test for a prefix or a substring, and for no other pattern")
        }
        Predicate::Present => Reason::new("a filter reads a missing key as null")
            .with_help("compare with null, if null and absent are the same to you"),
        Predicate::EqualsField(_) | Predicate::OrderField { .. } => {
            Reason::new("a filter cannot compare two fields")
        }
        Predicate::Item(_) => Reason::new("a filter cannot test each item of a list"),
        _ => Reason::new("a filter cannot tell a list from an object"),
    }
}
