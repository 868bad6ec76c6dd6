//! Writes multi-selects and calls.

use polyq_ir::text::is_identifier;
use polyq_ir::{Data, Expr, Kind, Mismatch, Result};

use super::literal::write_key;
use super::{Level, Printer};
use crate::functions::Builtin;

impl Printer {
    pub(super) fn multi_select(&mut self, built: &Expr, dot: &str) -> Result<()> {
        match built.kind() {
            Kind::List(items) if !items.is_empty() => self.list(items, dot),
            Kind::Literal(Data::List(items)) if !items.is_empty() => {
                let items: Vec<_> =
                    items.iter().map(|item| Expr::literal(item.clone(), built.span())).collect();
                self.list(&items, dot)
            }
            Kind::Object(members) if !members.is_empty() => {
                self.text.push_str(dot);
                for (index, (key, value)) in members.iter().enumerate() {
                    self.text.push_str(if index == 0 { "{" } else { ", " });
                    write_key(&mut self.text, key);
                    self.text.push_str(": ");
                    self.expression(value, Level::Pipe)?;
                }
                self.text.push('}');
                Ok(())
            }
            _ => Err(self.unwritable(built)),
        }
    }

    fn list(&mut self, items: &[Expr], dot: &str) -> Result<()> {
        let start = self.text.len();
        self.text.extend([dot, "["]);
        self.separated(items, ", ", Level::Pipe)?;
        self.text.push(']');
        // Without a dot, a list of just `*` would read as the wildcard.
        if self.text[start..] == *"[*]" {
            self.text.replace_range(start.., "[(*)]");
        }
        Ok(())
    }

    pub(super) fn call(&mut self, call: &Expr, dot: &str) -> Result<()> {
        self.text.push_str(dot);
        match call.kind() {
            Kind::Call { function, args, mismatch: Mismatch::Fail } => {
                let builtin = Builtin::all(self.variant)
                    .find(|builtin| builtin.function == *function && builtin.arity.contains(&args.len()))
                    .ok_or_else(|| self.unwritable(call))?;
                self.builtin(builtin, args)
            }
            Kind::In { value, set } => {
                let set = Expr::literal(Data::list(set.iter().cloned()), call.span());
                self.plain_call("contains", [&set, value])
            }
            Kind::StrictExtension { name, args }
                if is_identifier(name) && Builtin::named(name, self.variant).is_none() =>
            {
                self.plain_call(name, args)
            }
            _ => Err(self.unwritable(call)),
        }
    }

    fn plain_call<'e>(&mut self, name: &str, args: impl IntoIterator<Item = &'e Expr>) -> Result<()> {
        self.text.extend([name, "("]);
        self.separated(args, ", ", Level::Pipe)?;
        self.text.push(')');
        Ok(())
    }

    fn builtin(&mut self, builtin: &Builtin, args: &[Expr]) -> Result<()> {
        self.text.extend([builtin.name, "("]);
        for position in 0..args.len() {
            let mut argument =
                &args[if builtin.has_subject_last() { args.len() - 1 - position } else { position }];
            self.text.push_str(if position > 0 { ", " } else { "" });
            if builtin.takes_reference(position) {
                let Kind::Lambda { params: None, body } = argument.kind() else {
                    return Err(self.unwritable(argument));
                };
                self.text.push('&');
                argument = body;
            }
            self.expression(argument, Level::Pipe)?;
        }
        self.text.push(')');
        Ok(())
    }
}
