//! Writes what needs no operator: constants, paths, calls and their lambdas.

use polyq_ir::text::is_identifier;
use polyq_ir::{Context, Data, Expr, Function, Kind, Result, Step};

use super::literal::{write_literal, write_string};
use super::{Level, Printer, unwritable};
use crate::functions::{BUILTINS, Builtin, Form, Implementation, RESERVED};
use crate::lower::{contains, is_namespace};

impl<'e> Printer<'e> {
    pub(super) fn chain(&mut self, expr: &'e Expr) -> Result<()> {
        match expr.kind() {
            Kind::Literal(data) => {
                return write_literal(&mut self.text, data).ok_or_else(|| unwritable(expr));
            }
            Kind::List(items) => return self.enclosed("[", items, "]"),
            Kind::Path(_) | Kind::Exists(_) | Kind::Pipe(_) => return self.path(expr),
            Kind::Call { function, args, .. } => return self.call(expr, *function, args),
            Kind::In { value, set } => return self.membership(expr, value, set),
            Kind::If { condition, then, otherwise, .. } => {
                for (before, argument) in [("if(", condition), (", ", then), (", ", otherwise)] {
                    self.text.push_str(before);
                    self.expression(argument, Level::Coalesce)?;
                }
                self.text.push(')');
            }
            Kind::Extension { name, args } if is_identifier(name) => {
                self.text.extend(["ext::", name]);
                self.enclosed("(", args, ")")?;
            }
            Kind::Formula(name) => {
                self.text.push_str("formula");
                self.key(name, true);
            }
            Kind::Variable(name) if self.bound.contains(&name.as_str()) => self.text.push_str(name),
            Kind::Context(Context::File) => self.text.push_str("file"),
            Kind::Context(Context::This) => self.text.push_str("this"),
            _ => return Err(unwritable(expr)),
        }
        Ok(())
    }

    /// A path below the record or below a base, or the test that there is one.
    fn path(&mut self, expr: &'e Expr) -> Result<()> {
        let (base, last) = match expr.stages() {
            [base, last] if !matches!(base.kind(), Kind::Path(_)) => (Some(base), last),
            _ => (None, expr),
        };
        let (before, steps, after) = match last.kind() {
            Kind::Path(steps) => ("", steps, ""),
            Kind::Exists(steps) if !steps.is_empty() => ("exists(", steps, ")"),
            _ => return Err(unwritable(expr)),
        };
        self.text.push_str(before);
        let written = match (base, steps.first()) {
            (Some(base), _) => self.expression(base, Level::Chain).map(|()| 0)?,
            (None, Some(Step::Key(field))) if self.is_bare(field) => {
                self.text.push_str(field);
                1
            }
            (None, _) => {
                self.text.push_str("note");
                0
            }
        };
        for (position, step) in steps.iter().enumerate().skip(written) {
            match step {
                Step::Key(key) => self.key(key, is_namespace(base, &steps[..position])),
                Step::Index(index @ 0..) => self.text.push_str(&format!("[{index}]")),
                _ => return Err(unwritable(expr)),
            }
        }
        self.text.push_str(after);
        Ok(())
    }

    /// Whether a field can be written without `note`.
    fn is_bare(&self, field: &str) -> bool {
        is_identifier(field) && !RESERVED.contains(&field) && !self.bound.contains(&field)
    }

    fn key(&mut self, key: &str, is_in_namespace: bool) {
        let is_plain = is_in_namespace || Builtin::property(key).is_none();
        // `note.file` would read as though it were the namespace.
        let is_confusing = is_in_namespace && RESERVED.contains(&key) && self.text.ends_with("note");
        if is_identifier(key) && is_plain && !is_confusing {
            self.text.extend([".", key]);
        } else {
            self.text.push('[');
            write_string(&mut self.text, key);
            self.text.push(']');
        }
    }

    fn membership(&mut self, expr: &Expr, value: &'e Expr, set: &[Data]) -> Result<()> {
        let list = Data::list(set.iter().cloned());
        write_literal(&mut self.text, &list)
            .filter(|()| !list.holds_link())
            .ok_or_else(|| unwritable(expr))?;
        self.enclosed(".contains(", std::slice::from_ref(value), ")")
    }

    fn call(&mut self, call: &Expr, function: Function, args: &'e [Expr]) -> Result<()> {
        if let (Function::At, [subject, index]) = (function, args) {
            self.expression(subject, Level::Chain)?;
            return self.enclosed("[", std::slice::from_ref(index), "]");
        }
        let builtin = builtin_for(function, args).ok_or_else(|| unwritable(call))?;
        let Some((subject, mut args)) = args.split_first().filter(|_| builtin.has_subject()) else {
            self.text.push_str(builtin.name);
            return self.enclosed("(", args, ")");
        };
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
            return Err(unwritable(lambda));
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
}

/// The entry of the table that lowers to this call.
fn builtin_for(function: Function, args: &[Expr]) -> Option<&'static Builtin> {
    let is_contains = match (function, args) {
        (Function::Contains | Function::ContainsAny, [subject, value]) => {
            matches!(contains(subject, value), Kind::Call { function: chosen, .. } if chosen == function)
        }
        _ => false,
    };
    BUILTINS.iter().find(|builtin| {
        let is_same = match builtin.implementation {
            Implementation::Call(own) | Implementation::Each(own, _) => own == function,
            Implementation::Contains => is_contains,
            _ => false,
        };
        let written = args.len().checked_sub(builtin.has_subject().into());
        is_same && written.is_some_and(|count| builtin.arity().contains(&count))
    })
}

/// Whether `.length` after it would name a field.
fn ends_in_namespace(subject: &Expr) -> bool {
    match (subject.stages(), subject.as_path()) {
        (_, Some(steps)) => is_namespace(None, steps),
        ([base, path], _) => path.as_path().is_some_and(|steps| is_namespace(Some(base), steps)),
        _ => is_namespace(Some(subject), &[]),
    }
}
