//! Runs the query on consecutive records. This is the part of the driver that any thread does.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_formats::Handle;

use super::Call;
use super::found::{Form, Found, TextValue};
use super::gathered::{self, Held, Kept};
use super::ledger::{Cost, Ledger};
use super::place::{Place, Within};
use super::route::{Stage, Wants};
use super::runs::Runs;
use super::setup::{Driver, Mode};
use super::steps::{Ends, Step};
use crate::{Code, Data, Document, Error, Node, Number, Result, Value, View};

/// The lane of the whole query. Those of its stages follow, and then that of the rest.
const WHOLE: usize = 0;

/// Makes something of the results in a batch.
pub(crate) trait Collector: Sync {
    /// What it has made of some consecutive results.
    type Part: Send;

    fn start(&self) -> Self::Part;

    /// Takes the next result. `keys` has the runs of the arrangement's queries.
    fn add(&self, part: &mut Self::Part, found: &Found<'_>, keys: &mut Runs<'_, '_>) -> Result<()>;
}

/// A value on its way through the stages.
pub(super) struct Record<'a> {
    value: TextValue<'a>,
    place: Place<'a>,
    /// Whether only the fields that are read were built.
    is_partial: bool,
    is_note: bool,
}

impl<'a> Record<'a> {
    #[inline]
    pub(super) fn new(node: Handle<'a>, within: Within<'a>, is_partial: bool) -> Self {
        let place = Place::start_of(within).narrowed_to(Some(node));
        Self { value: Value::new(node), place, is_partial, is_note: false }
    }

    #[cfg(feature = "folders")]
    pub(super) fn note(notes: &'a dyn super::place::Collection, note: usize) -> Self {
        let place = Place { note: Some(note), ..Place::start_of(Within::Notes(notes)) };
        let value = polyq_core::plumbing::MeteredRun::note_record(notes.host(), note);
        Self { value, place, is_partial: false, is_note: true }
    }

    pub(super) fn computed(data: Data) -> Self {
        Self {
            value: data.into(),
            place: Place::start_of(Within::Nowhere),
            is_partial: false,
            is_note: false,
        }
    }

    /// A whole value of this record, or something computed from it.
    fn derived(&self, value: TextValue<'a>) -> Self {
        Self { place: self.place.narrowed_to(value.as_node()), value, is_partial: false, is_note: false }
    }

    /// An item of a list in this record, which may be built in part as the record is.
    fn part(&self, item: TextValue<'a>) -> Self {
        Self { is_partial: self.is_partial, ..self.derived(item) }
    }

    fn into_found(self) -> Found<'a> {
        let form = match self {
            Self { is_note: true, .. } => Form::Note,
            Self { is_partial: true, .. } => Form::Partial(Default::default()),
            _ => Form::Whole,
        };
        Found { form, ..Found::new(self.value, self.place) }
    }
}

/// What a source hands its records to. After a `Break` it should hand over no more.
pub(super) struct Batch<'b, 'd, C: Collector> {
    driver: &'b Driver<'d>,
    collector: &'b C,
    mode: Mode,
    query: Runs<'b, 'd>,
    keys: Runs<'b, 'd>,
    part: C::Part,
    kept: Vec<Kept>,
    steps: Vec<Step<'d, C::Part>>,
    /// The records since the last that was charged.
    uncharged: u64,
    /// It starts full, so when it runs out the search's own ledger is sure to.
    ledger: Ledger,
}

impl<'b, 'd, C: Collector> Batch<'b, 'd, C> {
    pub(super) fn new(driver: &'b Driver<'d>, collector: &'b C, mode: Mode, within: Within<'b>) -> Self {
        Self {
            driver,
            collector,
            mode,
            query: Runs::start(&driver.lanes, within),
            keys: Runs::start(&driver.key_lanes, within),
            part: collector.start(),
            kept: Vec::new(),
            steps: Vec::new(),
            uncharged: 0,
            ledger: Ledger::new(driver.limits),
        }
    }

