//! A head and its steps, such as `note["a"].b[0].lower().length`.

use std::iter::Peekable;

use polyq_ir::text::shortened;
use polyq_ir::{Context, Data, Expr, Function, Kind, Span, Step};
use polyq_syntax::{Mistake, Nesting, span_of, text_of};

use super::nodes::{is_namespace, library};
use super::{Lowering, Result, literal, reserved};
use crate::grammar::{Pair, Pairs, Rule};
use crate::variant::Variant;

/// What a chain has come to so far: a path below a base, which is the record if there is none.
#[derive(Default)]
struct Chain {
    base: Option<Expr>,
    path: Vec<Step>,
    path_span: Span,
    span: Span,
}

impl Chain {
    fn of(base: Expr, span: Span) -> Self {
        match base.as_path() {
            Some(path) => Self { path: path.to_vec(), span, ..Self::default() },
            None => Self { base: Some(base), span, ..Self::default() },
        }
    }

    fn step(&mut self, step: Step, span: Span) {
        self.path_span = if self.path.is_empty() { span } else { self.path_span.to(span) };
        self.span = self.span.to(span);
        self.path.push(step);
    }

    fn finish(self) -> Expr {
        match self.base {
            None => Expr::path(self.path, self.span),
            Some(base) if self.path.is_empty() => base,
            Some(base) => Expr::pipe(vec![base, Expr::path(self.path, self.path_span)], self.span),
        }
    }
}

impl<'t> Lowering<'t> {
    /// Each step is a level of nesting, and holds all that comes before it.
    pub(super) fn chain(&mut self, mut parts: Peekable<Pairs<'t>>, outer: Nesting) -> Result<Expr> {
        let mut steps = 0;
        if parts.len() > 1 {
            for step in
                parts.clone().skip(1).filter(|part| matches!(part.as_rule(), Rule::name | Rule::index))
            {
                steps += 1;
                outer.deeper(steps, span_of(&step))?;
            }
        }
        let mut chain = self.head(&mut parts, outer, &mut steps)?;
        while let Some(step) = parts.next() {
            let at = span_of(&step);
            let nesting = outer.deeper(steps, at)?;
            steps = steps.saturating_sub(1);
            if let Some(arguments) = parts.next_if(|next| next.as_rule() == Rule::arguments) {
                let span = chain.span.to(span_of(&arguments));
                chain = Chain::of(self.call(Some(chain.finish()), &step, arguments, span, nesting)?, span);
            } else if step.as_rule() == Rule::index {
                let index = self.only(step.into_inner(), nesting)?;
                chain = self.indexed(chain, index, at);
            } else if let Some(property) = self
                .variant
                .property(text_of(&step))
                .filter(|_| !is_namespace(chain.base.as_ref(), &chain.path))
            {
                let span = chain.span.to(at);
                chain = Chain::of(
                    self.variant.implemented(property.implementation, vec![chain.finish()], span),
                    span,
                );
            } else {
                chain = self.stepped(chain, Step::key(text_of(&step)), at);
            }
        }
        Ok(chain.finish())
    }

    /// What a chain starts from. `formula.name` and `ext.name()` take one of its `steps` along.
    fn head(&mut self, parts: &mut Peekable<Pairs<'t>>, outer: Nesting, steps: &mut usize) -> Result<Chain> {
        let Some(head) = parts.next() else { return Ok(Chain::default()) };
        let call = parts.next_if(|next| matches!(next.as_rule(), Rule::arguments | Rule::extension));
        let span = call.as_ref().map_or(span_of(&head), |call| span_of(&head).to(span_of(call)));
        let nesting = outer.deeper(*steps, span)?;
        let base = match (head.as_rule(), call) {
            (_, Some(call)) => self.function(&head, call, span, nesting.deeper(1, span)?)?,
            (Rule::name, None) => {
                let before = parts.len();
                let chain = self.name(text_of(&head), span, parts, nesting)?;
                *steps -= usize::from(parts.len() < before);
                return Ok(chain);
            }
            (Rule::string, _) => Expr::literal(literal::string(&head, self.variant)?, span),
            (Rule::number, _) => Expr::literal(literal::number(head.as_str()), span),
            (Rule::regex, _) => literal::regex(&head)?,
            (Rule::parameter, _) => self.parameter(&head)?,
            (Rule::object, _) => self.object(head, nesting.deeper(1, span)?)?,
            (Rule::list, _) => {
                Expr::new(Kind::List(self.arguments(head.into_inner(), nesting.deeper(1, span)?)?), span)
            }
            _ => self.only(head.into_inner(), nesting.deeper(1, span)?)?,
        };
        Ok(Chain::of(base, span))
    }

    /// `$name`, as the constant that it is bound to.
    fn parameter(&self, written: &Pair<'t>) -> Result<Expr> {
        let (text, span) = (text_of(written), span_of(written));
        let value = self.bindings.lower(&text[1..], span);
        Ok(value.map_err(|error| {
            error.with_help(format!("a field of that name is note[\"{}\"]", shortened(text)))
        })?)
    }

