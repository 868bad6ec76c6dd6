use polyq::{Arrangement, Code, Error, Query};
use polyq_ir::{Expr, Kind, Selection};

use crate::console::Console;
use crate::exit::{Failure, Outcome};
use crate::scan::{ScanArgs, Task};

const HEADING: &str =
    "Sorting and summing up (a KEY is an expr expression on the match; also $key, $path, $file, $line)";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scan: ScanArgs,

    /// Print only how many results there are
    #[arg(long, help_heading = "Output")]
    count: bool,

    /// Sort by this key; repeat it for more. Missing values come last
    #[arg(long, value_name = "KEY[:desc]", allow_hyphen_values = true, help_heading = HEADING)]
    sort: Vec<String>,

    /// Skip this many results
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = HEADING)]
    offset: u64,

    /// Print at most this many results; without sorting, stop reading there
    #[arg(long, value_name = "N", help_heading = HEADING)]
    limit: Option<u64>,

    /// Print an object of these keys for each result
    #[arg(long, value_name = "KEY, NAME = KEY", allow_hyphen_values = true, help_heading = HEADING)]
    columns: Vec<String>,

    /// Print {KEY: value, "count": n} for each value of this key
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, help_heading = HEADING)]
    group_by: Vec<String>,

    /// Add a member to each group, or sum up all matches: average, min, max, sum, range, median,
    /// stddev, earliest, latest, checked, unchecked, empty, filled or unique
    #[arg(long, value_name = "NAME = FUNCTION(KEY)", help_heading = HEADING)]
    summary: Vec<String>,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let query = self.scan.query.query()?;
        let arrangement = self.arrangement().map_err(Failure::usage)?;
        unwrapped_test(&query).iter().for_each(|hint| console.warn(hint));
        let waits = !(self.sort.is_empty() && self.group_by.is_empty() && self.summary.is_empty());
        self.scan.run(
            &query,
            if self.count { Task::Count } else { Task::Select },
            arrangement,
            waits,
            console,
        )
    }

    fn arrangement(&self) -> polyq::Result<Arrangement> {
        let mut all =
            self.limit.into_iter().fold(Arrangement::default().offset(self.offset), Arrangement::limit);
        all = self.group_by.iter().fold(all, Arrangement::group_by);
        all = self.sort.iter().fold(all, |all, key| all.parse_sort(key));
        all = self.columns.iter().fold(all, |all, columns| all.parse_columns(columns));
        self.summary.iter().try_fold(all, |all, summary| all.parse_summary(summary))
    }
}

/// A JMESPath comparison gives a boolean and picks no records, which is seldom what `select` is for.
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
        Error::new(Code::Suspicious, "this compares on the whole document, and picks no records")
            .with_label(root.span(), "this gives true, false or null")
            .with_help(format!(
                "to test each record, wrap it in [? ]: [?{}]",
                polyq_ir::text::shortened(text.trim())
            ))
            .with_source(text)
    })
}
