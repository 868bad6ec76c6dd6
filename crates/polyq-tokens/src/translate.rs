//! From another language's filter to this notation.

use polyq_ir::{Equality, Expr, Fields, Glob, Kind, Program, Result, Span, Step, Truthiness};
use polyq_translate::build::{current, node};
use polyq_translate::{Check, Filter, Lowered, Predicate, Reason, Tree};

use crate::Options;
use crate::grammar::is_plain;
use crate::keys::Keys;

const TARGET: &str = "tokens";

/// Writes a filter that selects the records that `program` selects.
///
/// ```
/// use polyq_ir::{Equality, Expr, Fields, Program, Span, Step};
///
/// let at = Span::default();
/// let uuid = Expr::path(vec![Step::key("uuid")], at);
/// let program = Program::filter(Expr::equal(uuid, Expr::literal("a1", at), Equality::Plain, at));
/// assert_eq!(polyq_tokens::translate(&program, Fields::Scalar, &Default::default())?, "uuid=a1");
/// assert!(polyq_tokens::translate(&program, Fields::Any, &Default::default()).is_err());
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, with a label on each construct that the notation cannot express.
pub fn translate(program: &Program, fields: Fields, options: &Options<'_>) -> Result<String> {
    let known = Keys::new(options.keys)?;
    let mut tree = Filter::of(program, fields).lower(TARGET, |check| condition(check, fields, known))?;
    if tree.as_constant() == Some(false) {
        let has_uuid = has(&[Step::key("uuid")], like(Glob::prefix("")), Span::default());
        tree = Tree::all([has_uuid.clone(), !has_uuid]);
    }
    let too_many = || {
        Reason::new("the notation has no parentheses, and without them this is too long")
            .refusal(TARGET, program.root().span())
    };
    let signed = |(test, truth): (&Expr, bool)| {
        if truth { Tree::Leaf(test.clone()) } else { !Tree::Leaf(test.clone()) }
    };
    let alternatives = tree.alternatives().ok_or_else(too_many)?.into_iter();
    let flat = Tree::any(alternatives.map(|conditions| Tree::all(conditions.into_iter().map(signed))));
    crate::print(&Program::filter(flat.to_expr(Truthiness::default())), options)
}

fn condition(check: &Check, fields: Fields, keys: Keys<'_>) -> Lowered<Expr> {
    if keys.for_path(&check.path).is_none() {
        return Err(Reason::new("no key stands for this field")
            .with_help("beyond the nine standard keys, define one with `--key NAME=PATH`"));
    }
    let (test, items_count) = match &check.test {
        Predicate::ItselfOrItem(test) => (&**test, true),
        test => (test, false),
    };
    let bad_value = || Reason::new("a value can only be a string of letters, digits and `-_./:`");
    let test = match test {
        Predicate::Like(pattern) if pattern.pieces().iter().all(|piece| is_plain(piece)) => {
            like(pattern.clone())
        }
        Predicate::Like(_) => return Err(bad_value()),
        Predicate::In(values) if !values.iter().all(|value| value.as_str().is_some_and(is_plain)) => {
            return Err(bad_value());
        }
        Predicate::In(values) if let [value] = values.as_slice() => {
            let (item, value) = (Expr::current(check.span), Expr::literal(value.clone(), check.span));
            Expr::equal(item, value, Equality::Plain, check.span)
        }
        Predicate::In(_) | Predicate::Contains { .. } if fields != Fields::Scalar => {
            return Err(lists_differ());
        }
        _ => return Err(Reason::new("a condition can only compare with a string or a glob")),
    };
    if !items_count && fields != Fields::Scalar {
        return Err(lists_differ());
    }
    Ok(has(&check.path, test, check.span))
}

fn lists_differ() -> Reason {
    Reason::new("`key=value` means something else where the field holds a list").with_scalar_fields_help()
}

fn like(pattern: Glob) -> Expr {
    node(Kind::Like { value: current(), pattern })
}

fn has(path: &[Step], test: Expr, span: Span) -> Tree<Expr> {
    Tree::Leaf(Expr::new(Kind::AnyItem { value: Expr::path(path.to_vec(), span), test }, span))
}