    /// `{"key": value}`, which is a constant if its values are.
    fn object(&mut self, object: Pair<'t>, nesting: Nesting) -> Result<Expr> {
        let (span, mut parts, mut members) = (span_of(&object), object.into_inner(), Vec::new());
        while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
            let key = match key.as_rule() {
                Rule::string => literal::string(&key, self.variant)?,
                _ => text_of(&key).to_owned(),
            };
            members.push((key, self.expression(value, nesting)?));
        }
        let constants: Option<Vec<_>> =
            members.iter().map(|(key, value)| Some((key.as_str(), value.as_literal()?.clone()))).collect();
        Ok(match constants.map(Data::object) {
            Some(constant) => Expr::literal(constant, span),
            None => Expr::new(Kind::Object(members), span),
        })
    }

    /// `name(arguments)` or `ext::name(arguments)`.
    fn function(&mut self, head: &Pair<'t>, call: Pair<'t>, span: Span, nesting: Nesting) -> Result<Expr> {
        if call.as_rule() == Rule::arguments {
            return self.call(None, head, call, span, nesting);
        }
        let mut parts = call.into_inner();
        match (text_of(head), parts.next(), parts.next()) {
            ("ext", Some(name), Some(arguments)) => self.extension(&name, arguments, span, nesting),
            _ => Err(Mistake::new(span_of(head), "expected `ext` before `::`", "unknown namespace")
                .help("a function that the application registers is called as `ext::name(...)`")),
        }
    }

    /// A constant, a namespace, a lambda's parameter, or else a field.
    fn name(
        &mut self,
        word: &str,
        mut span: Span,
        parts: &mut Peekable<Pairs<'t>>,
        nesting: Nesting,
    ) -> Result<Chain> {
        let is_method_next = |parts: &Peekable<Pairs<'t>>| {
            parts.clone().nth(1).is_some_and(|second| second.as_rule() == Rule::arguments)
        };
        let kind = match word {
            "true" | "false" => Kind::Literal((word == "true").into()),
            "null" => Kind::Literal(Data::Null),
            "file" => {
                let note = Expr::new(Kind::Context(Context::File), span);
                return Ok(Chain::of(self.variant.file(note, span), span));
            }
            "this" => Kind::Context(Context::This),
            "note" => return Ok(Chain { span, ..Chain::default() }),
            "formula" if !is_method_next(parts) => {
                let (name, at) = self.formula(parts.next(), nesting)?.ok_or_else(|| reserved(word, span))?;
                span = span.to(at);
                Kind::Formula(name)
            }
            "formula" | "if" => return Err(reserved(word, span)),
            _ if self.bound.contains(&word) => Kind::Variable(word.to_owned()),
            _ => {
                if word == "ext"
                    && is_method_next(parts)
                    && let (Some(name), Some(arguments)) = (parts.next(), parts.next())
                {
                    span = span.to(span_of(&arguments));
                    return Ok(Chain::of(self.extension(&name, arguments, span, nesting)?, span));
                }
                return Ok(Chain { path: vec![Step::key(word)], span, ..Chain::default() });
            }
        };
        Ok(Chain::of(Expr::new(kind, span), span))
    }

    /// The name that the step after `formula` gives, if it is `.name` or `["name"]`.
    fn formula(&mut self, step: Option<Pair<'t>>, nesting: Nesting) -> Result<Option<(String, Span)>> {
        let Some(step) = step else { return Ok(None) };
        let at = span_of(&step);
        if step.as_rule() == Rule::name {
            return Ok(Some((text_of(&step).to_owned(), at)));
        }
        let key = self.only(step.into_inner(), nesting)?;
        Ok(key.as_literal().and_then(Data::as_str).map(|name| (name.to_owned(), at)))
    }

    /// A constant key or position is a step of the path, and anything else is looked up.
    fn indexed(&self, chain: Chain, index: Expr, at: Span) -> Chain {
        let step = match index.as_literal() {
            Some(Data::String(key)) => Some(Step::key(&**key)),
            Some(Data::Number(number)) => number
                .get()
                .as_i128()
                .and_then(|int| i64::try_from(int).ok())
                .filter(|&int| int >= 0)
                .map(Step::Index),
            _ => None,
        };
        let Some(step) = step else {
            let span = chain.span.to(at);
            return Chain::of(library(Function::At, vec![chain.finish(), index], span), span);
        };
        self.stepped(chain, step, at)
    }

    fn stepped(&self, mut chain: Chain, step: Step, at: Span) -> Chain {
        let is_this = chain.path.is_empty()
            && chain.base.as_ref().map(Expr::kind) == Some(&Kind::Context(Context::This));
        if self.variant == Variant::Bases && is_this && step == Step::key("file") {
            let span = chain.span.to(at);
            return Chain::of(self.variant.file(chain.finish(), span), span);
        }
        chain.step(step, at);
        chain
    }
}
