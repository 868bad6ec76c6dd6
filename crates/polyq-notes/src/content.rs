//! A note's text, as front matter and a body.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use polyq_formats::plumbing::to_text;
use polyq_ir::{Error, Result};

use crate::front_matter::FrontMatter;
use crate::options::OpenOptions;

/// Room for most notes, so that reading one need not ask for its size first.
const USUAL_SIZE: usize = 16 << 10;

/// By default that of an attachment, which is never read.
#[derive(Debug, Default)]
pub(crate) struct Content {
    pub(crate) front_matter: FrontMatter,
    pub(crate) body: Arc<str>,
}

impl Content {
    pub(crate) fn read(file: &Path, options: &OpenOptions) -> Self {
        with_text(file, options, |text| Ok(Self::parse(text, file, options))).unwrap_or_else(|error| Self {
            front_matter: FrontMatter { problem: Some(error), ..FrontMatter::default() },
            ..Self::default()
        })
    }

    pub(crate) fn parse(text: &str, file: &Path, options: &OpenOptions) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let (mut front_matter, body) = FrontMatter::split(text, options);
        let warning = |error: Error| error.with_source(text).in_file(file.to_string_lossy()).into_warning();
        front_matter.problem = front_matter.problem.map(warning);
        Self { front_matter, body: body.into() }
    }
}

/// Calls `read` with the text of `file`, which may be compressed. Any error names the file.
pub(crate) fn with_text<T>(
    file: &Path,
    options: &OpenOptions,
    read: impl FnOnce(&str) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        let mut bytes = Vec::with_capacity(USUAL_SIZE);
        // A bare `File` would spend two more system calls on finding its size.
        File::open(file)?.take(u64::MAX).read_to_end(&mut bytes)?;
        read(&to_text(&bytes, &options.read_options(), &options.limits)?)
    };
    attempt().map_err(|error| error.in_file(file.to_string_lossy()))
}