    /// Takes one value at the top of an input.
    #[inline(always)]
    pub(super) fn document(&mut self, document: Record<'_>) -> ControlFlow<()> {
        let is_one_record = |node: Handle<'_>| matches!(node.view(), View::Object) && !node.is_kdl_document();
        if self.mode == Mode::Records
            && self.driver.pointer.is_none()
            && document.value.as_node().is_some_and(is_one_record)
        {
            return self.lone_record(document);
        }
        self.any_document(document)
    }

    /// Takes a document that is one record.
    #[inline(always)]
    fn lone_record(&mut self, document: Record<'_>) -> ControlFlow<()> {
        self.query.survey(WHOLE).into_iter().for_each(|(_, survey)| survey.has_documents = true);
        self.record(document)
    }

    #[inline(never)]
    fn any_document(&mut self, document: Record<'_>) -> ControlFlow<()> {
        let target = match self.driver.pointer {
            None => document,
            Some(pointer) => match follow(pointer, &document.value) {
                Ok(value) => document.derived(value),
                Err(error) => return self.settle(Err(error), document.place),
            },
        };
        let (route, has_pointer) = (self.driver.route, self.driver.pointer.is_some());
        let takes_records = route.takes_records || self.driver.call == Call::Slurp;
        match (self.mode, target.value.view()) {
            (Mode::Documents, _) => self.whole(target),
            (Mode::Rows, _) => {
                if let Some((_, survey)) = self.query.survey(WHOLE) {
                    survey.may_have_pages |=
                        target.value.items().next().is_some_and(|item| item.view() == View::Object);
                }
                self.record(target)
            }
            (_, View::List) => target.value.items().try_for_each(|item| self.record(target.derived(item))),
            (_, View::Object) if has_pointer && (takes_records || route.input == Wants::List) => {
                target.value.members().try_for_each(|(_, member)| self.record(target.derived(member)))
            }
            // The records of KDL are its nodes.
            _ if takes_records
                && let Some(root) = target.value.as_node().filter(|root| root.is_kdl_document()) =>
            {
                root.records().try_for_each(|node| self.record(target.derived(Value::new(node))))
            }
            _ => self.lone_record(target),
        }
    }

    /// Takes one record of the list that the query runs on.
    #[inline(always)]
    pub(super) fn record(&mut self, record: Record<'_>) -> ControlFlow<()> {
        if self.query.survey(WHOLE).is_some() {
            self.survey(&record, true);
        }
        let place = record.place;
        let outcome = self.stage(0, record);
        self.settle(outcome, place)
    }

    /// Takes a value that is a result as it is.
    pub(super) fn result(&mut self, record: Record<'_>) -> ControlFlow<()> {
        let place = record.place;
        let outcome = self.emit(&record.into_found());
        self.settle(outcome, place)
    }

    /// Takes the place of a record that could not be read, or a warning about one that could.
    pub(super) fn problem(&mut self, problem: Error, within: Within<'_>) -> ControlFlow<()> {
        if problem.is_warning() {
            self.push(Step::Warned(problem));
            return Continue(());
        }
        self.fail(problem, self.driver.failure_ends(within))
    }

    /// Runs the part of the query that needs all the values that came out of the stages.
    pub(super) fn finish_gathered(&mut self, kept: &[Kept], within: Within<'_>) -> ControlFlow<()> {
        let list = Value::new(Held::List(kept));
        let value = match self.driver.rest_lane {
            Some(lane) => self.query.run(lane).eval(&list, None, Vec::new()),
            None => Ok(list),
        };
        let outcome = value.and_then(|value| {
            self.note_result(!kept.is_empty() && is_something(&value));
            self.driver
                .call
                .results(value)
                .try_for_each(|value| self.emit(&gathered::result(&value, Place::start_of(within))))
        });
        self.settle(outcome, Place::start_of(within))
    }

    /// Takes the end of a document whose items came as records.
    pub(super) fn end_document(&mut self) -> ControlFlow<()> {
        if self.mode == Mode::Documents && self.driver.gathers() {
            self.push(Step::EndOfDocument);
        }
        Continue(())
    }

