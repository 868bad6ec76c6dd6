//! polyq's own answer to a case. It comes from a [`Search`], as the command's does, and the
//! library's calls on documents in memory must agree with it.

use std::ops::ControlFlow;

use polyq::{
    Code, Data, Error, Event, Format, Found, Input, Listing, Node, Query, Result, Run, Search, Value, View,
};
use polyq_ir::Selection;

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
    let value = match (case.call() != Call::Parse).then(|| case.input.load(case.dialect)) {
        None => Ok(Data::Null),
        Some(Err(error)) if error.code() == Code::Io => return Err(error.clone()),
        Some(Err(error)) => return refused(Refusal::Document(error.clone())),
        Some(Ok(loaded)) => ParsedCase { case, query: &query }.on_all(loaded, &mut warnings)?,
    };
    Ok(Answer { value: value.map_err(Refusal::Query), warnings: warnings.iter().map(Error::code).collect() })
}

#[derive(Clone, Copy)]
struct ParsedCase<'c> {
    case: &'c Case,
    query: &'c Query,
}

/// What one backend gives for one document.
struct Output {
    value: Result<Data>,
    /// The query's warnings.
    warnings: Vec<Error>,
    /// The warnings about the input, which only a search gives.
    input_warnings: Vec<Error>,
}

/// The function that a search delivers its results to.
type Receive<'r> = &'r mut dyn FnMut(Event<Data>) -> ControlFlow<()>;

impl<'c> ParsedCase<'c> {
    fn selects(self) -> bool {
        self.case.call() == Call::Select
    }

    fn on_all(self, loaded: &Loaded, warnings: &mut Vec<Error>) -> Result<Result<Data>> {
        let flags = &self.case.flags;
        if loaded.collection.is_none() && (flags.this.is_some() || flags.note.is_some()) {
            return Err(malformed("`this` and `note` name notes, and there are none here"));
        }
        let documents = loaded.documents.iter().map(|document| self.on_each_backend(document));
        let mut values = Vec::new();
        for output in documents.chain(loaded.collection.iter().map(|notes| self.on_notes(notes))) {
            let output = output?;
            warnings.extend(output.warnings.into_iter().chain(output.input_warnings));
            values.push(output.value);
        }
        if self.selects() {
            let lists = values.into_iter().collect::<Result<Vec<_>>>();
            return Ok(lists.map(|lists| Data::list(lists.iter().flat_map(Node::items).cloned())));
        }
        let only = <[_; 1]>::try_from(values).map(|[only]| only);
        only.map_err(|all| {
            malformed(format!("a result needs one document, and the folder has {}", all.len()))
        })
    }

    fn on_each_backend(self, document: &Document) -> Result<Output> {
        let in_memory = self.in_memory(&document.parsed);
        // `serde_json` may sort keys and round numbers, so it is compared with the text that it prints.
        if document.parsed.format() == Format::Json
            && let Ok(value) = serde_json::from_str::<serde_json::Value>(&document.text)
        {
            let printed = Document::parse(value.to_string(), Format::Json)?;
            self.in_memory(&printed.parsed).agree("serde_json::Value", &self.in_memory(&value))?;
        }
        let Some(searched) = self.on_text(document) else { return Ok(in_memory) };
        in_memory.agree("a search", &searched)?;
        Ok(searched)
    }

