use std::fmt::{Display, Write};

use anstyle::{AnsiColor, Style};

/// The colours of results. The default has none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Palette {
    pub(super) key: Style,
    pub(super) string: Style,
    pub(super) number: Style,
    pub(super) keyword: Style,
    pub(super) annotation: Style,
    pub(super) location: Style,
}

impl Palette {
    pub(crate) fn new(colors: bool) -> Self {
        if !colors {
            return Self::default();
        }
        Self {
            key: AnsiColor::Blue.on_default().bold(),
            string: AnsiColor::Green.on_default(),
            number: AnsiColor::Cyan.on_default(),
            keyword: AnsiColor::Yellow.on_default(),
            annotation: Style::new().dimmed(),
            location: AnsiColor::Magenta.on_default(),
        }
    }
}

pub(super) fn paint(out: &mut String, style: Style, text: impl Display) {
    // Writing to a string cannot fail.
    let _ = if style.is_plain() { write!(out, "{text}") } else { write!(out, "{style}{text}{style:#}") };
}

pub(super) fn new_line(out: &mut String, indent: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n(' ', indent));
}
