//! A head and its steps, such as `a.b[0][?c].d`, and how far each projection reaches.

use std::iter::Peekable;
use std::num::NonZeroI64;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Code, Error, Expr, Kind, Slice, Span, Step};
use polyq_syntax::{Mistake, Nesting, span_of};

use super::{Lowering, Result, literal};
use crate::grammar::{Pair, Pairs, Rule};

/// The stages of a chain so far. A projection takes in every later step, up to a `[]`.
#[derive(Default)]
struct Chain {
    /// The path that the latest steps spell, which is not yet a stage.
    path: Vec<Step>,
    path_span: Span,
    stages: Vec<Expr>,
    /// For each open projection, where it starts in `stages` and in the text.
    projections: Vec<(usize, Span)>,
}

impl Chain {
    fn step(&mut self, step: Step, span: Span) {
        self.path_span = if self.path.is_empty() { span } else { self.path_span.to(span) };
        self.path.push(step);
    }

    fn end_path(&mut self) {
        if !self.path.is_empty() {
            self.stages.push(Expr::path(std::mem::take(&mut self.path), self.path_span));
        }
    }

    fn stage(&mut self, stage: Expr, span: Span) {
        if let Some(steps) = stage.as_path() {
            return steps.iter().for_each(|step| self.step(step.clone(), span));
        }
        self.end_path();
        self.stages.push(stage);
    }

    /// Opens a projection over what `source` gives, or over the current list.
    fn project(&mut self, source: Option<Kind>, span: Span) {
        self.end_path();
        self.stages.extend(source.map(|kind| Expr::new(kind, span)));
        self.projections.push((self.stages.len(), span));
    }

    fn end_projections(&mut self) {
        self.end_path();
        while let Some((first, opening)) = self.projections.pop() {
            let body = self.stages.split_off(first);
            let covered = body.iter().map(Expr::span).reduce(Span::to).unwrap_or(opening);
            self.stages.push(Expr::new(Kind::Each(Expr::pipe(body, covered)), opening.to(covered)));
        }
    }

    fn finish(mut self, span: Span) -> Expr {
        if self.stages.is_empty() && self.projections.is_empty() {
            return Expr::path(self.path, span);
        }
        self.end_projections();
        if self.stages.len() == 1 { self.stages.swap_remove(0) } else { Expr::pipe(self.stages, span) }
    }
}

impl Lowering {
    pub(super) fn chain(&self, parts: &mut Peekable<Pairs<'_>>, nesting: Nesting) -> Result<Expr> {
        let mut chain = Chain::default();
        let mut whole = parts.peek().map(span_of).unwrap_or_default();
        while let Some(part) = parts.next() {
            let (rule, span) = (part.as_rule(), span_of(&part));
            whole = whole.to(span);
            if rule == Rule::flatten {
                chain.end_projections();
            }
            let here = nesting.deeper(chain.projections.len(), span)?;
            if let Some(arguments) = parts.next_if(|next| next.as_rule() == Rule::arguments) {
                whole = whole.to(span_of(&arguments));
                chain.stage(self.call(&part, arguments, here)?, span);
                continue;
            }
            match rule {
                Rule::current => {}
                Rule::name | Rule::quoted_name => chain.step(Step::Key(literal::key(&part)?), span),
                Rule::index => chain.step(Step::Index(integer(part.into_inner().as_str())), span),
                Rule::raw_string => chain.stage(Expr::literal(&*literal::raw_string(&part), span), span),
                Rule::literal => chain.stage(Expr::literal(literal::json(&part, here)?, span), span),
                Rule::group | Rule::list | Rule::hash => chain.stage(self.enclosed(part, here)?, span),
                _ => chain.project(self.projected(part, here)?, span),
            }
        }
        Ok(chain.finish(whole))
    }

    /// A group or a multi-select.
    fn enclosed(&self, pair: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let (rule, span) = (pair.as_rule(), span_of(&pair));
        let (mut parts, nesting) = (pair.into_inner(), nesting.deeper(1, span)?);
        let built = match rule {
            Rule::group => return self.only(parts, nesting),
            Rule::list => {
                let mut items = Vec::with_capacity(parts.len());
                for item in parts {
                    items.push(self.expression(item, nesting)?);
                }
                Kind::List(items)
            }
            _ => {
                let mut members = Vec::new();
                while let (Some(key), Some(value)) = (parts.next(), parts.nth(1)) {
                    members.push((literal::key(&key)?, self.expression(value, nesting)?));
                }
                Kind::Object(members)
            }
        };
        Ok(Expr::new(Kind::UnlessNull(Expr::new(built, span)), span))
    }

    /// What makes the list that a projection runs over. `[*]` needs nothing.
    fn projected(&self, pair: Pair<'_>, nesting: Nesting) -> Result<Option<Kind>> {
        let span = span_of(&pair);
        let nesting = nesting.deeper(1, span)?;
        Ok(match pair.as_rule() {
            Rule::flatten => Some(Kind::Flatten),
            Rule::values => Some(Kind::MemberValues),
            Rule::slice => Some(Kind::Slice(slice(pair)?)),
            Rule::filter => {
                let test = self.only(pair.into_inner(), nesting)?;
                Some(Kind::Filter { test, truthiness: ZeroIsTrue })
            }
            _ => None,
        })
    }
}

/// No list is long enough to tell a larger integer from the largest `i64`.
fn integer(digits: &str) -> i64 {
    digits.parse().unwrap_or(if digits.starts_with('-') { -i64::MAX } else { i64::MAX })
}

fn slice(pair: Pair<'_>) -> Result<Slice> {
    let (mut start, mut stop, mut step, mut colons) = (None, None, (1, Span::default()), 0);
    for part in pair.into_inner() {
        match (part.as_rule(), colons) {
            (Rule::colon, 2) => {
                return Err(Mistake::new(span_of(&part), "a slice has at most two colons", "one too many")
                    .help("a slice is `[start:stop:step]`, and each of the three may be left out"));
            }
            (Rule::colon, _) => colons += 1,
            (_, 0) => start = Some(integer(part.as_str())),
            (_, 1) => stop = Some(integer(part.as_str())),
            _ => step = (integer(part.as_str()), span_of(&part)),
        }
    }
    let step = NonZeroI64::new(step.0).ok_or_else(|| {
        Error::new(Code::InvalidValue, "a slice's step cannot be 0")
            .with_label(step.1, "this would never advance")
            .with_help("leave the step out to take every item, or use -1 to go backwards")
    })?;
    Ok(Slice { start, stop, step })
}
