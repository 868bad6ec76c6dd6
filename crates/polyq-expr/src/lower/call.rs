//! Calls of functions and methods, and their lambdas.

use polyq_ir::{Code, Error, Expr, Kind, Span};
use polyq_syntax::{Mistake, Nesting, check_arity, span_of, text_of};

use super::{Lowering, Result};
use crate::builtins::{Implementation, RESERVED};
use crate::grammar::{Pair, Pairs, Rule};
use crate::suggest::{unknown_function, wrong_arity};

impl<'t> Lowering<'t> {
    /// A method if it has a subject, and else a function.
    pub(super) fn call(
        &mut self,
        subject: Option<Expr>,
        name: &Pair<'t>,
        arguments: Pair<'t>,
        span: Span,
        nesting: Nesting,
    ) -> Result<Expr> {
        let builtin = self
            .variant
            .builtin(text_of(name), subject.is_some())
            .ok_or_else(|| unknown_function(self.variant, text_of(name), subject.is_some(), span_of(name)))?;
        let written = span_of(name).to(span_of(&arguments));
        let mut arguments = arguments.into_inner();
        check_arity(builtin.name, &builtin.arity(), arguments.len(), written)
            .map_err(|error| wrong_arity(error, builtin, arguments.len()))?;

        let mut args = Vec::from_iter(subject);
        if let Implementation::Each(_, implicit) = builtin.implementation
            && let Some(first) = arguments.next()
        {
            args.push(self.lambda(first, implicit, nesting)?);
        }
        args.extend(self.arguments(arguments, nesting)?);
        Ok(self.variant.implemented(builtin.implementation, args, span))
    }

    /// A function that the application registers. It may be unknown, as the query may run elsewhere.
    pub(super) fn extension(
        &mut self,
        name: &Pair<'t>,
        arguments: Pair<'t>,
        span: Span,
        nesting: Nesting,
    ) -> Result<Expr> {
        let args = self.arguments(arguments.into_inner(), nesting)?;
        if let Some(arity) = self.bindings.arity(text_of(name)) {
            check_arity(text_of(name), arity, args.len(), span)
                .map_err(|error| error.with_help("pass as many arguments as the application declared"))?;
        }
        Ok(Expr::new(Kind::Extension { name: text_of(name).to_owned(), args }, span))
    }

    /// Arguments that are evaluated once, or the items of a list.
    pub(super) fn arguments(&mut self, arguments: Pairs<'t>, nesting: Nesting) -> Result<Vec<Expr>> {
        let mut lowered = Vec::with_capacity(arguments.len());
        for argument in arguments {
            if argument.as_rule() == Rule::arrow {
                let message = "expected a value, found an arrow function";
                return Err(Mistake::new(span_of(&argument), message, "this is not called for each item")
                    .help(
                        "only the first argument of `filter`, `map` and `reduce` can be an arrow function",
                    ));
            }
            lowered.push(self.expression(argument, nesting)?);
        }
        Ok(lowered)
    }

    fn lambda(&mut self, mut body: Pair<'t>, implicit: &[&'t str], nesting: Nesting) -> Result<Expr> {
        let (span, outer) = (span_of(&body), self.bound.len());
        if body.as_rule() == Rule::arrow {
            for part in body.clone().into_inner() {
                if part.as_rule() == Rule::name {
                    check_parameter(&part, &self.bound[outer..], implicit)?;
                    self.bound.push(text_of(&part));
                } else {
                    body = part;
                }
            }
        } else {
            self.bound.extend(implicit);
        }
        let body = self.expression(body, nesting)?;
        let params = Some(self.bound.drain(outer..).map(str::to_owned).collect());
        Ok(Expr::new(Kind::Lambda { params, body }, span))
    }
}

fn check_parameter(name: &Pair<'_>, earlier: &[&str], implicit: &[&str]) -> Result<()> {
    let word = text_of(name);
    let (code, message, help) = if RESERVED.contains(&word) {
        (
            Code::Syntax,
            format!("expected a parameter, found the reserved word `{word}`"),
            "choose another name".to_owned(),
        )
    } else if earlier.contains(&word) {
        (Code::Syntax, "two parameters have the same name".to_owned(), "choose another name".to_owned())
    } else if earlier.len() == implicit.len() {
        let message = format!("this arrow function takes at most {} parameters", implicit.len());
        (Code::InvalidArity, message, format!("they are ({})", implicit.join(", ")))
    } else {
        return Ok(());
    };
    Err(Error::new(code, message).with_label(span_of(name), "this parameter").with_help(help).into())
}
