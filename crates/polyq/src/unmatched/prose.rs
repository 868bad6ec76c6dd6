//! Tells prose from KDL, by what the query reads.

use polyq_ir::text::shortened;

use super::probes::{Probes, Reach};
use crate::{Code, Error, Pointer, Query};

/// Almost any line of words is valid KDL. So a text that was taken for KDL with no sign of it must
/// have one of the names that the query reads.
pub(crate) fn refuse_unless_read<'a>(
    query: &Query,
    at: Option<&Pointer>,
    root: impl crate::Node<'a>,
) -> crate::Result<()> {
    let (program, probes) = (query.program(), Probes::of_query(query));
    let mut names = probes
        .all
        .iter()
        .flat_map(|probe| &probe.path)
        .filter_map(|reach| match reach {
            Reach::Key(name) | Reach::Element(Some(name)) => Some(name),
            _ => None,
        })
        .peekable();
    // KQL that names nothing, such as `top()`, is still meant for KDL.
    let is_meant = names.peek().is_none()
        && program.root().stages().iter().any(|stage| matches!(stage.kind(), polyq_ir::Kind::Elements(_)));
    let is_pointed_at = at.is_some_and(|at| !at.to_string().is_empty() && at.find(root).is_ok());
    if is_meant || is_pointed_at || names.any(|name| root.elements().any(|(known, _)| known == name)) {
        return Ok(());
    }
    let first = root.elements().next().map_or("", |(name, _)| name);
    Err(Error::new(
        Code::InvalidDocument,
        format!("this text, which starts with `{}`, is in no known format", shortened(first)),
    )
    .with_help("it could be KDL, but has none of the names that the query reads")
    .with_help("say which format it is in with `--format`, or pass over lines of prose with `--skip-text`"))
}
