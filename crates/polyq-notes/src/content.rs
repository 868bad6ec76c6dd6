//! A note's text, as front matter and a body.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use polyq_formats::{decode, yaml_to_data};
use polyq_ir::{Code, Data, Error, Result};

use crate::OpenOptions;

/// Room for most notes, so that reading one need not ask for its size first.
const USUAL_SIZE: usize = 16 << 10;

#[derive(Debug)]
pub(crate) struct Content {
    pub(crate) front_matter: Data,
    pub(crate) body: Arc<str>,
    pub(crate) problem: Option<Error>,
}

/// That of an attachment, which is never read.
impl Default for Content {
    fn default() -> Self {
        Self::new(Ok(empty()), "")
    }
}

impl Content {
    pub(crate) fn read(file: &Path, options: &OpenOptions) -> Self {
        with_text(file, options, |text| Ok(Self::parse(text, file, options)))
            .unwrap_or_else(|error| Self::new(Err(error), ""))
    }

    pub(crate) fn parse(text: &str, file: &Path, options: &OpenOptions) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let (front_matter, body) = split(text, options);
        let warning = |error: Error| {
            let help = "the note is read as if it had no front matter";
            error.with_source(text).with_help(help).in_file(file.to_string_lossy()).into_warning()
        };
        Self::new(front_matter.map_err(warning), body)
    }

    fn new(front_matter: Result<Data>, body: &str) -> Self {
        let (front_matter, problem) =
            front_matter.map_or_else(|error| (empty(), Some(error)), |data| (data, None));
        Self { front_matter, body: body.into(), problem }
    }
}

/// Calls `read` with the text of `file`. Any error names the file.
pub(crate) fn with_text<T>(
    file: &Path,
    options: &OpenOptions,
    read: impl FnOnce(&str) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        let mut bytes = Vec::with_capacity(USUAL_SIZE);
        // A bare `File` would spend two more system calls on finding its size.
        File::open(file)?.take(u64::MAX).read_to_end(&mut bytes)?;
        read(&decode(&bytes, options.encoding)?)
    };
    attempt().map_err(|error| error.in_file(file.to_string_lossy()))
}

fn split<'t>(text: &'t str, options: &OpenOptions) -> (Result<Data>, &'t str) {
    let is_fence = |line: &str| line.trim_ascii_end() == "---";
    // A lone carriage return ends a line too, in Markdown as in YAML.
    let is_lone = text.starts_with("---\r") && !text.starts_with("---\r\n");
    let mut lines = text.split_inclusive(if is_lone { '\r' } else { '\n' });
    let Some(opening) = lines.next().filter(|line| is_fence(line)) else { return (Ok(empty()), text) };
    let mut end = opening.len();
    for line in lines {
        if is_fence(line) {
            return (mapping(&text[..end], opening.len(), options), &text[end + line.len()..]);
        }
        end += line.len();
    }
    let unclosed = Error::new(Code::InvalidDocument, "the front matter is never closed")
        .with_label(0..3, "it starts here")
        .with_help("end it with a line of `---`");
    (Err(unclosed), text)
}

/// `yaml` includes the opening line, up to `start`, so that an error's place is its place in the file.
fn mapping(yaml: &str, start: usize, options: &OpenOptions) -> Result<Data> {
    let is_blank = |line: &str| matches!(line.trim_start().chars().next(), None | Some('#'));
    match yaml_to_data(yaml, &options.limits)? {
        mapping @ Data::Object(_) => Ok(mapping),
        Data::Null if yaml[start..].lines().all(is_blank) => Ok(empty()),
        _ => Err(Error::new(Code::InvalidDocument, "the front matter is not a mapping")
            .with_label(start..yaml.trim_end().len(), "expected lines of `key: value`")),
    }
}

fn empty() -> Data {
    Data::Object(Arc::default())
}
