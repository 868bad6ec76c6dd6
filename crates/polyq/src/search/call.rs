//! One call of a search, from its inputs through the arrangement to the caller.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_formats::Input;

use super::batch::{Collector, Record};
use super::delivery::{Delivery, Receive};
use super::place::Within;
use super::setup::{Driver, Mode};
use super::steps::{Out, deliver};
use super::{Call, Event, Found, Search};
use crate::arrange::{Arranged, Grouper, Groups, Page, Presenter, Ranking, Sorter};
use crate::{Data, Error, Result};

pub(super) enum Inputs<'i> {
    One(Input<'i>),
    #[cfg(feature = "folders")]
    Listed(&'i [crate::paths::Listed], &'i polyq_formats::ReadOptions),
    /// No input: the query runs once, on null.
    None,
    /// The groups, on their way through the rest of the arrangement.
    Results(Vec<Data>),
}

impl Search<'_> {
    pub(super) fn call<T: Send>(
        &mut self,
        call: Call,
        inputs: Inputs<'_>,
        convert: &(dyn Fn(&Found<'_>) -> Result<T> + Sync),
        receive: Receive<'_, T>,
    ) -> Result<()> {
        let arranged = &self.arranged;
        if arranged.page().is_full() {
            return Ok(());
        }
        #[cfg_attr(not(feature = "folders"), expect(unused_mut))]
        let mut driver = Driver::new(self.query, &self.run, &self.route, arranged, self.choices, call);
        let has_several_inputs = match inputs {
            #[cfg(feature = "folders")]
            Inputs::Listed(listed, _) => {
                driver.joins_inputs =
                    call == Call::Slurp && !matches!(listed, [crate::paths::Listed::Document(_)]);
                true
            }
            _ => false,
        };
        let keys = arranged.keys().iter().map(|key| &key.query);
        let mut delivery = Delivery::new(&driver, keys, &mut self.run, has_several_inputs, receive);
        let _ = arrange(
            &driver,
            arranged,
            inputs,
            Presenter::new(self.query, call == Call::Select, arranged, convert),
            &mut delivery,
            &mut self.later_warnings,
        );

        let (fatal, is_complete) = (delivery.fatal.take(), !delivery.has_failed && !delivery.is_stopped);
        let (survey, keys) = delivery.into_findings();
        if let Some(probes) = driver.lanes[0].probes.as_ref().filter(|_| is_complete) {
            self.later_warnings.extend(probes.explain(
                self.query,
                &survey,
                driver.pointer,
                &self.run.warnings(),
            ));
        }
        for ((key, lane), (warnings, survey)) in arranged.keys().iter().zip(&driver.key_lanes).zip(keys) {
            let explained = lane.probes.iter().flat_map(|probes| key.explain(probes, &survey, &warnings));
            let explained: Vec<_> = explained.collect();
            self.later_warnings
                .extend(warnings.into_iter().chain(explained).map(|warning| key.name_in(warning)));
        }
        fatal.map_or(Ok(()), Err)
    }
}

/// Groups, sorts and pages the results, as far as that is asked for.
fn arrange<'d, T: Send>(
    driver: &Driver<'d>,
    arranged: &Arranged,
    mut inputs: Inputs<'_>,
    presenter: Presenter<'_, T>,
    delivery: &mut Delivery<'_, '_, 'd, T>,
    warnings: &mut Vec<Error>,
) -> ControlFlow<()> {
    // An order or a total of some of the records would pass for that of all.
    let goes_on = |delivery: &Delivery<'_, '_, 'd, T>| {
        if delivery.has_failed && !driver.keep_going { Break(()) } else { Continue(()) }
    };
    if let Some(grouper) = Grouper::of(arranged) {
        let mut groups = Groups::default();
        feed(driver, inputs, &grouper, &mut |step| {
            delivery.take(driver, step, |part, _| {
                groups.merge(part);
                Continue(())
            })
        })?;
        goes_on(delivery)?;
        inputs = Inputs::Results(grouper.finish(groups, warnings));
    }
    let mut page = arranged.page();
    let Some(sorter) = Sorter::of(arranged, &presenter) else {
        return feed(driver, inputs, &presenter, &mut |step| {
            delivery.take(driver, step, |part, receive| {
                part.into_iter().try_for_each(|made| send(&mut page, Ok(made), receive))
            })
        });
    };
    let mut ranking = Ranking::default();
    feed(driver, inputs, &sorter, &mut |step| {
        delivery.take(driver, step, |part, _| {
            sorter.merge(&mut ranking, part);
            Continue(())
        })
    })?;
    goes_on(delivery)?;
    sorter.finish(ranking).try_for_each(|made| send(&mut page, made, &mut |event| delivery.send(event)))
}

fn send<T>(page: &mut Page, made: Result<T>, receive: Receive<'_, T>) -> ControlFlow<()> {
    if page.admits_next() {
        receive(made.map_or_else(Event::Failed, Event::Found))?;
    }
    if page.is_full() { Break(()) } else { Continue(()) }
}

fn feed<'d, C: Collector>(
    driver: &Driver<'d>,
    inputs: Inputs<'_>,
    collector: &C,
    out: Out<'_, 'd, C::Part>,
) -> ControlFlow<()> {
    let mut batch = driver.pass(collector, Mode::Documents).batch(Within::Nowhere);
    let _ = match inputs {
        Inputs::One(input) => return driver.text(input, driver.threads, collector, out),
        #[cfg(feature = "folders")]
        Inputs::Listed(listed, options) => return driver.listed(listed, options, collector, out),
        Inputs::None => batch.document(Record::computed(Data::Null)),
        Inputs::Results(results) => {
            results.into_iter().try_for_each(|data| batch.result(Record::computed(data)))
        }
    };
    deliver(batch.finish(), out)
}