    fn in_memory<'a>(self, document: impl polyq::Document<'a>) -> Output {
        let mut run = self.case.flags.at.iter().fold(self.query.run(), Run::at);
        let value = if self.selects() {
            run.select(document).map(|matches| Data::list(matches.iter().map(Value::to_data)))
        } else {
            run.eval(document).map(|value| value.to_data())
        };
        Output { value, warnings: run.warnings(), input_warnings: Vec::new() }
    }

    /// A case means what its specification says, and reads a stream as one list. A search's `select`
    /// instead adapts to its input, so it is used only where the two are the same. `None` if no
    /// search has the case's meaning: one follows a pointer in each document of a stream, and takes
    /// the lists in a stream for pages of records.
    fn on_text(self, document: &Document) -> Option<Output> {
        let (root, is_stream) = (polyq::Document::root(&document.parsed), document.parsed.is_stream());
        if is_stream && (self.case.flags.at.is_some() || root.items().any(|item| item.view() == View::List)) {
            return None;
        }
        let search = self.case.flags.at.iter().fold(self.query.search(), Search::at);
        let input = Input::bytes(&document.text).format(document.parsed.format());
        if self.selects() && self.query.program().selection() == Selection::Records {
            return Some(gather(search, |search, receive| search.select(input, copy, receive)));
        }
        let output =
            gather(search.slurp(is_stream), |search, receive| search.eval(input, copy, receive)).only();
        Some(if self.selects() { output.map(matches_in) } else { output })
    }

    fn on_notes(self, Collection { notes, queried, is_one_note }: &Collection) -> Result<Output> {
        let flags = &self.case.flags;
        if flags.at.is_some() {
            return Err(malformed("`at` does not apply to notes"));
        }
        let find = |path: &Option<String>| path.as_deref().map(|path| notes.find(path)).transpose();
        let note = find(&flags.note)?.or(is_one_note.then_some(queried.start));
        let queried = note.map_or(queried.clone(), |note| note..note + 1);
        // A note that cannot be read is a fault of the case, which no expected error may excuse.
        if let Some(problem) =
            queried.clone().filter_map(|note| notes.problem(note)).find(|it| !it.is_warning())
        {
            return Err(problem.clone());
        }
        let listing = Listing::of_notes(notes.clone(), queried, find(&flags.this)?);
        Ok(if self.selects() {
            gather(self.query.search(), |search, receive| search.select_in(&listing, copy, receive))
        } else {
            let search = self.query.search().slurp(note.is_none());
            gather(search, |search, receive| search.eval_in(&listing, copy, receive)).only()
        })
    }
}

fn copy(found: &Found<'_>) -> Result<Data> {
    Ok(found.value().to_data())
}

/// The list of what `call` makes `search` deliver, or the first failure.
fn gather<'q>(
    mut search: Search<'q>,
    call: impl FnOnce(&mut Search<'q>, Receive<'_>) -> Result<()>,
) -> Output {
    let (mut results, mut input_warnings) = (Vec::new(), Vec::new());
    let ended = call(&mut search, &mut |event| {
        match event {
            Event::Found(value) => results.push(Ok(value)),
            Event::Failed(error) => results.push(Err(error)),
            Event::Warned(warning) => input_warnings.push(warning),
            _ => {}
        }
        ControlFlow::Continue(())
    });
    let value = results.into_iter().collect::<Result<_>>().and_then(|list| ended.map(|()| Data::List(list)));
    Output { value, warnings: search.warnings(), input_warnings }
}

/// What a query selects if it has this value: a list's items, nothing for null, or else the value.
fn matches_in(value: Data) -> Data {
    match value {
        Data::List(_) => value,
        Data::Null => Data::List([].into()),
        _ => Data::list([value]),
    }
}

impl Output {
    fn map(self, change: impl FnOnce(Data) -> Data) -> Self {
        Self { value: self.value.map(change), ..self }
    }

    /// The one result of an `eval`, in place of the list of results.
    fn only(self) -> Self {
        self.map(|results| (&results).items().next().cloned().unwrap_or_default())
    }

    /// The output as one value, to compare by.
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
        let error =
            Error::new(Code::InvalidValue, format!("backends disagree (- the parsed document, + {backend})"));
        Err(json::diff(&ours, &theirs).iter().fold(error, Error::with_help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backends_disagree_on_a_value_an_error_or_a_warning() {
        let problem = Error::new(Code::InvalidType, "");
        let one = Output { value: Ok(1.into()), warnings: Vec::new(), input_warnings: Vec::new() };
        assert!(
            one.agree(
                "other",
                &Output { value: Ok(1.0.into()), warnings: Vec::new(), input_warnings: Vec::new() }
            )
            .is_ok()
        );
        for (value, warnings) in
            [(Ok(2.into()), vec![]), (Err(problem.clone()), vec![]), (Ok(1.into()), vec![problem])]
        {
            assert!(one.agree("other", &Output { value, warnings, input_warnings: Vec::new() }).is_err());
        }
    }
}