    pub(super) fn finish(mut self) -> Vec<Step<'d, C::Part>> {
        // The findings go first, since a caller who has enough results takes no further step.
        self.steps.insert(0, Step::Findings(self.query.finish(), self.keys.finish()));
        self.steps.extend([
            Step::Made(self.part),
            Step::Kept(self.kept),
            Step::Charged(Cost { records: self.uncharged, overrun: 0 }, None),
        ]);
        self.steps
    }

    /// Runs the whole query on a document, as if the list that it starts with were read item by item.
    fn whole(&mut self, document: Record<'_>) -> ControlFlow<()> {
        let list =
            list_at(&self.driver.route.prefix, &document.value).filter(|_| !self.driver.stages.is_empty());
        // One evaluation is faster than gathering, but only the stages can tell which item fails.
        let value = (list.is_none() || self.driver.gathers())
            .then(|| self.query.run(WHOLE).eval(&document.value, document.place.note, Vec::new()));
        let value = match (value, list) {
            (Some(Ok(value)), _) => value,
            (Some(Err(error)), None) => return self.settle(Err(error), document.place),
            (_, list) => {
                self.query.take_overrun();
                list.iter().flat_map(Value::items).try_for_each(|item| self.record(document.part(item)))?;
                return self.end_document();
            }
        };
        self.note_result(is_something(&value));
        self.survey(&document, false);
        let outcome = self
            .driver
            .call
            .results(value)
            .try_for_each(|value| self.emit(&Found::new(value, document.place)));
        self.settle(outcome, document.place)
    }

    /// Sends `record` through the stages from `index` on.
    #[inline(always)]
    fn stage(&mut self, index: usize, record: Record<'_>) -> Result<()> {
        let (lane, note) = (index + 1, record.place.note);
        match self.driver.stages.get(index) {
            Some(Stage::Test(_)) if !self.query.test(lane, &record.value, note)? => Ok(()),
            stage => self.past_test(stage, lane, record),
        }
    }

    #[inline(never)]
    fn past_test(&mut self, stage: Option<&Stage>, lane: usize, record: Record<'_>) -> Result<()> {
        let note = record.place.note;
        match (stage, record.value.as_node()) {
            (None, _) if self.driver.gathers() => {
                self.kept.push(Kept::of(&record.into_found()));
                Ok(())
            }
            (None, _) => {
                self.note_result(self.driver.route.input == Wants::EachRecord || is_something(&record.value));
                self.emit(&record.into_found())
            }
            (Some(Stage::Test(_)), Some(node)) if record.is_partial && !self.driver.builds_all_it_reads => {
                let whole = node.detached();
                self.stage(lane, Record::new(whole.root(), record.place.within, false))
            }
            (Some(Stage::DropNull), _) if record.value.is_null() => Ok(()),
            (Some(Stage::Flatten), _) if record.value.view() == View::List => {
                record.value.items().try_for_each(|item| self.stage(lane, record.part(item)))
            }
            (Some(Stage::Test(_) | Stage::DropNull | Stage::Flatten), _) => self.stage(lane, record),
            (Some(Stage::Map(_)), _) => match self.query.run(lane).eval(&record.value, note, Vec::new())? {
                value if value.is_null() => Ok(()),
                value => self.stage(lane, record.derived(value)),
            },
            (Some(Stage::Elements(_)), node) => {
                let data = node.is_none().then(|| record.value.to_data());
                let list =
                    node.map_or_else(|| Data::list(data.clone()).into(), |node| Value::new(node.alone()));
                self.query.run(lane).eval(&list, note, Vec::new())?.items().try_for_each(|element| {
                    let is_note = record.is_note && is_same_object(data.as_ref(), &element.to_data());
                    self.stage(lane, Record { is_note, ..record.derived(element) })
                })
            }
        }
    }

    fn emit(&mut self, found: &Found<'_>) -> Result<()> {
        self.collector.add(&mut self.part, found, &mut self.keys)
    }

    fn note_result(&mut self, is_something: bool) {
        self.query.survey(WHOLE).into_iter().for_each(|(_, survey)| survey.has_result |= is_something);
    }

    /// While nothing has matched, notes which of the query's fields the records have.
    #[inline(never)]
    fn survey(&mut self, record: &Record<'_>, is_item: bool) {
        let Some((probes, survey)) = self.query.survey(WHOLE) else { return };
        if !survey.has_more_to_learn() {
            return;
        }
        let whole = std::cell::LazyCell::new(|| {
            record.value.as_node().filter(|_| record.is_partial).map(Handle::detached)
        });
        let whole = || whole.as_ref().map_or_else(|| record.value.clone(), |whole| Value::new(whole.root()));
        let has_fields = self.driver.builds_all_it_reads && self.driver.rest_lane.is_none();
        let value = if has_fields { record.value.clone() } else { whole() };
        survey.has_documents |= !is_item;
        let outline = |outline: &mut crate::unmatched::Outline| outline.add(whole());
        if is_item && self.driver.route.input != Wants::EachRecord {
            survey.look_at_item(probes, &self.driver.route.prefix, &value, outline);
        } else {
            survey.look_at(probes, &value, outline);
        }
    }

    /// Ends a record: reports its failure, and charges what it cost.
    #[inline(always)]
    fn settle(&mut self, outcome: Result<()>, place: Place<'_>) -> ControlFlow<()> {
        self.uncharged += 1;
        let overrun = self.query.take_overrun().saturating_add(self.keys.take_overrun());
        if outcome.is_ok() && overrun == 0 {
            return Continue(());
        }
        self.report(outcome, overrun, place)
    }

    #[cold]
    fn report(&mut self, outcome: Result<()>, overrun: u64, place: Place<'_>) -> ControlFlow<()> {
        if let Err(error) = outcome {
            // A query that runs away on one record would do so on the next.
            let runs_away = error.code() == Code::LimitExceeded;
            self.fail(
                place.blame(error),
                if runs_away { Ends::Search } else { self.driver.failure_ends(place.within) },
            )?;
        }
        let cost = Cost { records: std::mem::take(&mut self.uncharged), overrun };
        self.push(Step::Charged(cost, Some(place.blame(super::ledger::overdrawn()))));
        if self.ledger.pays(cost) { Continue(()) } else { Break(()) }
    }

    fn fail(&mut self, error: Error, ends: Ends) -> ControlFlow<()> {
        self.push(Step::Failed(error, ends));
        if ends == Ends::Record { Continue(()) } else { Break(()) }
    }

    /// Puts `step` after the results so far.
    fn push(&mut self, step: Step<'d, C::Part>) {
        let made = std::mem::replace(&mut self.part, self.collector.start());
        self.steps.extend([Step::Made(made), Step::Kept(std::mem::take(&mut self.kept)), step]);
    }
}

