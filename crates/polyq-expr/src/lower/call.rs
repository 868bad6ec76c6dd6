//! Calls of functions and methods, and their lambdas.

use polyq_ir::Truthiness::ZeroIsFalse;
use polyq_ir::{Code, Data, Error, Expr, Function, Kind, Mismatch, Span, Step};
use polyq_syntax::{Mistake, Nesting, check_arity, span_of, text_of};

use super::{Lowering, Result, compare};
use crate::functions::{Builtin, Implementation, RESERVED};
use crate::grammar::{Pair, Pairs, Rule};
use crate::suggest::unknown_function;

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
        let builtin = Builtin::named(text_of(name), subject.is_some())
            .ok_or_else(|| unknown_function(text_of(name), subject.is_some(), span_of(name)))?;
        let written = span_of(name).to(span_of(&arguments));
        let mut arguments = arguments.into_inner();
        check_arity(builtin.name, &builtin.arity(), arguments.len(), written)
            .map_err(|error| error.with_help(format!("write it as `{}`", builtin.usage())))?;

        let mut args = Vec::from_iter(subject);
        if let Implementation::Each(_, implicit) = builtin.implementation
            && let Some(first) = arguments.next()
        {
            args.push(self.lambda(first, implicit, nesting)?);
        }
        args.extend(self.arguments(arguments, nesting)?);
        Ok(implemented(builtin.implementation, args, span))
    }

    /// A function that the application registers, of which nothing is known yet.
    pub(super) fn extension(
        &mut self,
        name: &Pair<'t>,
        arguments: Pair<'t>,
        span: Span,
        nesting: Nesting,
    ) -> Result<Expr> {
        let args = self.arguments(arguments.into_inner(), nesting)?;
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

/// A call of the library, which warns of a wrong type and goes on.
pub(super) fn library(function: Function, args: Vec<Expr>, span: Span) -> Expr {
    Expr::new(Kind::Call { function, args, mismatch: Mismatch::Warn }, span)
}

fn implemented(implementation: Implementation, args: Vec<Expr>, span: Span) -> Expr {
    match (implementation, &args[..]) {
        (Implementation::Call(function) | Implementation::Each(function, _), _) => {
            library(function, args, span)
        }
        (Implementation::Contains, [subject, value]) => Expr::new(contains(subject, value), span),
        (Implementation::Exists, [field]) => exists(field, span),
        (Implementation::If, [condition, then, otherwise]) => {
            let (condition, then, otherwise) = (condition.clone(), then.clone(), otherwise.clone());
            Expr::new(Kind::If { condition, then, otherwise, truthiness: ZeroIsFalse }, span)
        }
        _ => Expr::new(Kind::Coalesce(args), span),
    }
}

/// Links compare by their files, unless a constant on one side shows that none can match.
pub(crate) fn contains(subject: &Expr, value: &Expr) -> Kind {
    let function = match (subject.as_literal(), value.as_literal()) {
        (Some(list @ Data::List(set)), _) if !list.holds_link() => {
            return Kind::In { value: value.clone(), set: set.to_vec() };
        }
        (_, Some(constant)) if !constant.holds_link() => Function::Contains,
        _ => Function::ContainsAny,
    };
    Kind::Call { function, args: vec![subject.clone(), value.clone()], mismatch: Mismatch::Warn }
}

/// Whether the last key of `field` is present. What has no key exists unless it is null.
fn exists(field: &Expr, span: Span) -> Expr {
    let present = |steps: &[Step]| Expr::new(Kind::Exists(steps.to_vec()), span);
    if let Some((last, base)) = field.stages().split_last()
        && let Some(steps @ [_, ..]) = last.as_path()
    {
        return Expr::pipe(base.iter().cloned().chain([present(steps)]).collect(), span);
    }
    match field.kind() {
        Kind::Literal(Data::String(name)) => present(&[Step::key(&**name)]),
        Kind::Call { function: Function::Property(property), args, .. } => {
            let key = Expr::path(vec![Step::key(property.name())], span);
            exists(&Expr::pipe(args.iter().cloned().chain([key]).collect(), span), span)
        }
        Kind::Call { function: Function::At, args, .. } if args.first().is_some_and(Expr::is_current) => {
            library(Function::HasProperty, args.clone(), span)
        }
        // What the key is looked for in may itself be missing.
        Kind::Call { function: Function::At, args, .. } => {
            let has = library(Function::HasProperty, args.clone(), span);
            Expr::new(Kind::Coalesce(vec![has, Expr::literal(false, span)]), span)
        }
        _ => compare(field.clone(), "!=", Expr::literal(Data::Null, span), span),
    }
}
