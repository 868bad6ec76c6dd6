//! Runs a saved query: one search filters and sorts, a second fills in the rows of the page, and a
//! third gathers the values to sum up.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use polyq_notes::Notes;
use polyq_notes::internal::{Folder, slashed};

use super::compile::Compiler;
use super::description::Description;
use super::passes::{Owned, Passes, Row};
use super::plan::{Function, Key, Plan};
use super::results::{SummaryValue, ViewGroup, ViewResults};
use super::rows::Layout;
use super::source::YamlText;
use super::types;
use crate::arrange::fingerprint;
use crate::paths::Listed;
use crate::{Code, Data, Error, Options, Paths, Query, Result, Summary};

/// `own_file` is what `this` is, unless `paths` says.
pub(super) fn run(
    description: &Description,
    yaml: &YamlText,
    paths: &Paths,
    own_file: Option<&Path>,
    options: &Options,
) -> Result<ViewResults> {
    let (paths, root) = paths.as_one_collection();
    let open_options = paths.open_options(Some(description.dialect), options);
    let folder = Folder::open(&root, &open_options)?;
    let options = match folder.timezone().filter(|_| !options.settings.has_timezone()) {
        Some(zone) => options.clone().timezone(zone).map_err(|error| error.in_file("mdbase.yaml"))?,
        None => options.clone(),
    };
    let locate = |problem| yaml.locate(problem);
    let mut compiler = Compiler::new(description, yaml, &options, folder.type_keys())?;
    let plan = Plan::new(description, &mut compiler, &options).map_err(locate)?;

    let (mut passes, notes) = gather(paths.list_with(open_options, true)?);
    let own_note = || passes.collection.position(&slashed(&folder.locate(own_file?).ok()?));
    passes.this = passes.this.or_else(own_note);

    let mut warnings = [&description.warnings[..], &compiler.hints].concat();
    if !description.is_base() {
        warnings.extend(types::warnings(description, &compiler.fields, &folder.type_definitions()));
    }
    warnings.extend(compiler.uses_this.filter(|_| passes.this.is_none()).map(|span| {
        let warning =
            Error::new(Code::Suspicious, "`this` is null, since the query is no file of the collection");
        warning.with_label(span, "used here").with_help("`--this` names the note that it stands for")
    }));
    passes.problems.splice(..0, warnings.into_iter().map(locate));

    let name_file = |problem: Error| if problem.span().is_some() { yaml.locate(problem) } else { problem };
    let mut results =
        Execution { description, plan: &plan, passes: &mut passes }.results(&notes).map_err(name_file)?;
    // Each search reports the notes that it cannot read.
    let mut seen = HashSet::new();
    let problems = passes.problems.into_iter().map(name_file);
    results.problems = problems.filter(|problem| seen.insert(problem.to_string())).collect();
    Ok(results)
}

/// The collection of a listing that has one root, and the notes to search in it.
fn gather(listing: Vec<Listed>) -> (Passes, Vec<usize>) {
    let collection = Arc::new(Notes::from_texts([("", ""); 0]));
    let (mut passes, mut notes) = (Passes { collection, this: None, problems: Vec::new() }, Vec::new());
    for listed in listing {
        match listed {
            Listed::Notes { collection, members, this } => {
                (passes.collection, notes, passes.this) = (collection, members, this)
            }
            Listed::Problem(problem) => passes.problems.push(problem),
            Listed::Document(path) => {
                let name = path.as_deref().unwrap_or(Path::new("-")).to_string_lossy();
                let error = Error::new(Code::Io, "this is neither a folder nor a note").in_file(name);
                passes.problems.push(error.with_help("a saved query runs on a folder of notes"));
            }
        }
    }
    (passes, notes)
}

struct Execution<'a> {
    description: &'a Description,
    plan: &'a Plan,
    passes: &'a mut Passes,
}

