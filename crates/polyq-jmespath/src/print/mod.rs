//! From the IR back to text, with parentheses only where precedence needs them.

mod chain;
mod literal;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Code, Equality, Error, Expr, Kind, Mismatch, Program, Result, Selection};

use crate::grammar::Level;

/// Writes a program as tidy JMESPath that parses to an equal program.
///
/// ```
/// let text = r#"(people)[?(!(city==`Oslo`))]."name""#;
/// let program = polyq_jmespath::parse(text, &Default::default(), &Default::default())?;
/// assert_eq!(polyq_jmespath::print(&program)?, "people[?city != 'Oslo'].name");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, at the first node that [`parse`](crate::parse) could not have made.
pub fn print(program: &Program) -> Result<String> {
    if program.selection() != Selection::Items || program.truthiness() != ZeroIsTrue {
        return Err(unwritable(program.root()));
    }
    let mut printer = Printer::default();
    printer.expression(program.root(), Level::Pipe)?;
    Ok(printer.text)
}

#[derive(Default)]
struct Printer {
    text: String,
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
            Kind::Not { operand, truthiness: ZeroIsTrue } => {
                self.text.push('!');
                self.expression(operand, Level::Operand)
            }
            Kind::Order { comparison, left, right, mismatch: Mismatch::Null, .. } => {
                self.comparison(left, comparison.symbol(), right)
            }
            _ => Err(unwritable(expr)),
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
            _ => Err(unwritable(equal)),
        }
    }

    fn comparison(&mut self, left: &Expr, symbol: &str, right: &Expr) -> Result<()> {
        self.expression(left, Level::Comparison)?;
        self.text.extend([" ", symbol, " "]);
        self.expression(right, Level::Operand)
    }
}

/// The precedence of the operator that `expr` is written with, unless it is a chain or a pipe.
fn operator_level(expr: &Expr) -> Option<Level> {
    match expr.kind() {
        Kind::Or { .. } => Some(Level::Or),
        Kind::And { .. } => Some(Level::And),
        Kind::Not { operand, .. } if !matches!(operand.kind(), Kind::Equal { .. }) => Some(Level::Operand),
        Kind::Not { .. } | Kind::Equal { .. } | Kind::Order { .. } => Some(Level::Comparison),
        _ => None,
    }
}

fn unwritable(expr: &Expr) -> Error {
    Error::new(Code::Untranslatable, "JMESPath cannot say exactly this").with_label(expr.span(), "this part")
}
