//! polyq's own answer to a case, on which every backend that can hold the document must agree.

use std::ops::ControlFlow;

use polyq::{Code, Data, Error, Event, Format, Host, Input, Query, Result, Run, Search, Value};

use crate::case::{Answer, Call, Case, Refusal};
use crate::input::{Collection, Document, Loaded};
use crate::json;
use crate::malformed::malformed;

/// An error means that the case cannot be run, or that backends disagree.
pub(crate) fn answer(case: &Case) -> Result<Answer> {
    let refused = |refusal| Ok(Answer { value: Err(refusal), warnings: Vec::new() });
    let query = match case.query() {
        Ok(query) => query,
        Err(error) => return refused(Refusal::Query(error)),
    };
    let mut warnings = query.hints();
    let value = match (case.call(), case.input.load(case.dialect)) {
        (Call::Parse, _) => Ok(Data::Null),
        (_, Err(error)) if error.code() == Code::Io => return Err(error.clone()),
        (_, Err(error)) => return refused(Refusal::Document(error.clone())),
        (_, Ok(loaded)) => Asking { case, query: &query }.everything(loaded, &mut warnings)?,
    };
    Ok(Answer { value: value.map_err(Refusal::Query), warnings: warnings.iter().map(Error::code).collect() })
}

#[derive(Clone, Copy)]
struct Asking<'c> {
    case: &'c Case,
    query: &'c Query,
}

/// What one backend says of one document.
struct Reply {
    value: Result<Data>,
    warnings: Vec<Error>,
}

impl<'c> Asking<'c> {
    fn everything(self, loaded: &Loaded, warnings: &mut Vec<Error>) -> Result<Result<Data>> {
        let flags = &self.case.flags;
        if loaded.collection.is_none() && (flags.this.is_some() || flags.note.is_some()) {
            return Err(malformed("`this` and `note` name notes, and there are none here"));
        }
        let documents = loaded.documents.iter().map(|document| self.on_each_backend(document));
        let mut values = Vec::new();
        for reply in documents.chain(loaded.collection.iter().map(|notes| self.on_notes(notes))) {
            let reply = reply?;
            warnings.extend(reply.warnings);
            values.push(reply.value);
        }
        if self.case.call() == Call::Select {
            let lists = values.into_iter().collect::<Result<Vec<_>>>();
            return Ok(lists.map(|lists| Data::list(lists.iter().flat_map(polyq::Node::items).cloned())));
        }
        let only = <[_; 1]>::try_from(values).map(|[only]| only);
        only.map_err(|all| {
            malformed(format!("a result needs one document, and the folder has {}", all.len()))
        })
    }

    fn on_each_backend(self, document: &Document) -> Result<Reply> {
        let reply = self.on(&document.parsed);
        // To a case a stream is one list, while a search's `eval` follows a pointer in each record.
        let is_per_record =
            document.parsed.is_stream() && self.case.flags.at.is_some() && self.case.call() != Call::Select;
        // A search's `select` adapts a JMESPath query to the shape of its input, and a case's does not.
        let adapts = self.case.call() == Call::Select
            && (self.query.program().selection() != polyq_ir::Selection::Records
                || document.parsed.is_stream());
        if matches!(document.parsed.format(), Format::Json | Format::JsonLines) && !is_per_record && !adapts {
            reply.agree("streamed text", &self.streamed(document))?;
        }
        // `serde_json` may sort keys and round numbers, so it is held to the text of what it holds.
        if document.parsed.format() == Format::Json
            && let Ok(value) = serde_json::from_str::<serde_json::Value>(&document.text)
        {
            let held = Document::parse(value.to_string(), Format::Json)?;
            self.on(&held.parsed).agree("serde_json::Value", &self.on(&value))?;
        }
        Ok(reply)
    }

