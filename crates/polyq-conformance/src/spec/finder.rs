//! Gathering the examples of pages, and noticing which of the ways to find them found nothing.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use polyq::{Code, Dialect, Error};
use polyq_ir::text::nearest;

use super::example::Example;
use super::fence::blocks;
use super::marked::Reader;
use super::marks::Marks;
use super::page::Page;
use super::pattern::{self, Pattern};
use super::sections::Outline;

/// The ways to find examples that have no marks.
#[derive(Clone, Debug, Default)]
pub(super) struct Unmarked {
    /// Languages with their dialects. The empty language is that of bare fences.
    pub(super) assumed: Vec<(String, Dialect)>,
    pub(super) each_line: bool,
    pub(super) patterns: Vec<Pattern>,
    pub(super) sections: Vec<String>,
}

pub(super) struct Finder<'u> {
    unmarked: &'u Unmarked,
    /// The languages of the unmarked blocks so far, in lower case.
    languages: BTreeSet<String>,
    titles: BTreeSet<String>,
    /// The indexes of the patterns and the sections that have matched.
    used_patterns: HashSet<usize>,
    used_sections: HashSet<usize>,
}

impl<'u> Finder<'u> {
    pub(super) fn new(unmarked: &'u Unmarked) -> Self {
        let (languages, titles, used_patterns, used_sections) = Default::default();
        Self { unmarked, languages, titles, used_patterns, used_sections }
    }

    /// The examples of `page`, in order.
    pub(super) fn examples(&mut self, page: &Rc<Page>) -> Vec<Example> {
        let Unmarked { assumed, each_line, patterns, sections } = self.unmarked;
        let blocks = blocks(page);
        let outline = Outline::of(page, &blocks);
        self.titles.extend(outline.titles().map(str::to_owned));
        let mut chosen = Vec::new();
        for (index, title) in sections.iter().enumerate() {
            let found = outline.sections(page, title);
            self.used_sections.extend(found.first().map(|_| index));
            chosen.extend(found);
        }
        let is_chosen =
            |offset| sections.is_empty() || chosen.iter().any(|section| section.contains(&offset));

        let mut reader = Reader::new(page, *each_line);
        for block in &blocks {
            let marks = Marks::of(&page.text, block.info.clone());
            let mut dialect = None;
            if marks.role().is_none() && is_chosen(block.info.start) {
                let language = marks.language_name().to_lowercase();
                dialect = assumed
                    .iter()
                    .rfind(|(name, _)| name.to_lowercase() == language)
                    .map(|&(_, dialect)| dialect);
                self.languages.insert(language);
            }
            reader.read(block, &marks, dialect);
        }
        let mut examples = reader.finish();
        examples.extend(pattern::examples(page, patterns, |index, query| {
            let is_taken = query.is_none_or(is_chosen);
            self.used_patterns.extend(is_taken.then_some(index));
            is_taken
        }));
        examples.sort_by_key(|example| example.start);
        for example in &mut examples {
            example.check.label.group = outline.title_at(example.start).map(str::to_owned);
        }
        examples
    }

    /// A warning for each section, assumed language and pattern that no page has had.
    pub(super) fn found_nothing(&self) -> Vec<Error> {
        let Unmarked { assumed, patterns, sections, .. } = self.unmarked;
        let warning = |message: String| Error::new(Code::Suspicious, message);
        let mut warnings = Vec::new();
        for (_, title) in sections.iter().enumerate().filter(|(index, _)| !self.used_sections.contains(index))
        {
            let meant = nearest(title, self.titles.iter().map(String::as_str));
            let help = meant.map(|meant| format!("did you mean `{meant}`?"));
            warnings
                .push(help.iter().fold(warning(format!("no heading is called `{title}`")), Error::with_help));
        }
        let within = if sections.is_empty() { "" } else { " in the chosen sections" };
        for (language, _) in assumed.iter().filter(|(name, _)| !self.languages.contains(&name.to_lowercase()))
        {
            let message = match &**language {
                "" => format!("there is no block without a language{within}"),
                _ => format!("there is no unmarked `{language}` block{within}"),
            };
            let present: Vec<_> =
                self.languages.iter().map(|name| if name.is_empty() { "(none)" } else { name }).collect();
            let help = (!present.is_empty())
                .then(|| format!("the blocks have these languages: {}", present.join(", ")));
            warnings.push(help.iter().fold(warning(message), Error::with_help));
        }
        for (_, pattern) in
            patterns.iter().enumerate().filter(|(index, _)| !self.used_patterns.contains(index))
        {
            warnings.push(warning(format!("the pattern `{}` finds nothing{within}", pattern.as_str())));
        }
        warnings
    }
}
