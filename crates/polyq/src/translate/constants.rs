//! Computes the constant parts of a query for a translation, with the evaluator that runs it.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use polyq_core::{Plan, Settings, Sources};
use polyq_ir::{Data, Expr, Program};
use polyq_translate::{Constant, Constants, Moment, Reason};

/// The most bytes of results that one translation may compute. Each evaluation has the query's own
/// limits, but a query can hold very many constants.
const MAX_BYTES: usize = 16 << 20;

/// What an evaluation counts for besides its result.
const BYTES_PER_EVALUATION: usize = 64;

/// The constants of one translation.
pub(crate) struct Evaluation(Mutex<State>);

struct State {
    settings: Settings,
    /// The settings of each side that was used so far, with its clock stopped at the first reading.
    stopped: HashMap<Option<usize>, Settings>,
    bytes_left: usize,
}

impl Evaluation {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self(Mutex::new(State { settings: settings.clone(), stopped: HashMap::new(), bytes_left: MAX_BYTES }))
    }
}

impl Constants for Evaluation {
    fn evaluate(&self, expr: &Expr, side: Option<usize>) -> Result<Constant, Reason> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.spend(BYTES_PER_EVALUATION)?;
        let settings = state.settings_of(side)?;
        let zone = settings.zone();
        let plan = Plan::new(&Program::filter(expr.clone()), settings, Sources::default())
            .map_err(|error| Reason::new(error.message().to_owned()))?;
        let Some((value, is_date)) = plan.constant() else { return Err(state.why_not(&plan)) };
        state.spend(value.to_string().len())?;
        match value.as_str().filter(|_| is_date) {
            Some(printed) => Moment::new(printed, &zone)
                .map(Constant::Moment)
                .ok_or(Reason::new("this date is too far in the past to translate")),
            None => Ok(Constant::Plain(value)),
        }
    }
}

impl State {
    fn spend(&mut self, bytes: usize) -> Result<(), Reason> {
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        (self.bytes_left > 0)
            .then_some(())
            .ok_or(Reason::new("the query's constants are too large to compute"))
    }

    fn settings_of(&mut self, side: Option<usize>) -> Result<Settings, Reason> {
        if let Some(settings) = self.stopped.get(&side) {
            return Ok(settings.clone());
        }
        let own = side.map_or_else(|| Some(self.settings.clone()), |side| self.settings.isolated(side));
        let mut settings = own.ok_or(Reason::new("the clock and the zone of this part are not known"))?;
        if let Ok(now) = SystemTime::try_from(settings.now()) {
            settings.set_now(now);
        }
        self.stopped.insert(side, settings.clone());
        Ok(settings)
    }

    /// Why `plan` has no constant value.
    fn why_not(&mut self, plan: &Plan) -> Reason {
        let mut run = plan.run();
        let (bytes, problem) = match run.eval(&Data::Null) {
            Ok(value) => (value.to_string().len(), run.warnings().into_iter().next()),
            Err(error) if error.code() == crate::Code::LimitExceeded => (MAX_BYTES, Some(error)),
            Err(error) => (0, Some(error)),
        };
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        match problem {
            Some(problem) => Reason::new(problem.message().to_owned()),
            None => Reason::new("a duration, or a list of dates, does not translate"),
        }
    }
}
