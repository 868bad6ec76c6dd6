//! A search through a document that is parsed whole.

use polyq_formats::{Format, Handle, Reader};

use super::{Call, Failure, Found, Search, Sink};
use crate::{Document, Error, Node, Result, Run, Value};

const ONE_LIST: &str = "to `select` a stream is one list, so the pointer starts with a record's index, as in `/0`; \
                        `eval` follows it in each record";

impl Call {
    pub(super) fn on<'a>(self, run: &mut Run<'_>, root: Handle<'a>) -> Result<Vec<Value<'a, Handle<'a>>>> {
        match self {
            Self::Select => run.select(root),
            Self::Eval => Ok(vec![run.eval(root)?]),
        }
    }
}

impl Search<'_> {
    pub(super) fn read_whole<T>(
        &mut self,
        call: Call,
        reader: Reader<'_>,
        mut sink: Sink<'_, T>,
    ) -> Result<()> {
        let keep_going = self.keep_going;
        let read = reader.salvage(self.limits(), keep_going);
        let (parsed, broken) = read.map_err(|error| sink.origin.attach(error))?;
        let slurps = call == Call::Eval && self.slurp;
        if slurps && (self.pointer.is_some() || parsed.format() == Format::Kdl) {
            return self.eval_gathered(&parsed, broken, sink);
        }
        let parsed = if slurps { parsed.into_list() } else { parsed };
        let root = parsed.root();

        let is_per_record = call == Call::Eval && parsed.is_stream() && !self.slurp;
        // An answer that depends on all the records would be wrong of those before a broken one.
        let holds_of_a_part = call == Call::Select
            && self.pointer.is_none()
            && self.split.as_ref().is_some_and(|split| split.rest.is_none());
        let is_answered = broken.is_empty() || root.size() > 0 && (keep_going || holds_of_a_part);
        let documents =
            if is_per_record { root.items().collect() } else { Vec::from_iter(is_answered.then_some(root)) };

        let misses_stream =
            !is_per_record && parsed.is_stream() && self.pointer.is_some_and(|at| at.find(root).is_err());
        let convert = sink.convert;
        let results = documents.into_iter().flat_map(|document| {
            let (values, error) = match call.on(&mut self.run, document) {
                Ok(values) => (values, None),
                Err(error) if misses_stream => (Vec::new(), Some(Err((error.with_help(ONE_LIST), document)))),
                Err(error) => (Vec::new(), Some(Err((error, document)))),
            };
            values.into_iter().map(move |value| Ok(Found::new(value, document))).chain(error)
        });
        let mut results = results.peekable();
        let mut faults = broken.into_iter().map(|broken| broken.error).peekable();
        let in_order = std::iter::from_fn(|| {
            let is_next = |fault: &Error| match results.peek() {
                Some(Ok(found)) => fault.position().is_none_or(|at| at.line < found.line()),
                Some(Err((_, document))) => fault.position().is_none_or(|at| at.line < document.line()),
                None => true,
            };
            if let Some(fault) = faults.next_if(is_next) {
                return Some(Err(Failure::Broken(fault)));
            }
            Some(match results.next()? {
                Ok(found) => convert(&found).map_err(|error| Failure::Query(error, found.line())),
                Err((error, document)) => Err(Failure::Query(error, document.line())),
            })
        });
        sink.send_all(in_order, keep_going).map(drop)
    }
}
