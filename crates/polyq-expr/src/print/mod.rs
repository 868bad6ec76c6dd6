//! From the IR back to text, with parentheses only where precedence needs them, and around a
//! comparison or a sum after `!`, where a reader would otherwise doubt.

mod call;
mod chain;
mod literal;

use polyq_ir::Truthiness::ZeroIsFalse;
use polyq_ir::{Code, Equality, Error, Expr, Function, Kind, Mismatch, Operator, Ordered, Program, Result};

use crate::grammar::Level;
use crate::lower::nodes::junction_in;
use crate::variant::Variant;

/// Writes a program as a tidy expression that parses to an equal program. Its formulas are not
/// written.
///
/// ```
/// let program = polyq_expr::parse("(!status=='done')&&default(note.size,0)>(2*3)", &Default::default())?;
/// assert_eq!(polyq_expr::print(&program)?, r#"status != "done" && (size ?? 0) > 2 * 3"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, at the first node that [`parse`](crate::parse) could not have made.
pub fn print(program: &Program) -> Result<String> {
    Variant::Mdbase.print(program)
}

impl Variant {
    /// As [`print()`], in this variant.
    ///
    /// # Errors
    ///
    /// As [`print()`].
    pub fn print(self, program: &Program) -> Result<String> {
        let (root, mut printer) =
            (program.root(), Printer { variant: self, text: String::new(), bound: Vec::new() });
        let ours = self.program(root.clone());
        if (program.selection(), program.truthiness()) != (ours.selection(), ours.truthiness()) {
            return Err(printer.unwritable(root));
        }
        printer.expression(root, Level::Coalesce)?;
        Ok(printer.text)
    }
}

impl Level {
    fn of_node(expr: &Expr) -> Self {
        match expr.kind() {
            Kind::Coalesce(_) => Self::Coalesce,
            Kind::Or { .. } => Self::Or,
            Kind::And { .. } => Self::And,
            Kind::Not { operand, .. } if !matches!(operand.kind(), Kind::Equal { .. }) => Self::Not,
            Kind::Not { .. } | Kind::Equal { .. } | Kind::Order { .. } => Self::Comparison,
            Kind::Arithmetic { rest, .. } => Self::of_arithmetic(rest),
            Kind::Call { function: Function::Negate, .. } => Self::Minus,
            Kind::Literal(data) if literal::is_negative(data) => Self::Minus,
            _ => Self::Chain,
        }
    }
}

struct Printer<'e> {
    variant: Variant,
    text: String,
    /// The parameters of the enclosing lambdas, which hide fields of the same names.
    bound: Vec<&'e str>,
}

impl<'e> Printer<'e> {
    /// Writes `expr` in a place that takes only operators of at least this precedence.
    fn expression(&mut self, expr: &'e Expr, place: Level) -> Result<()> {
        let expr = self.as_written(expr);
        let level = Level::of_node(expr);
        if level < place {
            return self.enclosed("(", std::slice::from_ref(expr), ")");
        }
        self.check_rules(expr)?;
        match expr.kind() {
            Kind::Coalesce(operands) => self.separated(operands, " ?? ", Level::Or),
            Kind::Or { operands, .. } => self.separated(operands, " || ", Level::And),
            Kind::And { operands, .. } => self.separated(operands, " && ", Level::Not),
            Kind::Not { operand, .. } => self.negation(operand),
            Kind::Equal { left, right, .. } => self.comparison(left, "==", right),
            Kind::Order { comparison, left, right, .. } => self.comparison(left, comparison.symbol(), right),
            Kind::Arithmetic { first, rest } => self.arithmetic(first, rest, level),
            Kind::Call { function: Function::Negate, args, mismatch: Mismatch::Warn } if args.len() == 1 => {
                self.text.push('-');
                self.separated(args, "", Level::Minus)
            }
            _ => self.chain(expr),
        }
    }

    /// In Bases `&&` and `||` give a boolean by themselves, so the `!!` around them is not written.
    fn as_written<'x>(&self, expr: &'x Expr) -> &'x Expr {
        junction_in(expr).filter(|_| self.variant == Variant::Bases).unwrap_or(expr)
    }

    /// The place of `operand`, which may be a negation, or else needs at least `level`.
    fn place_or_not(&self, level: Level, operand: &Expr) -> Level {
        if Level::of_node(self.as_written(operand)) == Level::Not { Level::Not } else { level }
    }

    fn separated(&mut self, operands: &'e [Expr], separator: &str, place: Level) -> Result<()> {
        let Some((last, others)) = operands.split_last() else { return Ok(()) };
        for operand in others {
            self.expression(operand, place)?;
            self.text.push_str(separator);
        }
        self.expression(last, place)
    }

    fn enclosed(&mut self, open: &str, items: &'e [Expr], close: &str) -> Result<()> {
        self.text.push_str(open);
        self.separated(items, ", ", Level::Coalesce)?;
        self.text.push_str(close);
        Ok(())
    }

    fn negation(&mut self, operand: &'e Expr) -> Result<()> {
        if let Kind::Equal { left, right, .. } = operand.kind() {
            self.check_rules(operand)?;
            return self.comparison(left, "!=", right);
        }
        self.text.push('!');
        self.expression(operand, self.place_or_not(Level::Minus, operand))
    }

    fn comparison(&mut self, left: &'e Expr, symbol: &str, right: &'e Expr) -> Result<()> {
        self.expression(left, Level::Sum)?;
        self.text.extend([" ", symbol, " "]);
        self.expression(right, self.place_or_not(Level::Sum, right))
    }

    fn arithmetic(&mut self, first: &'e Expr, rest: &'e [(Operator, Expr)], level: Level) -> Result<()> {
        self.expression(first, level)?;
        for (operator, operand) in rest {
            let is_ours = *operator == self.variant.plus()
                || matches!(
                    operator,
                    Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Remainder
                );
            if !is_ours || Level::of(operator.symbol()) != level {
                return Err(self.unwritable(operand));
            }
            self.text.extend([" ", operator.symbol(), " "]);
            self.expression(operand, if level == Level::Sum { Level::Product } else { Level::Minus })?;
        }
        Ok(())
    }

    /// Refuses a node whose rules differ from this language's in a way that matters. The IR's
    /// constructor knows when they do not.
    fn check_rules(&self, expr: &Expr) -> Result<()> {
        if expr.depth() == 1 {
            return Ok(());
        }
        let mut ours = expr.kind().clone();
        match &mut ours {
            Kind::Not { truthiness, .. }
            | Kind::And { truthiness, .. }
            | Kind::Or { truthiness, .. }
            | Kind::If { truthiness, .. } => *truthiness = ZeroIsFalse,
            Kind::Equal { equality, .. } => *equality = Equality::Links,
            Kind::Order { ordered, mismatch, .. } => {
                (*ordered, *mismatch) = (Ordered::Scalars, Mismatch::Warn)
            }
            _ => return Ok(()),
        }
        let rules = |expr: &Expr| expr.kind().map_operands(|_| ());
        if rules(&Expr::new(ours, expr.span())) == rules(expr) { Ok(()) } else { Err(self.unwritable(expr)) }
    }

    fn unwritable(&self, expr: &Expr) -> Error {
        Error::new(Code::Untranslatable, format!("{} cannot say exactly this", self.variant.name()))
            .with_label(expr.span(), "this part")
    }
}
