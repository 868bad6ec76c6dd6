//! Writes what needs no operator: constants, paths and the forms with a syntax of their own.

use polyq_ir::text::is_identifier;
use polyq_ir::{Context, Data, Expr, Kind, Result, Step};

use super::literal::{write_literal, write_string};
use super::{Level, Printer};
use crate::builtins::RESERVED;
use crate::lower::nodes::is_namespace;
use crate::variant::Variant;

impl<'e> Printer<'e> {
    pub(super) fn chain(&mut self, expr: &'e Expr) -> Result<()> {
        match expr.kind() {
            Kind::Literal(data) => {
                return write_literal(&mut self.text, data, self.variant)
                    .ok_or_else(|| self.unwritable(expr));
            }
            Kind::List(items) => return self.enclosed("[", items, "]"),
            Kind::Path(_) | Kind::Exists(_) | Kind::Pipe(_) => return self.path(expr),
            Kind::Call { function, args, mismatch } => return self.call(expr, *function, args, *mismatch),
            Kind::Object(members) if self.variant == Variant::Bases => return self.object(members),
            Kind::In { value, set } => return self.membership(expr, value, set),
            Kind::If { condition, then, otherwise, .. } => {
                let is_implied =
                    self.variant == Variant::Bases && otherwise.as_literal() == Some(&Data::Null);
                let written = [("if(", condition), (", ", then), (", ", otherwise)];
                for (before, argument) in written.into_iter().take(if is_implied { 2 } else { 3 }) {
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
            Kind::Context(Context::File) if self.variant == Variant::Mdbase => self.text.push_str("file"),
            Kind::Context(Context::This) => self.text.push_str("this"),
            _ => return Err(self.unwritable(expr)),
        }
        Ok(())
    }

    fn object(&mut self, members: &'e [(String, Expr)]) -> Result<()> {
        self.text.push('{');
        for (index, (key, value)) in members.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            write_string(&mut self.text, key);
            self.text.push_str(": ");
            self.expression(value, Level::Coalesce)?;
        }
        self.text.push('}');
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
            _ => return Err(self.unwritable(expr)),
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
                _ => return Err(self.unwritable(expr)),
            }
        }
        self.text.push_str(after);
        Ok(())
    }

    /// Whether a field can be written without `note`.
    pub(super) fn is_bare(&self, field: &str) -> bool {
        is_identifier(field) && !RESERVED.contains(&field) && !self.bound.contains(&field)
    }

    fn key(&mut self, key: &str, is_in_namespace: bool) {
        let is_plain = is_in_namespace || self.variant.property(key).is_none();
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
        write_literal(&mut self.text, &list, self.variant)
            .filter(|()| !list.holds_link())
            .ok_or_else(|| self.unwritable(expr))?;
        self.enclosed(".contains(", std::slice::from_ref(value), ")")
    }
}
