//! Function calls, and all that can be checked of one without a document.

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Data, Error, Expr, Function, Kind, Mismatch, Span};
use polyq_syntax::{Mistake, Nesting, check_arity, span_of, text_of};

use super::{Lowering, Result};
use crate::functions::{BUILTINS, Builtin};
use crate::grammar::{Pair, Rule};

impl Lowering {
    pub(super) fn call(&self, name: &Pair<'_>, arguments: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let span = span_of(name).to(span_of(&arguments));
        let (arguments, nesting) = (arguments.into_inner(), nesting.deeper(1, span)?);
        let builtin = Builtin::named(text_of(name)).ok_or_else(|| unknown_function(name))?;
        check_arity(builtin.name, &builtin.arity, arguments.len(), span)
            .map_err(|error| error.with_help(format!("call it as `{}`", builtin.usage())))?;

        let mut args = Vec::with_capacity(arguments.len());
        for (position, argument) in arguments.enumerate() {
            let (is_reference, at) = (argument.as_rule() == Rule::reference, span_of(&argument));
            if is_reference != builtin.takes_reference(position) {
                return Err(wrong_argument(builtin, is_reference, at));
            }
            let body = if is_reference {
                self.only(argument.into_inner(), nesting)
            } else {
                self.expression(argument, nesting)
            }?;
            args.push(if is_reference { Expr::new(Kind::Lambda { params: None, body }, at) } else { body });
        }
        if builtin.has_subject_last() {
            args.reverse();
        }
        Ok(Expr::new(applied(builtin.function, args), span))
    }
}

fn wrong_argument(builtin: &Builtin, is_reference: bool, at: Span) -> Mistake {
    let (wanted, label) = if is_reference {
        ("a value here, not an expression reference", "`&` keeps this from being evaluated")
    } else {
        ("an expression reference here", "this is evaluated once, not for each item")
    };
    let error =
        Error::new(Code::InvalidType, format!("`{}` takes {wanted}", builtin.name)).with_label(at, label);
    let mark = at.start()..at.start() + usize::from(is_reference);
    Mistake::from(error)
        .help(format!("call it as `{}`", builtin.usage()))
        .fix_at(mark, if is_reference { "" } else { "&" })
}

fn applied(function: Function, args: Vec<Expr>) -> Kind {
    if let (Function::Contains, [subject, value]) = (function, &args[..])
        && let Some(Data::List(set)) = subject.as_literal()
    {
        return Kind::In { value: value.clone(), set: set.to_vec() };
    }
    Kind::Call { function, args, mismatch: Mismatch::Fail }
}

fn unknown_function(name: &Pair<'_>) -> Error {
    let names = || BUILTINS.iter().map(|builtin| builtin.name);
    let help = match text_of(name).to_ascii_lowercase().as_str() {
        "select" | "filter" | "where" => "a filter is written in brackets: people[?age > `20`]".to_owned(),
        "not" => "negation is written `!(...)`".to_owned(),
        "has" => "test for a key with contains(keys(@), 'key')".to_owned(),
        "len" | "count" | "size" => "did you mean `length`?".to_owned(),
        word => match nearest(word, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the functions are {}", names().collect::<Vec<_>>().join(", ")),
        },
    };
    Error::new(Code::UnknownFunction, format!("unknown function `{}`", shortened(text_of(name))))
        .with_label(span_of(name), "JMESPath has no such function")
        .with_help(help)
}
