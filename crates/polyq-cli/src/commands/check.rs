use crate::console::Console;
use crate::exit::{Exit, Outcome};
use crate::query_args::QueryArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    query: QueryArgs,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        self.query.query_alone()?.hints().iter().for_each(|hint| console.report(hint));
        Ok(Exit::Done)
    }
}
