//! From text to the IR: selectors become routes, and their elements become hops.

use polyq_ir::{Axis, Expr, Hop, Kind, Part, Program, Selection, Span, Truthiness};
use polyq_syntax::{Bindings, Mistake, full_span, parse_pairs};

use crate::grammar::{Grammar, Pair, Rule};
use crate::{diagnose, matcher, string};

pub(crate) fn query(text: &str, bindings: &Bindings) -> Result<Program, Mistake> {
    let pairs = parse_pairs::<Grammar, _>(Rule::query, text, |at, due| diagnose::failure(text, at, due))?;
    let (mut routes, mut extent) = (Vec::new(), None);
    for selector in pairs.filter(|pair| pair.as_rule() == Rule::selector) {
        routes.push(route(selector, &mut extent, bindings)?);
    }
    let root = Expr::new(Kind::Elements(routes), extent.unwrap_or_default());
    Ok(Program::new(root, Selection::Items, Truthiness::default()))
}

/// Lowers a selector, and widens `extent` to cover it.
fn route(selector: Pair<'_>, extent: &mut Option<Span>, bindings: &Bindings) -> Result<Vec<Hop>, Mistake> {
    let parts = selector.into_inner();
    let is_alone = parts.len() == 1;
    let (mut hops, mut axis) = (Vec::with_capacity(parts.len().div_ceil(2)), Axis::Descendant);
    for part in parts {
        let at = full_span(&part);
        *extent = Some(extent.map_or(at, |before| before.to(at)));
        match (part.as_rule(), part.as_str()) {
            (Rule::top, _) if is_alone => hops.push(Hop::new(Axis::Child, Expr::literal(true, at))),
            // Before a combinator it is the document, where every route starts.
            (Rule::top, _) => {}
            (Rule::element, _) => hops.push(Hop::new(axis, element(part, bindings)?)),
            (_, ">") => axis = Axis::Child,
            (_, "+") => axis = Axis::NextSibling,
            (_, "++") => axis = Axis::LaterSibling,
            _ => axis = Axis::Descendant,
        }
    }
    Ok(hops)
}

fn element(element: Pair<'_>, bindings: &Bindings) -> Result<Expr, Mistake> {
    let whole = full_span(&element);
    let mut tests = Vec::new();
    for part in element.into_inner() {
        let at = full_span(&part);
        tests.extend(match part.as_rule() {
            Rule::matcher => matcher::lower(part, bindings)?,
            Rule::parens => Some(match part.into_inner().next() {
                Some(tag) => is(Part::Tag, &tag, at)?,
                None => matcher::presence(Part::Tag, at),
            }),
            _ => Some(is(Part::Name, &part, at)?),
        });
    }
    Ok(Expr::and(tests, Truthiness::default(), whole))
}

fn is(part: Part, name: &Pair<'_>, whole: Span) -> Result<Expr, Mistake> {
    let test = matcher::equals(Expr::literal(&*string::read(name)?, full_span(name)), whole);
    Ok(Expr::new(Kind::AnyPart { part, annotation: false, test }, whole))
}
