//! What a saved query found.

use crate::{Data, Error};

/// The results of a [`SavedQuery`](crate::SavedQuery).
#[derive(Clone, Debug)]
pub struct ViewResults {
    pub(super) groups: Vec<ViewGroup>,
    pub(super) headings: Vec<String>,
    /// The heading of the property that the groups differ in.
    pub(super) grouped_by: Option<String>,
    /// Those of all groups together.
    pub(super) summaries: Vec<SummaryValue>,
    pub(super) total: usize,
    pub(super) offset: usize,
    pub(super) limit: Option<usize>,
    pub(super) problems: Vec<Error>,
}

/// The rows that have one value of the property that a [`SavedQuery`](crate::SavedQuery) groups by.
#[derive(Clone, Debug)]
pub struct ViewGroup {
    pub(super) key: Data,
    pub(super) rows: Vec<Data>,
    /// For each row, its entry in the envelope.
    pub(super) results: Vec<Data>,
    pub(super) summaries: Vec<SummaryValue>,
}

#[derive(Clone, Debug)]
pub(super) struct SummaryValue {
    pub(super) property: String,
    /// Such as `Average of Price`.
    pub(super) label: String,
    pub(super) value: Data,
}

impl ViewResults {
    /// An object for each result, whose keys are the headings of the columns.
    pub fn rows(&self) -> Vec<Data> {
        self.groups.iter().flat_map(|group| &group.rows).cloned().collect()
    }

    /// The headings of the columns, also if there are no rows.
    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    /// The heading of the property that the rows are grouped by, and the groups. `None` without `groupBy`.
    pub fn groups(&self) -> Option<(&str, &[ViewGroup])> {
        Some((self.grouped_by.as_deref()?, &self.groups))
    }

    /// The summaries of all groups together, each with a label such as `Average of Price`.
    pub fn summaries(&self) -> impl Iterator<Item = (&str, &Data)> {
        labelled(&self.summaries)
    }

    /// How many notes match, before `offset` and `limit`.
    pub fn total(&self) -> usize {
        self.total
    }

    /// The warnings, and an error for each note that could not be read.
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    /// The envelope of mdbase's section 10.6: `results` and `meta`, and `groups` and `summaries` if the
    /// query has those.
    pub fn to_data(&self) -> Data {
        let results: Vec<_> = self.groups.iter().flat_map(|group| &group.results).cloned().collect();
        let meta = Data::object([
            ("total_count", self.total.into()),
            ("limit", self.limit.map_or(Data::Null, Data::from)),
            ("offset", self.offset.into()),
            ("has_more", (self.offset.saturating_add(results.len()) < self.total).into()),
        ]);
        let mut members = vec![("results", Data::list(results)), ("meta", meta)];
        members.extend(
            self.groups().map(|(_, groups)| ("groups", Data::list(groups.iter().map(ViewGroup::to_data)))),
        );
        members.extend(by_property(&self.summaries));
        Data::object(members)
    }
}

impl ViewGroup {
    /// The value that its rows share.
    pub fn key(&self) -> &Data {
        &self.key
    }

    /// As [`ViewResults::rows`].
    pub fn rows(&self) -> &[Data] {
        &self.rows
    }

    /// As [`ViewResults::summaries`], of this group.
    pub fn summaries(&self) -> impl Iterator<Item = (&str, &Data)> {
        labelled(&self.summaries)
    }

    fn to_data(&self) -> Data {
        let members = [("key", self.key.clone()), ("results", Data::list(self.results.iter().cloned()))];
        Data::object(members.into_iter().chain(by_property(&self.summaries)))
    }
}

fn labelled(summaries: &[SummaryValue]) -> impl Iterator<Item = (&str, &Data)> {
    summaries.iter().map(|summary| (summary.label.as_str(), &summary.value))
}

/// The envelope's `summaries` member, if there are any.
fn by_property(summaries: &[SummaryValue]) -> Option<(&'static str, Data)> {
    let members = summaries.iter().map(|summary| (summary.property.as_str(), summary.value.clone()));
    (!summaries.is_empty()).then(|| ("summaries", Data::object(members)))
}
