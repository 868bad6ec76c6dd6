use std::fmt;
use std::str::FromStr;

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Error, Result};

use crate::{Node, View};

/// A JSON Pointer (RFC 6901), such as `/users/0`.
///
/// ```
/// let pointer: polyq_core::Pointer = "/a~1b/1".parse()?;
/// let document = serde_json::json!({"a/b": [10, 20]});
/// assert_eq!(pointer.find(&document)?, 20);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pointer(String);

impl Pointer {
    /// The node that it points to from `root`.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is none.
    pub fn find<'a, N: Node<'a>>(&self, root: N) -> Result<N> {
        self.0.split('/').skip(1).try_fold(root, |node, token| {
            let key = token.replace("~1", "/").replace("~0", "~");
            let index = key.parse().ok().filter(|index: &usize| index.to_string() == key);
            let found = if node.view() == View::List {
                index.and_then(|index| node.at(index))
            } else {
                node.get(&key)
            };
            found.ok_or_else(|| self.leads_nowhere(node, &key))
        })
    }

    fn leads_nowhere<'a>(&self, last: impl Node<'a>, key: &str) -> Error {
        let help = match (last.view(), nearest(key, last.members().map(|(name, _)| name))) {
            (View::List, _) => {
                format!("`{}` is no index of the list there, whose length is {}", shortened(key), last.size())
            }
            (_, Some(name)) => {
                format!("there is no `{}`; did you mean `{}`?", shortened(key), shortened(name))
            }
            _ => format!("there is no `{}`", shortened(key)),
        };
        Error::new(Code::InvalidValue, format!("the document has nothing at `{}`", shortened(&self.0)))
            .with_help(help)
    }
}

impl FromStr for Pointer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let help = if !text.is_empty() && !text.starts_with('/') {
            format!(
                "put `/` before each step: /{}",
                shortened(text.trim_start_matches('.')).replace('.', "/")
            )
        } else if text.split('~').skip(1).any(|rest| !rest.starts_with(['0', '1'])) {
            "write `~` as `~0`, and a `/` within a key as `~1`".to_owned()
        } else {
            return Ok(Self(text.to_owned()));
        };
        Err(Error::new(Code::Syntax, format!("`{}` is not a JSON Pointer", shortened(text))).with_help(help))
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
