use crate::console::Console;
use crate::exit::Outcome;
use crate::scan::{ScanArgs, Task};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scan: ScanArgs,

    /// Run once, on the list of all the records
    #[arg(short, long, help_heading = "Input")]
    slurp: bool,

    /// Read no input, and run once on null
    #[arg(short, long, conflicts_with = "slurp", help_heading = "Input")]
    null_input: bool,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let task = match (self.null_input, self.slurp) {
            (true, _) => Task::EvalNull,
            (_, true) => Task::EvalSlurped,
            _ => Task::Eval,
        };
        self.scan.run(&self.scan.query.query()?, task, polyq::Arrangement::default(), false, console)
    }
}
