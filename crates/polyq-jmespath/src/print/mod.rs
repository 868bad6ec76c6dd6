//! From the IR back to text, with parentheses only where precedence needs them.

mod chain;
mod link;
mod literal;
mod step;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{
    Code, Equality, Error, Expr, Function, Kind, Mismatch, Operator, Ordered, Program, Result, Selection,
};

use self::link::{all_bind_tighter, operator_level};
use crate::operators::{Level, symbol};
use crate::steps::{Place, Power, Reach};
use crate::variant::Variant;

/// Up to this depth, the parentheses that other engines need cannot push a query past the default
/// nesting limit.
const PORTABLE_DEPTH: usize = polyq_ir::Limits::QUERY_NESTING / 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The text parses to an equal program.
    Format,
    /// The text has the same value, whichever way an engine ends projections. A call may be added for that.
    Port,
}

pub(crate) fn print(program: &Program, variant: Variant, purpose: Purpose) -> Result<String> {
    let is_portable = purpose == Purpose::Port || program.root().depth() <= PORTABLE_DEPTH;
    let reach = if is_portable { Reach::ByPower } else { Reach::of(variant) };
    let mut printer = Printer { text: String::new(), variant, purpose, reach };
    if program.selection() != Selection::Items || program.truthiness() != ZeroIsTrue {
        return Err(printer.unwritable(program.root()));
    }
    printer.expression(program.root(), Level::Pipe)?;
    Ok(printer.text)
}

struct Printer {
    text: String,
    variant: Variant,
    purpose: Purpose,
    /// The reader to add parentheses and pipes for, around `!` and `.*`. What suits
    /// [`Reach::ByPower`] there suits every reader.
    reach: Reach,
}

impl Printer {
    /// Writes `expr` in a place that takes only operators of at least this precedence.
    fn expression(&mut self, expr: &Expr, place: Level) -> Result<()> {
        let Some(level) = operator_level(expr) else { return self.pipeline(expr, place) };
        if level < place {
            return self.parenthesized(expr);
        }
        match expr.kind() {
            Kind::Or { operands, truthiness: ZeroIsTrue } => self.separated(operands, " || ", Level::And),
            Kind::And { operands, truthiness: ZeroIsTrue } => {
                self.separated(operands, " && ", Level::Comparison)
            }
            Kind::Equal { .. } => self.equality(expr, "=="),
            Kind::Not { operand, .. } if level == Level::Comparison => self.equality(operand, "!="),
            Kind::Not { operand, truthiness: ZeroIsTrue } => self.negation(operand),
            Kind::Order { comparison, left, right, ordered, mismatch: Mismatch::Null }
                if self.orders(*ordered, [left, right]) =>
            {
                self.comparison(left, comparison.symbol(), right)
            }
            _ if self.variant == Variant::Community => self.community_operator(expr, level),
            _ => Err(self.unwritable(expr)),
        }
    }

    fn community_operator(&mut self, expr: &Expr, level: Level) -> Result<()> {
        match expr.kind() {
            Kind::Let { bindings, body } => self.scope(bindings, body),
            Kind::If { condition, then, otherwise, truthiness: ZeroIsTrue } => {
                self.expression(condition, Level::Or)?;
                self.text.push_str(" ? ");
                self.expression(then, Level::Pipe)?;
                self.text.push_str(" : ");
                self.expression(otherwise, Level::Ternary)
            }
            Kind::Arithmetic { first, rest } => self.arithmetic(first, rest, level),
            Kind::Call { function: Function::Negate, args, mismatch: Mismatch::Fail }
                if let [operand] = &args[..] =>
            {
                self.text.push('-');
                self.expression(operand, Level::Operand)
            }
            _ => Err(self.unwritable(expr)),
        }
    }

    fn scope(&mut self, bindings: &[(String, Expr)], body: &Expr) -> Result<()> {
        for (index, (name, value)) in bindings.iter().enumerate() {
            self.text.extend([if index == 0 { "let $" } else { ", $" }, name, " = "]);
            self.expression(value, Level::Pipe)?;
        }
        self.text.push_str(if bindings.is_empty() { "" } else { " in " });
        self.expression(body, Level::Pipe)
    }

    fn arithmetic(&mut self, first: &Expr, rest: &[(Operator, Expr)], level: Level) -> Result<()> {
        let tighter = if level == Level::Sum { Level::Product } else { Level::Operand };
        self.expression(first, tighter)?;
        for (operator, operand) in rest {
            let symbol = symbol(*operator).filter(|_| Level::of_arithmetic(*operator) == level);
            let symbol = symbol.ok_or_else(|| self.unwritable(operand))?;
            self.text.extend([" ", symbol, " "]);
            self.expression(operand, tighter)?;
        }
        Ok(())
    }

    fn negation(&mut self, operand: &Expr) -> Result<()> {
        self.text.push('!');
        let links = self.links(operand, Place::Head)?;
        let starts_with_dot = links.first().is_some_and(|first| !first.fits(Place::Head, self.variant));
        if self.reach == Reach::ByPower && (starts_with_dot || !all_bind_tighter(&links, Power::Not)) {
            return self.parenthesized(operand);
        }
        self.expression(operand, Level::Operand)
    }

    /// Whether this variant's `<` orders what `ordered` does. A query that is only formatted keeps
    /// its options, which may have made strings ordered.
    fn orders(&self, ordered: Ordered, operands: [&Expr; 2]) -> bool {
        let has_number =
            operands.iter().any(|side| side.as_literal().is_some_and(|data| data.as_number().is_some()));
        match self.variant {
            Variant::Py => ordered == Ordered::Scalars || has_number,
            _ => ordered == Ordered::Numbers || self.purpose == Purpose::Format,
        }
    }

    fn parenthesized(&mut self, expr: &Expr) -> Result<()> {
        self.text.push('(');
        self.expression(expr, Level::Pipe)?;
        self.text.push(')');
        Ok(())
    }

    fn separated<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        separator: &str,
        place: Level,
    ) -> Result<()> {
        for (index, operand) in operands.into_iter().enumerate() {
            self.text.push_str(if index > 0 { separator } else { "" });
            self.expression(operand, place)?;
        }
        Ok(())
    }

    fn equality(&mut self, equal: &Expr, symbol: &str) -> Result<()> {
        match equal.kind() {
            Kind::Equal { left, right, equality: Equality::Plain } => self.comparison(left, symbol, right),
            _ => Err(self.unwritable(equal)),
        }
    }

    fn comparison(&mut self, left: &Expr, symbol: &str, right: &Expr) -> Result<()> {
        self.expression(left, Level::Comparison)?;
        self.text.extend([" ", symbol, " "]);
        self.expression(right, Level::Sum)
    }

    fn unwritable(&self, expr: &Expr) -> Error {
        Error::new(Code::Untranslatable, format!("`{}` cannot say exactly this", self.variant.name()))
            .with_label(expr.span(), "this part")
    }
}
