//! The binary operators: their precedence, and the spellings of the arithmetic ones.

use polyq_ir::Operator;

/// Precedence, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Pipe,
    Ternary,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Operand,
}

impl Level {
    pub(crate) fn of(symbol: &str) -> Self {
        match symbol {
            "|" => Self::Pipe,
            "||" => Self::Or,
            "&&" => Self::And,
            _ if symbol.starts_with('?') => Self::Ternary,
            _ => arithmetic(symbol).map_or(Self::Comparison, Self::of_arithmetic),
        }
    }

    pub(crate) fn of_arithmetic(operator: Operator) -> Self {
        if matches!(operator, Operator::CheckedAdd | Operator::CheckedSubtract) {
            Self::Sum
        } else {
            Self::Product
        }
    }
}

/// The first spelling of each is the one that is printed. The specification names the minus sign,
/// U+2212, but shows an en dash, so both are read.
const ARITHMETIC: [(&str, Operator); 10] = [
    ("+", Operator::CheckedAdd),
    ("-", Operator::CheckedSubtract),
    ("*", Operator::CheckedMultiply),
    ("/", Operator::CheckedDivide),
    ("//", Operator::CheckedFloorDivide),
    ("%", Operator::CheckedModulo),
    ("\u{2212}", Operator::CheckedSubtract),
    ("\u{2013}", Operator::CheckedSubtract),
    ("×", Operator::CheckedMultiply),
    ("÷", Operator::CheckedDivide),
];

pub(crate) fn arithmetic(symbol: &str) -> Option<Operator> {
    ARITHMETIC.iter().find(|(spelling, _)| *spelling == symbol).map(|&(_, operator)| operator)
}

pub(crate) fn symbol(operator: Operator) -> Option<&'static str> {
    ARITHMETIC.iter().find(|(_, known)| *known == operator).map(|&(spelling, _)| spelling)
}
