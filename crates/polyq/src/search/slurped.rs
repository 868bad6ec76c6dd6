//! `eval` on the list of an input's records, where the document holds no such list.

use polyq_formats::{Broken, Handle, Parsed};

use super::{Failure, Found, Search, Sink};
use crate::{Data, Document, Node, Result, Value, View};

impl Search<'_> {
    pub(super) fn eval_gathered<T>(
        &mut self,
        parsed: &Parsed<'_>,
        broken: Vec<Broken>,
        mut sink: Sink<'_, T>,
    ) -> Result<()> {
        let root = parsed.root();
        let has_something = broken.is_empty() || root.size() > 0;
        let mut failures: Vec<_> = broken.into_iter().map(|broken| Failure::Broken(broken.error)).collect();
        let mut records = Vec::new();
        for document in if parsed.is_stream() { root.items().collect() } else { vec![root] } {
            match self.records_of(document) {
                Ok(more) => records.extend(more),
                Err(error) => failures.push(Failure::Query(error, document.line())),
            }
        }
        if sink.send_all(failures.into_iter().map(Err), self.keep_going)?.is_break() || !has_something {
            return Ok(());
        }
        let value = self.run.eval_value(&Value::from(Data::list(records)));
        let outcome = value.and_then(|value| (sink.convert)(&Found::new(value, root)));
        sink.send_all([outcome.map_err(|error| Failure::Query(error, root.line()))], self.keep_going)
            .map(drop)
    }

    /// Copies of the records that a filter would test.
    fn records_of(&self, document: Handle<'_>) -> Result<Vec<Data>> {
        let copy = |record| Value::new(record).to_data();
        Ok(match self.pointer.map(|pointer| pointer.find(document)).transpose()? {
            Some(root) if root.view() == View::Object => {
                root.members().map(|(_, record)| copy(record)).collect()
            }
            root => root.unwrap_or(document).records().map(copy).collect(),
        })
    }
}
