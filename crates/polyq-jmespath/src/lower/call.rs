//! Function calls, and all that can be checked of one without a document.

use std::collections::BTreeSet;

use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Expr, Function, Kind, Mismatch, Span};
use polyq_syntax::{Bindings, Mistake, Nesting, check_arity, misspelling, span_of, text_of};

use super::{Lowering, Result};
use crate::functions::Builtin;
use crate::grammar::{Pair, Pairs, Rule};
use crate::variant::Variant;

impl Lowering<'_> {
    /// A built-in function comes before one of the host's, so registering one never changes a valid query.
    pub(super) fn call(&mut self, name: &Pair<'_>, arguments: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let span = span_of(name).to(span_of(&arguments));
        let (arguments, nesting) = (arguments.into_inner(), nesting.deeper(1, span)?);
        let builtin = Builtin::named(text_of(name), self.reading.variant);
        match (builtin, self.reading.bindings) {
            (Some(builtin), _) => check_builtin(builtin, &arguments, span)?,
            (None, Some(bindings)) => check_host(name, &arguments, span, self.reading.variant, bindings)?,
            (None, None) => {}
        }
        let mut args = Vec::with_capacity(arguments.len());
        for argument in arguments {
            args.push(self.argument(argument, nesting)?);
        }
        let kind = match builtin {
            Some(builtin) => applied(builtin, args),
            None => Kind::StrictExtension { name: text_of(name).into(), args },
        };
        Ok(Expr::new(kind, span))
    }

    fn argument(&mut self, argument: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        if !is_reference(&argument) {
            return self.expression(argument, nesting);
        }
        let span = span_of(&argument);
        Ok(Expr::new(Kind::Lambda { params: None, body: self.only(argument.into_inner(), nesting)? }, span))
    }
}

fn is_reference(argument: &Pair<'_>) -> bool {
    argument.as_rule() == Rule::reference
}

fn check_builtin(builtin: &Builtin, arguments: &Pairs<'_>, call: Span) -> Result<()> {
    let usage = || format!("call it as `{}`", builtin.usage());
    check_arity(builtin.name, &builtin.arity, arguments.len(), call)
        .map_err(|error| error.with_help(usage()))?;
    let mut wrong = (arguments.clone().enumerate())
        .filter(|(position, argument)| is_reference(argument) != builtin.takes_reference(*position));
    let Some((_, argument)) = wrong.next() else { return Ok(()) };
    // With two wrong, the arguments are more likely swapped.
    Err(wrong_argument(builtin.name, &argument).help(usage()).only_if(wrong.next().is_none()))
}

fn check_host(
    name: &Pair<'_>,
    arguments: &Pairs<'_>,
    call: Span,
    variant: Variant,
    bindings: &Bindings,
) -> Result<()> {
    let arity = bindings.arity(text_of(name)).ok_or_else(|| unknown_function(name, variant, bindings))?;
    check_arity(text_of(name), arity, arguments.len(), call)?;
    let Some(reference) = arguments.clone().find(is_reference) else { return Ok(()) };
    Err(wrong_argument(text_of(name), &reference)
        .help("a function of the application takes only values")
        .only_if(false))
}

fn wrong_argument(function: &str, argument: &Pair<'_>) -> Mistake {
    let (wanted, label, old, new) = if is_reference(argument) {
        ("a value here, not an expression reference", "`&` keeps this from being evaluated", "&", "")
    } else {
        ("an expression reference here", "this is evaluated once, not for each item", "", "&")
    };
    let at = span_of(argument);
    let error = Error::new(Code::InvalidType, format!("`{function}` takes {wanted}")).with_label(at, label);
    // `sort_by(a, 'name')` does not mean to sort by a constant.
    let is_constant = argument.as_str().starts_with(['\'', '`']);
    Mistake::from(error).fix_at(at.start()..at.start() + old.len(), new).only_if(!is_constant)
}

fn applied(builtin: &Builtin, mut args: Vec<Expr>) -> Kind {
    let function = builtin.function;
    if builtin.has_subject_last() {
        args.reverse();
    }
    if let (Function::Contains, [subject, value]) = (function, &args[..])
        && let Some(Data::List(set)) = subject.as_literal()
    {
        return Kind::In { value: value.clone(), set: set.to_vec() };
    }
    Kind::Call { function, args, mismatch: Mismatch::Fail }
}

fn unknown_function(name: &Pair<'_>, variant: Variant, bindings: &Bindings) -> Error {
    let names = || Builtin::all(variant).map(|builtin| builtin.name).chain(bindings.function_names());
    let help = match text_of(name).to_ascii_lowercase().as_str() {
        _ if Builtin::named(text_of(name), Variant::Community).is_some() => {
            "JMESPath Community has it: use `-d jmespath-community`".to_owned()
        }
        "mean" | "average" => "did you mean `avg`?".to_owned(),
        "select" | "filter" | "where" => "a filter is written in brackets: people[?age > `20`]".to_owned(),
        "not" => "negation is written `!(...)`".to_owned(),
        "has" => "test for a key with contains(keys(@), 'key')".to_owned(),
        "len" | "count" | "size" => "did you mean `length`?".to_owned(),
        word => match misspelling(word, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the functions are {}", Vec::from_iter(BTreeSet::from_iter(names())).join(", ")),
        },
    };
    Error::new(Code::UnknownFunction, format!("unknown function `{}`", shortened(text_of(name))))
        .with_label(span_of(name), "JMESPath has no such function")
        .with_help(help)
}