impl Call {
    /// To `select`, a list stands for its items and null for nothing.
    fn results<'a, N: Node<'a>>(self, value: Value<'a, N>) -> impl Iterator<Item = Value<'a, N>> {
        let is_spread = self == Self::Select && matches!(value.view(), View::List | View::Null);
        is_spread.then(|| value.items()).into_iter().flatten().chain((!is_spread).then_some(value))
    }
}

fn follow<'a>(pointer: &crate::Pointer, document: &TextValue<'a>) -> Result<TextValue<'a>> {
    match document.as_node() {
        Some(root) => pointer.find(root).map(Value::new),
        None => pointer.find(&document.to_data()).map(|data| data.clone().into()),
    }
}

fn list_at<'a>(keys: &[String], document: &TextValue<'a>) -> Option<TextValue<'a>> {
    let value = keys.iter().try_fold(document.clone(), |value, key| value.get(key))?;
    (value.view() == View::List).then_some(value)
}

/// Whether a value says that something was found. Null, false, zero, `""` and `[]` do not, and nor do
/// `[[], []]` and `{"n": 0}` if the query built them.
fn is_something<'a, N: Node<'a>>(value: &Value<'a, N>) -> bool {
    let mut parts = value.items().chain(value.members().map(|(_, member)| member));
    match value.view() {
        View::Null | View::Bool(false) | View::String("") => false,
        View::Number(number) => number != Number::from(0),
        View::List | View::Object if value.as_node().is_none() => parts.any(|part| is_something(&part)),
        View::List => parts.next().is_some(),
        _ => true,
    }
}

fn is_same_object(left: Option<&Data>, right: &Data) -> bool {
    matches!((left, right), (Some(Data::Object(left)), Data::Object(right)) if std::sync::Arc::ptr_eq(left, right))
}
