//! Every query that a saved query needs, parsed before any note is read.

use polyq_ir::Span;

use super::compile::Compiler;
use super::description::{self, Description, Property, Snippet};
use crate::arrange::Order;
use crate::{Dialect, Options, Query, Result, Summary};

/// The members of `file` in the envelope.
const FILE_PROPERTIES: [&str; 4] = ["name", "folder", "mtime", "size"];

pub(super) struct Plan {
    pub(super) filter: Query,
    /// One for each of the description's.
    pub(super) scopes: Vec<Query>,
    /// It selects every note, for going through notes that have passed the filter.
    pub(super) everything: Query,
    pub(super) sort: Vec<(Key, Order)>,
    pub(super) group: Option<(Key, Order)>,
    pub(super) columns: Vec<Key>,
    /// What the envelope says of every result. A name such as `file.size` is a path in it.
    pub(super) details: Vec<Key>,
    pub(super) summaries: Vec<(Key, Function)>,
}

/// A property, parsed.
#[derive(Clone)]
pub(super) struct Key {
    pub(super) name: String,
    pub(super) query: Query,
}

pub(super) enum Function {
    BuiltIn(Summary),
    /// An expression on the field `values`.
    Formula(Query),
}

impl Plan {
    pub(super) fn new(
        description: &Description,
        compiler: &mut Compiler<'_>,
        options: &Options,
    ) -> Result<Self> {
        let filter = compiler.filter()?;
        let scopes =
            description.scopes.iter().map(|(test, _)| compiler.value(test)).collect::<Result<_>>()?;
        let mut order =
            |order: &description::Order| Ok((key(compiler, &order.property)?, ordering(description, order)));
        let sort = description.sort.iter().map(&mut order).collect::<Result<_>>()?;
        let group = description.group.as_ref().map(order).transpose()?;
        let columns =
            description.columns.iter().map(|column| key(compiler, column)).collect::<Result<_>>()?;
        let mut summaries = Vec::new();
        for description::Summary { property, function, formula } in &description.summaries {
            let function = match formula {
                Some(formula) => Function::Formula(compiler.value(formula)?),
                None => Function::BuiltIn(built_in(function)?),
            };
            summaries.push((key(compiler, property)?, function));
        }
        // The envelope's own keys are no part of what the author wrote.
        let fields_written = compiler.fields.len();
        let details = details(description, compiler, options)?;
        compiler.fields.truncate(fields_written);
        let everything = Query::parse_with(description.dialect, "true", options)?;
        Ok(Self { filter, scopes, everything, sort, group, columns, details, summaries })
    }
}

fn key(compiler: &mut Compiler<'_>, property: &Property) -> Result<Key> {
    Ok(Key { name: property.name.clone(), query: compiler.value(&property.value)? })
}

fn ordering(description: &Description, order: &description::Order) -> Order {
    let (descending, is_base) = (order.is_descending, description.is_base());
    // In mdbase null is the greatest value. Obsidian keeps empty cells at the end.
    Order { descending, missing_first: descending && !is_base, by_size: !is_base, natural: is_base }
}

fn built_in(name: &Snippet) -> Result<Summary> {
    name.text.parse().map_err(|error: crate::Error| {
        error.with_label(name.span, "this one").with_help("or define it under the top-level `summaries`")
    })
}

fn details(description: &Description, compiler: &mut Compiler<'_>, options: &Options) -> Result<Vec<Key>> {
    let mut detail = |name: &str, text: &str| {
        key(compiler, &Property { name: name.to_owned(), ..Property::computed(text, Span::default()) })
    };
    let mut details = Vec::new();
    if !description.is_base() {
        details.push(detail("types", "types")?);
    }
    // `expr` gives the front matter as it is written, where Bases would show its links.
    details.push(Key {
        name: "frontmatter".to_owned(),
        query: Query::parse_with(Dialect::Expr, "note", options)?,
    });
    for name in FILE_PROPERTIES.map(|name| format!("file.{name}")) {
        details.push(detail(&name, &name)?);
    }
    if description.include_body {
        details.push(detail("body", "file.body")?);
    }
    Ok(details)
}
