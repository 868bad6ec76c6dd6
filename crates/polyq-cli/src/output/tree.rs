//! The IR as a tree that a person can read.

use std::io::{self, Write};

use anstyle::Style;
use polyq::{Data, Program};
use polyq_ir::text::{JsonString, printable};
use polyq_ir::{
    Axis, Context, Equality, Expr, Kind, Mismatch, Ordered, Part, Selection, Slice, Step, Truthiness,
};

/// One line, with the rules that apply to it and the lines below it.
struct Branch {
    label: String,
    rules: Vec<&'static str>,
    below: Vec<Branch>,
}

impl Branch {
    fn new(label: impl Into<String>, below: Vec<Self>) -> Self {
        Self { label: label.into(), rules: Vec::new(), below }
    }

    fn draw(&self, out: &mut impl Write, indent: &str, dim: Style) -> io::Result<()> {
        write!(out, "{}", printable(&self.label))?;
        if !self.rules.is_empty() {
            write!(out, "  {dim}({}){dim:#}", self.rules.join("; "))?;
        }
        writeln!(out)?;
        for (index, branch) in self.below.iter().enumerate() {
            let (fork, stem) =
                if index + 1 == self.below.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            write!(out, "{dim}{indent}{fork}{dim:#}")?;
            branch.draw(out, &format!("{indent}{stem}"), dim)?;
        }
        Ok(())
    }
}

pub(crate) fn draw(out: &mut impl Write, program: &Program, colors: bool) -> io::Result<()> {
    let dim = if colors { Style::new().dimmed() } else { Style::new() };
    let label = if program.selection() == Selection::Records { "the records where" } else { "the items of" };
    let root =
        Branch { rules: zero(program.truthiness()), ..Branch::new(label, vec![branch(program.root())]) };
    let formulas = program
        .formulas()
        .iter()
        .map(|(name, body)| Branch::new(format!("formula {name} is"), vec![branch(body)]));
    std::iter::once(root).chain(formulas).try_for_each(|tree| tree.draw(out, "", dim))
}

fn branch(expr: &Expr) -> Branch {
    expr.fold(|expr, mut below: Vec<Branch>| {
        match expr.kind() {
            Kind::Object(members) | Kind::Let { bindings: members, .. } => {
                below.iter_mut().zip(members).for_each(|(value, (key, _))| {
                    value.label.insert_str(0, &format!("{}: ", JsonString(key)))
                });
            }
            Kind::Arithmetic { rest, .. } => {
                below.iter_mut().skip(1).zip(rest).for_each(|(term, (operator, _))| {
                    term.label.insert_str(0, &format!("{} ", operator.symbol()))
                });
            }
            Kind::Elements(routes) | Kind::Reaches(routes) => {
                let mut tests = below.into_iter();
                let mut route = |hops: &Vec<polyq_ir::Hop>| {
                    Branch::new(
                        "from the root",
                        hops.iter()
                            .zip(&mut tests)
                            .map(|(hop, test)| Branch::new(axis(hop.axis), vec![test]))
                            .collect(),
                    )
                };
                below = routes.iter().map(&mut route).collect();
            }
            _ => {}
        }
        Branch { rules: rules(expr.kind()), ..Branch::new(label(expr.kind()), below) }
    })
}