    fn run(self) -> Run<'c> {
        self.case.flags.at.iter().fold(self.query.run(), Run::at)
    }

    fn on<'a>(self, document: impl polyq::Document<'a>) -> Reply {
        let mut run = self.run();
        let value = match self.case.call() {
            Call::Select => {
                run.select(document).map(|matches| Data::list(matches.iter().map(Value::to_data)))
            }
            _ => run.eval(document).map(|value| value.to_data()),
        };
        Reply { value, warnings: run.warnings() }
    }

    /// The way that the command reads JSON: a record at a time, and only what the query needs.
    fn streamed(self, document: &Document) -> Reply {
        let search = self.query.search().slurp(document.parsed.is_stream());
        let mut search = self.case.flags.at.iter().fold(search, Search::at);
        let input = Input::bytes(&document.text).format(document.parsed.format());
        let value = if self.case.call() == Call::Select {
            search.collect(input).map(Data::list)
        } else {
            let mut value = Data::Null;
            let receive = |event| {
                if let Event::Found(found) = event {
                    value = found;
                }
                ControlFlow::Continue(())
            };
            search.eval(input, |found| Ok(found.value().to_data()), receive).map(|()| value)
        };
        Reply { value, warnings: search.warnings() }
    }

    fn on_notes(self, Collection { notes, queried, is_one_note }: &Collection) -> Result<Reply> {
        let flags = &self.case.flags;
        if flags.at.is_some() {
            return Err(malformed("`at` does not apply to notes"));
        }
        let find = |path: &Option<String>| path.as_deref().map(|path| notes.find(path)).transpose();
        let note = find(&flags.note)?.or(is_one_note.then_some(queried.start));
        let queried: Vec<_> = note.map_or(queried.clone(), |note| note..note + 1).collect();
        let mut run = self.query.run().in_notes(notes, find(&flags.this)?);
        let value = match (self.case.call(), note) {
            (Call::Select, _) => run
                .select_notes(&queried)
                .map(|matches| Data::list(matches.into_iter().map(|found| found.value))),
            (_, Some(note)) => run.eval_note(note),
            (_, None) => {
                let records = Data::list(queried.iter().map(|&note| notes.front_matter(note)));
                run.eval(&records).map(|value| value.to_data())
            }
        };
        let mut warnings = run.warnings();
        for problem in queried.iter().filter_map(|&note| notes.problem(note)).cloned() {
            if !problem.is_warning() {
                return Err(problem);
            }
            warnings.push(problem);
        }
        Ok(Reply { value, warnings })
    }
}

impl Reply {
    /// The reply as one value, to compare by.
    fn summary(&self) -> Data {
        let outcome = match &self.value {
            Ok(value) => ("value", value.clone()),
            Err(error) => ("error", error.code().name().into()),
        };
        let mut codes: Vec<_> = self.warnings.iter().map(|warning| warning.code().name()).collect();
        codes.sort_unstable();
        codes.dedup();
        Data::object([outcome, ("warnings", Data::list(codes))])
    }

    fn agree(&self, backend: &str, other: &Self) -> Result<()> {
        let (ours, theirs) = (self.summary(), other.summary());
        if json::same(&ours, &theirs) {
            return Ok(());
        }
        let error = Error::new(Code::InvalidValue, format!("backends disagree (- parsed text, + {backend})"));
        Err(json::diff(&ours, &theirs).iter().fold(error, Error::with_help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backends_disagree_on_a_value_an_error_or_a_warning() {
        let problem = Error::new(Code::InvalidType, "");
        let one = Reply { value: Ok(1.into()), warnings: Vec::new() };
        assert!(one.agree("other", &Reply { value: Ok(1.0.into()), warnings: Vec::new() }).is_ok());
        for (value, warnings) in
            [(Ok(2.into()), vec![]), (Err(problem.clone()), vec![]), (Ok(1.into()), vec![problem])]
        {
            assert!(one.agree("other", &Reply { value, warnings }).is_err());
        }
    }
}
