//! `let`, its variables, and the parameters that are written like them.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Expr, Kind};
use polyq_syntax::{Nesting, span_of, text_of};

use super::{Lowering, Result};
use crate::grammar::{Pair, Rule};
use crate::variant::Variant;

impl Lowering<'_> {
    /// `let $a = x, $b = y in body`. Only the body sees the new names.
    pub(super) fn scope(&mut self, scope: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let span = span_of(&scope);
        let (mut parts, nesting) = (scope.into_inner(), nesting.deeper(1, span)?);
        let mut bindings = Vec::new();
        while let Some(variable) = parts.next().filter(|part| part.as_rule() == Rule::variable)
            && let Some(value) = parts.nth(1)
        {
            bindings.push((name(&variable).to_owned(), self.expression(value, nesting)?));
        }
        for (name, _) in &bindings {
            *self.variables.entry(name.clone()).or_default() += 1;
        }
        let body = self.only(parts, nesting)?;
        for (name, _) in &bindings {
            self.variables.entry(name.clone()).and_modify(|count| *count -= 1);
        }
        Ok(Expr::new(Kind::Let { bindings, body }, span))
    }

    /// A variable of an enclosing `let`, or else a parameter.
    pub(super) fn variable(&self, variable: &Pair<'_>) -> Result<Expr> {
        let (name, span) = (name(variable), span_of(variable));
        let is_let = self.variables.get(name).is_some_and(|&count| count > 0);
        let Some(bindings) = self.reading.bindings.filter(|_| !is_let) else {
            return Ok(Expr::new(Kind::Variable(name.into()), span));
        };
        bindings.lower(name, span).map_err(|unbound| {
            let shown = shortened(name);
            let error = match self.reading.variant {
                Variant::Community => (bindings.unbound(Code::UndefinedVariable, name, span))
                    .with_help(format!("or define it in the query, with `let ${shown} = ... in ...`")),
                _ => unbound,
            };
            error.with_help(format!("a field of that name needs double quotes: \"${shown}\"")).into()
        })
    }
}

fn name<'t>(variable: &Pair<'t>) -> &'t str {
    &text_of(variable)[1..]
}
