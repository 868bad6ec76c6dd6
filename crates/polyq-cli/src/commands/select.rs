use polyq::{Code, Error, Query};
use polyq_ir::{Expr, Kind, Selection};

use crate::console::Console;
use crate::exit::Outcome;
use crate::scan::{ScanArgs, Task};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scan: ScanArgs,

    /// Print only how many matches there are
    #[arg(long, help_heading = "Output")]
    count: bool,

    /// Stop reading after this many matches
    #[arg(long, value_name = "N", help_heading = "Output")]
    limit: Option<u64>,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let query = self.scan.query.query()?;
        if let Some(hint) = unwrapped_test(&query) {
            console.report_briefly(&hint);
        }
        self.scan.run(&query, Task::Select { count: self.count, limit: self.limit }, console)
    }
}

/// A JMESPath comparison runs once on the whole document, which is seldom what `select` is for.
fn unwrapped_test(query: &Query) -> Option<Error> {
    fn is_test(expr: &Expr) -> bool {
        match expr.kind() {
            Kind::And { operands, .. } | Kind::Or { operands, .. } => operands.iter().any(is_test),
            kind => {
                matches!(kind, Kind::Equal { .. } | Kind::Order { .. } | Kind::Not { .. } | Kind::In { .. })
            }
        }
    }
    let (root, text) = (query.program().root(), query.text()?);
    (query.program().selection() == Selection::Items && is_test(root)).then(|| {
        Error::new(Code::Suspicious, "this compares once, on the whole document")
            .with_label(root.span(), "this gives true, false or null")
            .with_help(format!(
                "to test each record, wrap it in [? ]: [?{}]",
                polyq_ir::text::shortened(text.trim())
            ))
            .with_source(text)
    })
}
