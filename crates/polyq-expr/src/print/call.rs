//! Writes calls and their lambdas.

use polyq_ir::{Context, Data, Expr, Function, Kind, Mismatch, Result, Step};

use super::{Level, Printer};
use crate::builtins::{Builtin, Form, Implementation};
use crate::grammar::is_regex;
use crate::lower::nodes::{argument_of, contains, is_namespace};
use crate::variant::Variant;

impl<'e> Printer<'e> {
    pub(super) fn call(
        &mut self,
        call: &Expr,
        function: Function,
        args: &'e [Expr],
        mismatch: Mismatch,
    ) -> Result<()> {
        if let (Function::At, [subject, index], Mismatch::Warn) = (function, args, mismatch) {
            self.expression(subject, Level::Chain)?;
            return self.enclosed("[", std::slice::from_ref(index), "]");
        }
        if self.variant == Variant::Bases
            && let Some(text) = own_syntax(function, args)
        {
            self.text.push_str(&text);
            return Ok(());
        }
        let builtin = self.builtin_for(function, args, mismatch).ok_or_else(|| self.unwritable(call))?;
        match (builtin.implementation, args) {
            (_, [subject, rest @ ..]) if builtin.has_subject() => self.method(builtin, subject, rest),
            (Implementation::OnList(_), [list]) => {
                self.text.push_str(builtin.name);
                let start = self.text.len();
                self.chain(list)?;
                // The list's brackets become the call's parentheses.
                self.text.replace_range(start..=start, "(");
                self.text.replace_range(self.text.len() - 1.., ")");
                Ok(())
            }
            (implementation, _) => {
                self.text.push_str(builtin.name);
                self.enclosed(
                    "(",
                    if matches!(implementation, Implementation::OnRecord(_)) { &[] } else { args },
                    ")",
                )
            }
        }
    }

    fn method(&mut self, builtin: &Builtin, subject: &'e Expr, mut args: &'e [Expr]) -> Result<()> {
        let adapters = match builtin.implementation {
            Implementation::Adapted(ref adapter, _) => std::slice::from_ref(adapter),
            _ if self.variant == Variant::Bases => &[Function::Tags, Function::LinkTarget],
            _ => &[],
        };
        let subject = adapters.iter().find_map(|&adapter| argument_of(adapter, subject)).unwrap_or(subject);
        // `ext.name()` would call an extension.
        if matches!(subject.as_path(), Some([Step::Key(field)]) if field == "ext" && self.is_bare(field)) {
            self.text.push_str("note.");
        }
        self.expression(subject, Level::Chain)?;
        self.text.extend([".", builtin.name]);
        if builtin.form == Form::Property && !ends_in_namespace(subject) {
            return Ok(());
        }
        let mut open = "(";
        if let (Implementation::Each(_, implicit), [lambda, rest @ ..]) = (builtin.implementation, args) {
            self.text.push('(');
            self.lambda(lambda, implicit)?;
            (open, args) = (if rest.is_empty() { "" } else { ", " }, rest);
        }
        self.enclosed(open, args, ")")
    }

    fn lambda(&mut self, lambda: &'e Expr, implicit: &[&str]) -> Result<()> {
        let Kind::Lambda { params: Some(params), body } = lambda.kind() else {
            return Err(self.unwritable(lambda));
        };
        match &params[..] {
            params if params == implicit => {}
            [only] => self.text.extend([only, " => "]),
            params => self.text.extend(["(", &params.join(", "), ") => "]),
        }
        let outer = self.bound.len();
        self.bound.extend(params.iter().map(String::as_str));
        self.expression(body, Level::Coalesce)?;
        self.bound.truncate(outer);
        Ok(())
    }

    /// The entry of the table that lowers to this call.
    fn builtin_for(&self, function: Function, args: &[Expr], mismatch: Mismatch) -> Option<&'static Builtin> {
        self.variant.builtins().find(|builtin| {
            let written = args.len().checked_sub(builtin.has_subject().into());
            let has_arity = written.is_some_and(|count| builtin.arity().contains(&count));
            let is_same = match (builtin.implementation, args) {
                (Implementation::Call(own) | Implementation::Each(own, _) | Implementation::Question(own), _) => {
                    own == function && has_arity
                }
                (Implementation::Adapted(adapter, own), [subject, ..]) => {
                    own == function && has_arity && argument_of(adapter, subject).is_some()
                }
                (Implementation::OnList(own), [list]) => own == function && is_filled_list(list),
                (Implementation::OnRecord(own), [record]) => own == function && record.is_current(),
                (Implementation::Contains, [subject, value]) => {
                    matches!(contains(subject, value), Kind::Call { function: chosen, .. } if chosen == function)
                }
                _ => false,
            };
            is_same && builtin.implementation.mismatch() == mismatch
        })
    }
}

/// The calls that Bases writes in another way: `file`, `this.file` and `/a regex/`.
fn own_syntax(function: Function, args: &[Expr]) -> Option<String> {
    match (function, args) {
        (Function::File, [note]) => match note.kind() {
            Kind::Context(Context::File) => Some("file".to_owned()),
            Kind::Context(Context::This) => Some("this.file".to_owned()),
            _ => None,
        },
        (Function::Regex, [pattern, flags]) => {
            let literal = format!("/{}/{}", pattern.as_literal()?.as_str()?, flags.as_literal()?.as_str()?);
            is_regex(&literal).then_some(literal)
        }
        _ => None,
    }
}

fn is_filled_list(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Literal(Data::List(items)) => !items.is_empty(),
        kind => matches!(kind, Kind::List(_)),
    }
}

/// Whether `.length` after it would name a field.
fn ends_in_namespace(subject: &Expr) -> bool {
    match (subject.stages(), subject.as_path()) {
        (_, Some(steps)) => is_namespace(None, steps),
        ([base, path], _) => path.as_path().is_some_and(|steps| is_namespace(Some(base), steps)),
        _ => is_namespace(Some(subject), &[]),
    }
}
