//! Makes what the caller gets of a result: its columns, its pick, or itself.

use polyq_ir::Selection;

use super::Arranged;
use crate::search::{Collector, Found, Runs, TextValue};
use crate::{Query, Result, Run};

pub(crate) struct Presenter<'p, T> {
    query: &'p Query,
    /// Whether results are whole records, which a schema must cut down. A computed value was made of cut ones.
    cuts_results: bool,
    arranged: &'p Arranged,
    convert: &'p (dyn Fn(&Found<'_>) -> Result<T> + Sync),
}

impl<'p, T> Presenter<'p, T> {
    pub(crate) fn new(
        query: &'p Query,
        selects: bool,
        arranged: &'p Arranged,
        convert: &'p (dyn Fn(&Found<'_>) -> Result<T> + Sync),
    ) -> Self {
        let gives_records = selects && query.program().selection() == Selection::Records;
        Self {
            query,
            cuts_results: gives_records && query.options().settings.visible.is_some(),
            arranged,
            convert,
        }
    }

    pub(super) fn present(&self, found: &Found<'_>, runs: &mut Runs<'_, '_>) -> Result<T> {
        let Arranged { keys, columns, pick, groups, summaries, .. } = self.arranged;
        let mut warnings = Vec::new();
        let value: TextValue<'_> = if !columns.is_empty() {
            let mut members = Vec::with_capacity(columns.len());
            for (name, key) in columns {
                let value = keys[*key].of(found, runs)?;
                members.push((name.clone(), Run::detach(&value)));
                warnings.extend(Found::in_place_of(found, value, Vec::new()).warnings());
            }
            keys[0].run(runs).object(members)?
        } else if pick.is_some() {
            if found.note_path().is_some() { found.value() } else { found.fields_read().clone() }
        } else if self.cuts_results && groups.is_empty() && summaries.is_empty() {
            let visible = self.query.run().visible_part(found.record())?;
            return (self.convert)(&Found::in_place_of(found, visible, warnings).with_form_of(found));
        } else {
            return (self.convert)(found);
        };
        let value = pick.map_or(Ok(value.clone()), |pick| keys[pick].on(&value, found, runs))?;
        (self.convert)(&Found::in_place_of(found, value, warnings))
    }
}

impl<T: Send> Collector for Presenter<'_, T> {
    type Part = Vec<T>;

    fn start(&self) -> Vec<T> {
        Vec::new()
    }

    fn add(&self, part: &mut Vec<T>, found: &Found<'_>, keys: &mut Runs<'_, '_>) -> Result<()> {
        self.present(found, keys).map(|made| part.push(made))
    }
}