fn label(kind: &Kind) -> String {
    let bound = |bound: Option<i64>| bound.map(|bound| bound.to_string()).unwrap_or_default();
    let range = |slice: &Slice| format!("slice {}:{}:{}", bound(slice.start), bound(slice.stop), slice.step);
    match kind {
        Kind::Literal(data) => constant(data),
        Kind::Path(steps) if steps.is_empty() => "the current value".into(),
        Kind::Path(steps) => format!("field {}", path(steps)),
        Kind::Exists(steps) => format!("has field {}", path(steps)),
        Kind::Pipe(_) => "in turn".into(),
        Kind::Variable(name) => format!("variable {name}"),
        Kind::Formula(name) => format!("formula {name}"),
        Kind::Context(Context::File) => "the note's file".into(),
        Kind::Context(_) => "the note that the query is in".into(),
        Kind::Not { .. } => "not".into(),
        Kind::And { .. } => "and".into(),
        Kind::Or { .. } => "or".into(),
        Kind::Coalesce(_) => "the first that is not null".into(),
        Kind::If { .. } => "if, then, else".into(),
        Kind::Equal { .. } => "==".into(),
        Kind::In { set, .. } => format!("is one of {}", Data::list(set.iter().cloned())),
        Kind::Order { comparison, .. } => comparison.symbol().into(),
        Kind::Like { pattern, .. } => {
            let pieces = pattern
                .pieces()
                .iter()
                .map(|piece| if piece.is_empty() { String::new() } else { JsonString(piece).to_string() });
            format!("is a string like {}", pieces.collect::<Vec<_>>().join("*"))
        }
        Kind::AnyItem { .. } => "it, or any item of it, passes".into(),
        Kind::Arithmetic { .. } => "arithmetic".into(),
        Kind::List(_) => "a list of".into(),
        Kind::Object(_) => "an object of".into(),
        Kind::UnlessNull(_) => "unless the current value is null".into(),
        Kind::Filter { .. } => "keep the items where".into(),
        Kind::Each(_) => "for each item, dropping nulls".into(),
        Kind::Flatten => "flatten".into(),
        Kind::MemberValues => "the object's values".into(),
        Kind::Slice(slice) => range(slice),
        Kind::Sliced { slice, .. } => format!("{}, then for the string or each item", range(slice)),
        Kind::Root => "the whole document".into(),
        Kind::Let { .. } => "with these variables, the last".into(),
        Kind::StrictExtension { name, .. } => format!("call the application's {name}"),
        Kind::Reaches(_) => "in a list of only this record, an element is reached".into(),
        Kind::Records => "the document's records".into(),
        Kind::Only(paths) => {
            format!("only the fields {}", paths.iter().map(|path| keys(path)).collect::<Vec<_>>().join(", "))
        }
        Kind::Isolated { .. } => "with its own functions, clock and zone".into(),
        Kind::Call { function: polyq_ir::Function::Property(property), .. } => {
            format!("the {} of", property.name())
        }
        Kind::Call { function, .. } => {
            format!("call {}", serde_json::json!(function).as_str().unwrap_or_default())
        }
        Kind::Extension { name, .. } => format!("call ext::{name}"),
        Kind::Lambda { params: Some(params), .. } => format!("for each ({})", params.join(", ")),
        Kind::Lambda { .. } => "for each item".into(),
        Kind::Elements(_) => "the elements reached".into(),
        Kind::AnyPart { part: which, annotation: true, .. } => {
            format!("has {} whose annotation passes", part(which))
        }
        Kind::AnyPart { part: which, .. } => format!("has {} that passes", part(which)),
        other => format!("{other:?}"),
    }
}

fn rules(kind: &Kind) -> Vec<&'static str> {
    let on_mismatch = |mismatch| match mismatch {
        Mismatch::False => "other types: false",
        Mismatch::Null => "other types: null",
        Mismatch::Warn => "other types: null and a warning",
        _ => "other types: an error",
    };
    match *kind {
        Kind::Not { truthiness, .. }
        | Kind::And { truthiness, .. }
        | Kind::Or { truthiness, .. }
        | Kind::If { truthiness, .. }
        | Kind::Filter { truthiness, .. } => zero(truthiness),
        Kind::Equal { equality: Equality::Links, .. } => vec!["links by their files"],
        Kind::Order { ordered: Ordered::Numbers, mismatch, .. } => vec!["numbers", on_mismatch(mismatch)],
        Kind::Order { mismatch, .. } => vec!["numbers, strings or dates", on_mismatch(mismatch)],
        Kind::Call { mismatch, ref args, .. } if !args.is_empty() => vec![on_mismatch(mismatch)],
        _ => Vec::new(),
    }
}

fn zero(truthiness: Truthiness) -> Vec<&'static str> {
    if truthiness == Truthiness::ZeroIsFalse { vec!["0 is false"] } else { Vec::new() }
}

fn constant(data: &Data) -> String {
    data.as_number().map_or_else(|| data.to_string(), |number| number.to_string())
}

fn axis(axis: Axis) -> &'static str {
    match axis {
        Axis::Child => "to a child that",
        Axis::Descendant => "to a descendant that",
        Axis::NextSibling => "to the next sibling, if it",
        _ => "to a later sibling that",
    }
}

fn part(part: &Part) -> String {
    match part {
        Part::Name => "name()".into(),
        Part::Tag => "tag()".into(),
        Part::Value(index) => format!("val({index})"),
        Part::Values => "values()".into(),
        Part::Property(name) => format!("prop({})", path(&[Step::key(name)])),
        _ => "props()".into(),
    }
}

pub(crate) fn keys(keys: &[String]) -> String {
    path(&keys.iter().map(Step::key).collect::<Vec<_>>())
}

fn path(steps: &[Step]) -> String {
    steps.iter().fold(String::new(), |mut path, step| {
        let is_plain =
            |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-$".contains(c));
        let dot = if path.is_empty() { "" } else { "." };
        path.push_str(&match step {
            Step::Key(key) if is_plain(key) => format!("{dot}{key}"),
            Step::Key(key) => format!("{dot}{}", JsonString(key)),
            Step::Index(index) => format!("[{index}]"),
            Step::KeyOrIndex(index) => format!("{dot}{index}"),
            other => format!("{dot}{other:?}"),
        });
        path
    })
}
