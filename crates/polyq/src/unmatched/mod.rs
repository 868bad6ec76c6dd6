//! Says why a query found nothing.
//!
//! The query's [`Probes`] are the fields that it reads. Until something matches, a [`Survey`] notes
//! which of them the records have and with which types, so "no record has it" is true of all the
//! records. A probe that was satisfied costs nothing from then on. Only what is suggested in its
//! place comes from a sample: the [`Outline`] of the first records that lack it.

mod explain;
mod outline;
mod probes;
#[cfg(feature = "formats")]
mod prose;
mod survey;
mod types;

pub(crate) use self::outline::Outline;
pub(crate) use self::probes::Probes;
#[cfg(feature = "formats")]
pub(crate) use self::prose::refuse_unless_read;
pub(crate) use self::survey::Survey;
use crate::{Document, Error, Node, Query, Value, View};

impl Query {
    /// The likely causes if the query selects nothing in `document`: a field that no record has, a
    /// comparison of types that never meet, or records that lie deeper. It is empty if the query
    /// fits the records, and they only happen not to match.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let tasks = serde_json::json!([{"status": "open"}, {"status": "done"}]);
    /// let causes = Query::parse(Dialect::Expr, "stauts == 'open'")?.why_empty(&tasks);
    /// assert_eq!(causes[0].message(), "no record has the field `stauts`");
    /// assert_eq!(causes[0].help(), Some("did you mean `status`?"));
    ///
    /// assert!(Query::parse(Dialect::Expr, "status == 'late'")?.why_empty(&tasks).is_empty());
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn why_empty<'a>(&self, document: impl Document<'a>) -> Vec<Error> {
        let (root, probes) = (document.root(), Probes::of_query(self));
        let Some(mut survey) = probes.survey() else { return Vec::new() };
        let tests_records = self.program().selection() == polyq_ir::Selection::Records;
        survey.has_documents = !tests_records || root.view() != View::List;
        let mut look_at =
            |node| survey.look_at(&probes, &Value::new(node), |outline| outline.add(Value::new(node)));
        if tests_records {
            root.records().for_each(look_at)
        } else {
            look_at(root)
        }
        probes.explain(self, &survey, None, &[])
    }
}
