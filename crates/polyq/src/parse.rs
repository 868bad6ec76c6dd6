//! From text to a program.

use std::collections::BTreeMap;

use polyq_core::Sources;
use polyq_ir::{Expr, Kind};

use crate::fitting::name_other_dialects;
use crate::frontends::lower;
use crate::{Dialect, Options, Program, Result};

/// The program for `text`, and the texts that its spans point into.
pub(crate) fn parse(dialect: Dialect, text: &str, options: &Options) -> Result<(Program, Sources)> {
    let mut program =
        lower(dialect, text, options).map_err(|error| name_other_dialects(error, text, options))?;
    let mut sources = Sources::default();
    sources.push(text);
    if dialect.language() == Dialect::Expr {
        if !options.formulas.is_empty() {
            program = with_formulas(program, dialect, options, &mut sources)?;
        }
        // The warning for `owner.id` would name the type of `owner`, which a schema may hide.
        if !options.hides_a_parent() {
            sources.check_members();
        }
    }
    Ok((program, sources))
}

/// Gives `program` the formulas that it uses, and adds their texts to `sources`.
fn with_formulas(
    program: Program,
    dialect: Dialect,
    options: &Options,
    sources: &mut Sources,
) -> Result<Program> {
    let mut formulas = BTreeMap::new();
    for (name, text) in &options.formulas {
        let body = lower(dialect, text, options)
            .map_err(|error| error.with_help(format!("this is the formula `{name}`")))?;
        let offset = sources.push(text);
        formulas
            .insert(name.clone(), body.root().rewritten(|kind, span| Expr::new(kind, span.shifted(offset))));
    }
    // A cycle is an error even where the query does not reach it.
    let used = used_formulas(program.root(), formulas.clone());
    let program = program.with_formulas(formulas).and_then(|program| program.with_formulas(used));
    program.map_err(|error| sources.attach(error))
}

/// The formulas that `root` reaches.
fn used_formulas(root: &Expr, mut defined: BTreeMap<String, Expr>) -> BTreeMap<String, Expr> {
    let (mut used, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(tree) = pending.pop() {
        tree.walk(|expr| {
            if let Kind::Formula(name) = expr.kind()
                && let Some((name, body)) = defined.remove_entry(name)
            {
                pending.push(body.clone());
                used.insert(name, body);
            }
        });
    }
    used
}
