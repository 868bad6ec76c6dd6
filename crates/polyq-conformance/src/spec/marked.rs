//! The examples in a page's fenced blocks: each query, on a document above it, with the block that follows it.

use std::rc::Rc;

use polyq::{Dialect, Format, Result};

use super::each_line::queries;
use super::example::Example;
use super::fence::Block;
use super::marks::Marks;
use super::page::{Page, Snippet};
use super::words::Word;
use crate::case::{Call, Case};
use crate::check::Task;
use crate::input::{Given, Input};
use crate::malformed::{malformed, unknown};

pub(super) struct Reader<'p> {
    page: &'p Page,
    each_line: bool,
    documents: Vec<Document>,
    latest: Latest,
    examples: Vec<Example>,
}

struct Document {
    name: String,
    snippet: Snippet,
    input: Rc<Input>,
    /// Why it is skipped, and with it the queries on it.
    skip: Option<String>,
}

/// Whether a query is waiting for its expected block.
enum Latest {
    Nothing,
    /// The example with this index.
    Query(usize),
    /// A block whose marks were reported, which may have been a query.
    Malformed,
}

impl<'p> Reader<'p> {
    pub(super) fn new(page: &'p Page, each_line: bool) -> Self {
        Self { page, each_line, documents: Vec::new(), latest: Latest::Nothing, examples: Vec::new() }
    }

    /// Reads the next block. If it has no role, it is a query in the `assumed` dialect, or no example.
    pub(super) fn read(&mut self, block: &Block, marks: &Marks<'_>, assumed: Option<Dialect>) {
        if let Err(error) = self.read_marked(block, marks, assumed) {
            self.latest = Latest::Malformed;
            self.examples.push(Example::malformed(self.page, error));
        }
        for info in &block.swallowed {
            if let Some(role) = Marks::of(&self.page.text, info.clone()).role() {
                let error = malformed(format!(
                    "this is inside the block that starts on line {}",
                    block.lines.start + 1
                ))
                .with_help("close that block, or give it a longer fence to quote this one");
                self.latest = Latest::Malformed;
                self.examples.push(Example::malformed(self.page, role.fault(error)));
            }
        }
    }

    /// The examples, and a failure for each broken document that none of them would report.
    pub(super) fn finish(mut self) -> Vec<Example> {
        let running = || self.examples.iter().filter_map(|example| example.check.case());
        let is_run =
            |input| running().any(|case| case.call() != Call::Parse && Rc::ptr_eq(&case.input, input));
        let unused =
            self.documents.iter().filter(|document| document.skip.is_none() && !is_run(&document.input));
        let broken: Vec<_> =
            unused.filter_map(|document| Some(document.snippet.place(&document.input.fault()?))).collect();
        self.examples.extend(broken.into_iter().map(|error| Example::malformed(self.page, error)));
        self.examples
    }

    fn read_marked(&mut self, block: &Block, marks: &Marks<'_>, assumed: Option<Dialect>) -> Result<()> {
        marks.check(assumed.is_some(), matches!(self.latest, Latest::Query(_)))?;
        let Some(role) = marks.role() else {
            return assumed.map_or(Ok(()), |dialect| self.assume(block, marks, dialect));
        };
        if !block.is_closed {
            return Err(role.fault(malformed("this block is never closed")));
        }
        match (role.name, std::mem::replace(&mut self.latest, Latest::Nothing)) {
            ("document", _) => self.define(block, marks, role)?,
            ("query", _) => {
                // A skipped query may be in a dialect that polyq lacks.
                let example = match marks.skip() {
                    Some(why) => Example::skipped(&block.contents, why),
                    None => self.example(block.contents.clone(), marks, role.parse()?)?,
                };
                self.latest = Latest::Query(self.examples.len());
                self.examples.push(example);
            }
            (kind, Latest::Query(index)) => {
                let example = &mut self.examples[index];
                example.expect_warning(marks.get("warning").map(Word::parse).transpose()?);
                example.expect(kind, block.contents.clone(), Some(block.clone()));
                if let Some(why) = marks.skip() {
                    example.check.task = Task::Skip(why);
                }
            }
            (_, Latest::Malformed) => {}
            (kind, Latest::Nothing) => {
                return Err(role.fault(malformed(format!("this `{kind}` block follows no query"))));
            }
        }
        Ok(())
    }

