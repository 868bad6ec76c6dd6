/// A place in a text. These three measures are all that it is, so the struct is exhaustive.
///
/// ```
/// use polyq_ir::{Code, Error, Position};
///
/// let error = Error::new(Code::Syntax, "expected a value").with_label(5..6, "here").with_source("a\né )");
/// assert_eq!(error.position(), Some(Position { offset: 5, line: 2, column: 3 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The byte offset, from 0.
    pub offset: usize,
    /// The line, from 1.
    pub line: usize,
    /// The column in code points, from 1.
    pub column: usize,
}

impl Position {
    /// The start of a text.
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// The place just after `text`, if `text` starts here.
    #[must_use]
    pub fn after(self, text: &str) -> Self {
        let offset = self.offset + text.len();
        match text.rsplit_once('\n') {
            None => Self { offset, line: self.line, column: self.column + text.chars().count() },
            Some((above, last)) => {
                let line = self.line + 1 + above.bytes().filter(|&byte| byte == b'\n').count();
                Self { offset, line, column: 1 + last.chars().count() }
            }
        }
    }
}
