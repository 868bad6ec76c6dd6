//! The headings of a page in Markdown, reStructuredText or AsciiDoc, and the sections under them.

use std::ops::Range;

use super::fence::Block;
use super::page::Page;

pub(super) struct Outline {
    headings: Vec<Heading>,
}

struct Heading {
    /// Where its line starts in the page.
    start: usize,
    /// From 1, for the outermost.
    level: usize,
    title: String,
}

impl Outline {
    pub(super) fn of(page: &Page, blocks: &[Block]) -> Self {
        let mut lines: Vec<_> = (0..page.lines.len()).map(|index| page.line(index).trim_end()).collect();
        for not_prose in blocks.iter().map(|block| block.lines.clone()).chain(front_matter(&lines)) {
            lines[not_prose].fill("");
        }
        let is_rst = page.has_extension(&["rst"]);
        let prefix = if page.has_extension(&["adoc", "asciidoc"]) { '=' } else { '#' };
        // reStructuredText ranks its styles of underline by where each first appears.
        let mut styles = if is_rst { Vec::new() } else { vec![('=', false), ('-', false)] };
        let mut headings = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let by_underline = || {
                let character = rule(lines.get(index + 1)?)
                    .filter(|_| prefix == '#' && !line.is_empty() && rule(line).is_none())?;
                let style = (character, is_rst && index > 0 && rule(lines[index - 1]) == Some(character));
                if is_rst && !styles.contains(&style) {
                    styles.push(style);
                }
                Some((styles.iter().position(|known| *known == style)? + 1, *line))
            };
            if let Some((level, title)) = prefixed(line, prefix).filter(|_| !is_rst).or_else(by_underline) {
                headings.push(Heading {
                    start: page.lines[index].start,
                    level,
                    title: title.trim().to_owned(),
                });
            }
        }
        Self { headings }
    }

    pub(super) fn titles(&self) -> impl Iterator<Item = &str> {
        self.headings.iter().map(|heading| &*heading.title)
    }

    /// The title of the nearest heading above `offset`.
    pub(super) fn title_at(&self, offset: usize) -> Option<&str> {
        let above = &self.headings[..self.headings.partition_point(|heading| heading.start <= offset)];
        above.last().map(|heading| &*heading.title)
    }

    /// The parts of the page under the headings called `title`, subsections included. In plain text
    /// without headings, a line that is just the title starts a section that runs to the end.
    pub(super) fn sections(&self, page: &Page, title: &str) -> Vec<Range<usize>> {
        let wanted = plain(title);
        if self.headings.is_empty() {
            let line = page.lines.iter().find(|&line| plain(&page.text[line.clone()]) == wanted);
            return line.map(|line| line.start..page.text.len()).into_iter().collect();
        }
        let section = |(index, heading): (usize, &Heading)| {
            let next = self.headings[index + 1..].iter().find(|next| next.level <= heading.level);
            heading.start..next.map_or(page.text.len(), |next| next.start)
        };
        let is_wanted = |(_, heading): &(usize, &Heading)| {
            let title = plain(&heading.title);
            let is_numbered = |(number, rest): (&str, &str)| {
                number.contains(|c: char| c.is_ascii_digit()) && rest == wanted
            };
            title == wanted || title.split_once(' ').is_some_and(is_numbered)
        };
        self.headings.iter().enumerate().filter(is_wanted).map(section).collect()
    }
}

fn front_matter(lines: &[&str]) -> Option<Range<usize>> {
    let rest = lines.strip_prefix(&["---"])?;
    Some(0..rest.iter().position(|line| *line == "---")? + 2)
}

/// The level and title of a heading such as `## Title`.
fn prefixed(line: &str, prefix: char) -> Option<(usize, &str)> {
    let line = Some(line.trim_start_matches(' ')).filter(|rest| line.len() - rest.len() < 4)?;
    let title = line.trim_start_matches(prefix);
    let level = line.len() - title.len();
    ((1..=6).contains(&level) && title.starts_with([' ', '\t']))
        .then(|| (level, title.trim_end_matches(prefix)))
}

/// The punctuation mark that `line` is a row of.
fn rule(line: &str) -> Option<char> {
    let first = line.chars().next().filter(char::is_ascii_punctuation)?;
    (line.len() >= 3 && line.chars().all(|other| other == first)).then_some(first)
}

/// A title in lower case, without its `#`, its markup for code or emphasis, or its anchor.
fn plain(title: &str) -> String {
    let anchor = [" {#", " <a "].into_iter().find_map(|start| title.find(start));
    let title = title[..anchor.unwrap_or(title.len())].trim_start_matches('#');
    title.replace(['`', '*'], "").split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}