    fn assume(&mut self, block: &Block, marks: &Marks<'_>, dialect: Dialect) -> Result<()> {
        for query in if self.each_line { queries(&block.contents) } else { vec![block.contents.clone()] } {
            let example = match marks.skip() {
                Some(why) => Example::skipped(&query, why),
                None => self.example(query, marks, dialect)?,
            };
            self.examples.push(example);
        }
        Ok(())
    }

    fn define(&mut self, block: &Block, marks: &Marks<'_>, role: &Word<'_>) -> Result<()> {
        let (name, text, skip) = (role.text().to_owned(), block.contents.text().to_owned(), marks.skip());
        let given = match (marks.get("file"), marks.get("path")) {
            _ if skip.is_some() => Given::Json("null".to_owned()),
            (Some(file), None) if text.trim().is_empty() => {
                self.file(file, marks.language_name().parse().ok())?
            }
            (Some(file), _) => {
                return Err(file.fault(malformed("`file` goes on an empty block, without `path`")));
            }
            (None, Some(path)) => {
                let earlier = self.documents.iter().rfind(|document| document.name == name);
                let mut notes = match earlier.map(|document| &document.input.given) {
                    Some(Given::Notes(notes)) => notes.clone(),
                    _ => Vec::new(),
                };
                notes.push((path.text().to_owned(), text));
                Given::Notes(notes)
            }
            (None, None) => Given::of_text(text, marks.language.as_ref().unwrap_or(role).parse()?),
        };
        self.documents.push(Document {
            name,
            snippet: block.contents.clone(),
            input: Rc::new(Input::new(given)),
            skip,
        });
        Ok(())
    }

    /// The file or folder that a `file` mark names, from the page's folder.
    fn file(&self, mark: &Word<'_>, format: Option<Format>) -> Result<Given> {
        let path = self.page.path.with_file_name(mark.text());
        match path.metadata() {
            Ok(_) => Ok(Given::Path(path, format)),
            Err(error) => Err(mark.fault(malformed(format!("cannot read {}: {error}", path.display())))),
        }
    }

    fn example(&self, query: Snippet, marks: &Marks<'_>, dialect: Dialect) -> Result<Example> {
        // The last line break belongs to the fence.
        let text = query.text().strip_suffix('\n').unwrap_or(query.text());
        let mut case = Case { flags: marks.flags()?, ..Case::parsing(dialect, text) };
        case.warning = marks.get("warning").map(Word::parse).transpose()?;
        // On a block without a role, `file` may be another tool's attribute.
        let document = match (marks.get("on"), marks.get("file").filter(|_| marks.role().is_some())) {
            (Some(_), Some(file)) => return Err(file.fault(malformed("`on` and `file` exclude each other"))),
            (Some(on), None) => Some(self.named(on)?),
            (None, Some(file)) => {
                case.input = Rc::new(Input::new(self.file(file, None)?));
                None
            }
            (None, None) => self.documents.last().filter(|_| marks.role().is_some()),
        };
        if let Some(document) = document {
            if let Some(why) = &document.skip {
                return Ok(Example::skipped(&query, why.clone()));
            }
            case.input = document.input.clone();
        }
        Ok(Example::new(query, case, document.map(|document| document.snippet.clone())))
    }

    fn named(&self, on: &Word<'_>) -> Result<&Document> {
        self.documents.iter().rfind(|document| document.name == on.text()).ok_or_else(|| {
            let names: Vec<_> = self.documents.iter().map(|document| &*document.name).collect();
            on.fault(match names[..] {
                [] => malformed("there is no document above this query"),
                _ => unknown("document", on.text(), &names),
            })
        })
    }
}
