//! Warns where `jmespath` reads a query differently from jmespath.py and the Go and JavaScript engines.

use polyq_ir::{Code, Error, Expr, Kind, Limits, Ordered, Program, Selection, Span, Truthiness};

use crate::hints;
use crate::lower::{Reading, lower};
use crate::print::{Purpose, print};
use crate::steps::Reach;
use crate::variant::Variant;

/// The warning for a `text` whose meaning depends on where projections and `!` end.
pub(crate) fn warning(text: &str) -> Option<Error> {
    let read = |reach| {
        let reading =
            Reading { variant: Variant::Standard, reach, ordered: Ordered::Numbers, bindings: None };
        lower(text, reading, Limits::QUERY_NESTING).ok()
    };
    let (ours, theirs) = (read(Reach::Whole)?, read(Reach::ByPower)?);
    let (span, is_negation) = first_difference(&ours, &theirs)?;
    let label = if is_negation {
        "there, `!` applies only to the first step"
    } else {
        "there, the projection ends earlier"
    };
    let mut warning =
        Error::new(Code::Suspicious, "aws, az, Ansible and most JMESPath libraries read this differently")
            .with_label(span, label)
            .with_help(format!("for polyq's reading in every engine, write {}", spelling(&ours)?));
    // Their reading is often plain null, which nobody wants spelled out.
    if hints::all(text, &theirs).len() <= hints::all(text, &ours).len() {
        warning = warning.with_help(format!("for theirs, write {}", spelling(&theirs)?));
    }
    Some(warning.with_help("`-d jmespath-py` reads queries as they do"))
}

fn spelling(root: &Expr) -> Option<String> {
    let program = Program::new(root.clone(), Selection::Items, Truthiness::ZeroIsTrue);
    print(&program, Variant::Standard, Purpose::Port).ok()
}

/// The innermost node of `ours` that holds the first difference, and whether it is a `!`.
fn first_difference<'e>(mut ours: &'e Expr, mut theirs: &'e Expr) -> Option<(Span, bool)> {
    let operands = |expr: &'e Expr| {
        let mut operands = Vec::new();
        expr.kind().for_each_operand(|operand| operands.push(operand));
        operands
    };
    if ours == theirs {
        return None;
    }
    while ours.kind().map_operands(|_| ()) == theirs.kind().map_operands(|_| ())
        && let Some(pair) =
            operands(ours).into_iter().zip(operands(theirs)).find(|(ours, theirs)| ours != theirs)
    {
        (ours, theirs) = pair;
    }
    Some((ours.span(), matches!(ours.kind(), Kind::Not { .. })))
}
