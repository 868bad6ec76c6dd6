//! Cheap guesses at where records end. Reading proves each, so a wrong one costs only time.

use std::ops::Range;

use crate::json::Place;

/// The most bytes around a boundary that are worth comparing.
const LONGEST: usize = 48;

/// What lay between two records, in the hope that it lies between later ones and nowhere else.
pub(super) struct Boundary {
    pattern: Vec<u8>,
    /// Where in the pattern to cut.
    cut: usize,
    /// The place that a right cut leaves.
    pub(super) place: Place,
}

impl Boundary {
    /// Learns from the `gap` between two records of `text`.
    pub(super) fn learn(text: &[u8], gap: Range<usize>, place: Place) -> Option<Self> {
        let between = text.get(gap.clone()).filter(|between| between.len() < LONGEST)?;
        let cut = between.iter().rposition(|byte| matches!(byte, b'\n' | b',')).map_or(0, |at| at + 1);
        let opener = usize::from(matches!(text[gap.end], b'{' | b'[' | b'"'));
        // Indentation tells a record from what is nested in one. On a single line, the first key does.
        let (before, after) = if between.contains(&b'\n') {
            (0, opener)
        } else {
            let colon = text[gap.end..].iter().take(LONGEST).position(|&byte| byte == b':');
            (opener, colon.filter(|_| text[gap.end] == b'{').unwrap_or(opener))
        };
        Some(Self {
            pattern: text.get(gap.start.checked_sub(before)?..gap.end + after)?.to_vec(),
            cut: before + cut,
            place,
        })
    }

    /// The last place in `text` where a record seems to start.
    pub(super) fn last_in(&self, text: &[u8]) -> Option<usize> {
        memchr::memmem::rfind(text, &self.pattern).map(|at| at + self.cut).filter(|&cut| cut > 0)
    }
}

/// Follows the brackets and quotes of a value that arrives bit by bit.
#[derive(Default)]
pub(super) struct Brackets {
    seen: usize,
    depth: usize,
    in_string: bool,
}

impl Brackets {
    /// Whether the value that `text` starts with ends in it. `text` may only have grown since.
    pub(super) fn close_in(&mut self, text: &[u8]) -> bool {
        while let Some(byte) = text.get(self.seen) {
            self.seen += 1;
            match (byte, self.in_string) {
                (b'\\', true) => self.seen += 1,
                (b'"', _) => self.in_string = !self.in_string,
                (b'{' | b'[', false) => self.depth += 1,
                (b'}' | b']', false) => self.depth = self.depth.saturating_sub(1),
                _ => continue,
            }
            if self.depth == 0 && !self.in_string {
                return true;
            }
        }
        false
    }
}