impl Execution<'_> {
    fn results(&mut self, notes: &[usize]) -> Result<ViewResults> {
        let Self { description, plan, .. } = *self;
        let matches = self.passes.search(&plan.filter, notes, &plan.sort, &[], true)?;
        let matches: Vec<_> = matches.iter().map(|row| row.note).collect();
        for (scope, (test, message)) in
            plan.scopes.iter().zip(&description.scopes).filter(|_| matches.is_empty())
        {
            if self.passes.search(scope, notes, &[], &[], false)?.is_empty() {
                self.passes
                    .problems
                    .push(Error::new(Code::Suspicious, message).with_label(test.span, "check its spelling"));
            }
        }
        let (offset, limit) = (description.offset, description.limit);
        let page: Vec<_> = matches.iter().copied().skip(offset).take(limit.unwrap_or(usize::MAX)).collect();

        let shown = self.grouped(&page, plan.columns.iter().chain(&plan.details), false)?;
        // Obsidian sums up the rows that it shows, and mdbase all that match.
        let scope = if plan.summaries.is_empty() {
            &[]
        } else if description.is_base() {
            &page[..]
        } else {
            &matches
        };
        let summed = self.grouped(scope, plan.summaries.iter().map(|(key, _)| key), true)?;
        let summaries =
            self.summaries(&summed.iter().flat_map(|group| &group.rows).collect::<Vec<_>>(), true)?;
        let summed: HashMap<_, _> = summed.iter().map(|group| (&group.identity, &group.rows)).collect();

        let layout = Layout::new(description, plan, shown.iter().flat_map(|group| &group.rows));
        let mut groups = Vec::new();
        for Group { key, identity, rows } in &shown {
            let in_group = summed.get(identity).filter(|_| plan.group.is_some());
            let summaries =
                in_group.map(|rows| self.summaries(&rows.iter().collect::<Vec<_>>(), false)).transpose()?;
            let collection = &self.passes.collection;
            let (printed, results): (Vec<_>, _) =
                rows.iter().map(|row| layout.present(collection, row)).unzip();
            let losses = rows
                .iter()
                .zip(&printed)
                .flat_map(|(row, data)| collection.printing_warnings(row.note, data));
            self.passes.problems.extend(losses);
            groups.push(ViewGroup {
                key: key.clone(),
                rows: printed,
                results,
                summaries: summaries.unwrap_or_default(),
            });
        }
        let grouped_by = plan.group.as_ref().map(|(key, _)| description.heading(&key.name).to_owned());
        Ok(ViewResults {
            groups,
            headings: layout.headings(),
            grouped_by,
            summaries,
            total: matches.len(),
            offset,
            limit,
            problems: Vec::new(),
        })
    }

    /// The values of `keys` for `notes`, by group. Without `groupBy`, they are one group whose key is null.
    fn grouped<'k>(
        &mut self,
        notes: &[usize],
        keys: impl Iterator<Item = &'k Key>,
        explains: bool,
    ) -> Result<Vec<Group>> {
        if notes.is_empty() {
            return Ok(Vec::new());
        }
        let (group, mut keys) = (self.plan.group.as_slice(), keys.collect::<Vec<_>>());
        keys.extend(group.iter().map(|(key, _)| key));
        let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::new());
        // Keys that differ may sort alike, so the rows of a group need not come one after another.
        for mut row in self.passes.search(&self.plan.everything, notes, group, &keys, explains)? {
            let (mut key, mut identity) = (Data::Null, Vec::new());
            if let Some((property, _)) = group.first()
                && let Some(value) = row.values.pop()
            {
                fingerprint(&value, &mut self.passes.run(property), &mut identity);
                key = value.to_data();
            }
            let place = *places.entry(identity.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push(Group { key, identity, rows: Vec::new() });
            }
            groups[place].rows.push(row);
        }
        Ok(groups)
    }

    /// Each row has a value for each summary. `warns` is false for a group, whose values the whole has too.
    fn summaries(&mut self, rows: &[&Row], warns: bool) -> Result<Vec<SummaryValue>> {
        let mut summaries = Vec::new();
        for (index, ((key, function), written)) in
            self.plan.summaries.iter().zip(&self.description.summaries).enumerate()
        {
            let values: Vec<_> = rows.iter().map(|row| row.values[index].clone()).collect();
            let (value, warnings) = match function {
                Function::BuiltIn(summary) => {
                    let (value, warning) = self.built_in(*summary, key, &values)?;
                    let place = |warning: Error| warning.with_label(written.function.span, "this summary");
                    (value, warning.map(place).into_iter().collect())
                }
                Function::Formula(formula) => {
                    let mut run = formula.run().in_shared_notes(&*self.passes.collection, self.passes.this);
                    let record = run.object([("values".into(), values.into_iter().collect())])?;
                    (run.eval_value(&record)?.to_data(), run.warnings())
                }
            };
            self.passes.problems.extend(warnings.into_iter().filter(|_| warns));
            let label = format!("{} of {}", written.function.text, self.description.heading(&key.name));
            summaries.push(SummaryValue { property: key.name.clone(), label, value });
        }
        Ok(summaries)
    }

    /// A base shows a summary that is a length of time as it shows any duration.
    fn built_in(&self, summary: Summary, key: &Key, values: &[Owned]) -> Result<(Data, Option<Error>)> {
        let mut run = self.passes.run(key);
        let (value, warning) = summary.of(values, &mut run);
        let is_duration = match summary {
            Summary::Range => {
                values.iter().any(|value| value.duration_millis().is_some() || run.instant(value).is_some())
            }
            Summary::Sum | Summary::Average | Summary::Median | Summary::Stddev => {
                values.iter().any(|value| value.duration_millis().is_some())
            }
            _ => false,
        };
        if !is_duration || !self.description.is_base() {
            return Ok((value, warning));
        }
        let in_words = Query::parse(self.description.dialect, "duration('1s') * (length / 1000)")?;
        Ok((in_words.eval(&Data::object([("length", value)]))?.to_data(), warning))
    }
}

/// The rows that share a value of the property that is grouped by.
struct Group {
    /// As the first of them has it.
    key: Data,
    identity: Vec<u8>,
    rows: Vec<Row>,
}
