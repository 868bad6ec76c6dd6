//! The two forms of a result: a row of a table, and an entry of the JSON envelope.

use std::collections::HashSet;

use polyq_notes::Notes;

use super::description::Description;
use super::passes::{Owned, Row};
use super::plan::{Key, Plan};
use crate::{Data, Host};

/// A [`Row`] has the values of the plan's columns, and then those of its details.
pub(super) struct Layout<'a> {
    description: &'a Description,
    plan: &'a Plan,
    cells: Vec<(String, Cell)>,
}

enum Cell {
    Path,
    Field(String),
    /// The value at this index.
    Value(usize),
}

impl<'a> Layout<'a> {
    /// A base names its columns. An mdbase query shows the path, every field that one of `rows` has,
    /// its formulas, and the body if it asks for that.
    pub(super) fn new<'r>(
        description: &'a Description,
        plan: &'a Plan,
        rows: impl Iterator<Item = &'r Row>,
    ) -> Self {
        let mut named = Vec::new();
        if !description.is_base() {
            named.push(("path".to_owned(), Cell::Path));
            let fields = rows.filter_map(|row| detail(plan, row, "frontmatter")).flat_map(Owned::members);
            let mut seen = HashSet::new();
            let fields = fields.map(|(name, _)| name.to_string()).filter(|name| seen.insert(name.clone()));
            named.extend(fields.map(|name| (name.clone(), Cell::Field(name))));
        }
        let keys = plan.columns.iter().chain(&plan.details).enumerate();
        let shown = keys.filter(|(index, key)| *index < plan.columns.len() || key.name == "body");
        named.extend(shown.map(|(index, key)| (key.name.clone(), Cell::Value(index))));

        let mut taken = HashSet::new();
        let with_heading = |(name, cell): (String, Cell)| {
            let numbered = (2..).map(|number| format!("{} {number}", description.heading(&name)));
            let mut headings = std::iter::once(description.heading(&name).to_owned()).chain(numbered);
            (headings.find(|heading| taken.insert(heading.clone())).unwrap_or_default(), cell)
        };
        Self { description, plan, cells: named.into_iter().map(with_heading).collect() }
    }

    pub(super) fn headings(&self) -> Vec<String> {
        self.cells.iter().map(|(heading, _)| heading.clone()).collect()
    }

    /// The row, and the entry.
    pub(super) fn present(&self, collection: &Notes, row: &Row) -> (Data, Data) {
        let path = Data::String(collection.path(row.note));
        let front_matter = detail(self.plan, row, "frontmatter");
        let cell = |cell: &Cell| match cell {
            Cell::Path => path.clone(),
            Cell::Field(name) => front_matter
                .and_then(|fields| fields.get(name))
                .map(|field| field.to_data())
                .unwrap_or_default(),
            Cell::Value(index) => row.values[*index].to_data(),
        };
        let columns = Data::object(self.cells.iter().map(|(heading, what)| (heading.as_str(), cell(what))));

        let (in_columns, in_details) = row.values.split_at(self.plan.columns.len());
        let mut entry = vec![("path", path.clone())];
        entry.extend(named(&self.plan.details, in_details, "").filter(|(name, _)| !name.contains('.')));
        entry.push(("formulas", Data::object(named(&self.plan.columns, in_columns, "formula."))));
        entry.push(("file", Data::object(named(&self.plan.details, in_details, "file."))));
        entry.extend(self.description.is_base().then(|| ("columns", columns.clone())));
        (columns, Data::object(entry))
    }
}

fn detail<'r>(plan: &Plan, row: &'r Row, name: &str) -> Option<&'r Owned> {
    row.values.get(plan.columns.len() + plan.details.iter().position(|key| key.name == name)?)
}

/// The values of the keys whose names start with `prefix`, each with the rest of its name.
fn named<'k>(keys: &'k [Key], values: &[Owned], prefix: &str) -> impl Iterator<Item = (&'k str, Data)> {
    keys.iter()
        .zip(values)
        .filter_map(move |(key, value)| Some((key.name.strip_prefix(prefix)?, value.to_data())))
}
