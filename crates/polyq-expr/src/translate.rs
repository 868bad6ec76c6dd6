//! From another language's filter to an expression. A method gives null on a wrong type, which is
//! false, so only those that accept several types need a guard.

use polyq_ir::Truthiness::{ZeroIsFalse, ZeroIsTrue};
use polyq_ir::{
    Comparison, Data, Equality, Expr, Fields, Function, Glob, Kind, Limits, Mismatch, Ordered, Program,
    Property, Result, Span, Step,
};
use polyq_syntax::Bindings;
use polyq_translate::build::{current, index_and_key, literal, node};
use polyq_translate::{Check, Filter, Lowered, Predicate, Reason, Tree, Type};

use crate::grammar::NESTING;
use crate::lower::nodes::{contains, library};
use crate::variant::Variant;

/// Writes an expression that selects the records that `program` selects.
///
/// ```
/// use polyq_ir::{Expr, Fields, Glob, Kind, Program, Span, Step};
///
/// let value = Expr::path(vec![Step::key("name")], Span::default());
/// let program = Program::filter(Expr::new(Kind::Like { value, pattern: Glob::prefix("Ad") }, Span::default()));
/// assert_eq!(polyq_expr::translate(&program, Fields::Any)?, r#"name.startsWith("Ad")"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, with a label on each construct that the language cannot express.
pub fn translate(program: &Program, fields: Fields) -> Result<String> {
    Variant::Mdbase.translate(program, fields)
}

impl Variant {
    /// As [`translate`], into this variant.
    ///
    /// # Errors
    ///
    /// As [`translate`].
    pub fn translate(self, program: &Program, fields: Fields) -> Result<String> {
        self.respelled(program).map_or_else(|| self.through_filter(program, fields), Ok)
    }

    /// The text that lowers to this very tree, as much of the other variant's does. It keeps the value too.
    fn respelled(self, program: &Program) -> Option<String> {
        let text = self.print(program).ok().filter(|_| program.formulas().is_empty())?;
        let again = self.parse(&text, &Limits::default(), Bindings::NONE).ok()?;
        (again.root() == program.root()).then_some(text)
    }

    fn through_filter(self, program: &Program, fields: Fields) -> Result<String> {
        let record = current();
        let root = Filter::of(program, fields)
            .lower(self.name(), |check| test(&record, check))?
            .to_expr(ZeroIsFalse);
        self.print(&self.program(if self == Self::Bases { root.rewritten(in_bases) } else { root }))
    }
}

/// The node that Bases has for one that this file makes for mdbase.
fn in_bases(kind: Kind, span: Span) -> Expr {
    match kind {
        Kind::Call { function: function @ Function::IsType, args, .. } => {
            Expr::new(Kind::Call { function, args, mismatch: Mismatch::False }, span)
        }
        Kind::Call { function: Function::Matches, ref args, .. }
            if let [text, pattern] = &args[..]
                && let Some(pattern) = pattern.as_literal().and_then(Data::as_str) =>
        {
            let pattern = pattern.replace('/', r"\/").replace('\n', r"\n");
            let regex = library(Function::Regex, vec![literal(pattern), literal("")], span);
            library(Function::RegexMatches, vec![regex, text.clone()], span)
        }
        kind => Expr::new(kind, span),
    }
}

/// `check` of `root`, which is the record or a lambda's item.
fn test(root: &Expr, check: &Check) -> Lowered<Expr> {
    let value = field(root, &check.path)?;
    let guarded = |wanted, test| Ok(Tree::all([is(&value, wanted), test].map(Tree::Leaf)));
    Ok(Tree::Leaf(match &check.test {
        Predicate::Present => presence(value)?,
        Predicate::Is(wanted) => is(&value, *wanted),
        Predicate::Truthy(ZeroIsFalse) => value,
        Predicate::Truthy(ZeroIsTrue) => {
            return Ok(Tree::any([value.clone(), equal(value, literal(0))].map(Tree::Leaf)));
        }
        Predicate::In(set) if let [only] = set.as_slice() => equal(value, constant(only)?),
        Predicate::In(set) => node(contains(&constant(&Data::list(set.iter().cloned()))?, &value)),
        Predicate::Order(comparison, bound) => order(value, *comparison, constant(bound)?),
        Predicate::EqualsField(other) => equal(value, field(root, other)?),
        Predicate::OrderField { comparison, other, ordered } => {
            let test = order(value.clone(), *comparison, field(root, other)?);
            return if *ordered == Ordered::Numbers {
                guarded(Type::Number, test)
            } else {
                Ok(Tree::Leaf(test))
            };
        }
        Predicate::Like(pattern) => match pattern.texts()[..] {
            ["", ""] => is(&value, Type::String),
            [prefix, ""] => call(Function::StartsWith, [value, literal(prefix)]),
            ["", suffix] => call(Function::EndsWith, [value, literal(suffix)]),
            ["", part, ""] => return guarded(Type::String, node(contains(&value, &literal(part)))),
            _ => call(Function::Matches, [value, literal(regex(pattern))]),
        },
        Predicate::Contains { part, within } if !within.has(Type::Object) => {
            let test = node(contains(&value, &constant(part)?));
            if part.as_str().is_some() && !within.has(Type::String) {
                return guarded(Type::List, test);
            }
            test
        }
        Predicate::ItselfOrItem(inner) => {
            let list = call(Function::ToList, [value]);
            match &**inner {
                Predicate::In(set) if let [only] = set.as_slice() => node(contains(&list, &constant(only)?)),
                inner => some_item(list, &check.of_item(inner.clone()))?,
            }
        }
        Predicate::Item(filter) => some_item(value, filter)?,
        Predicate::Size(of, count) => {
            let entries =
                if *of == Type::Object { call(Function::Keys, [value.clone()]) } else { value.clone() };
            return guarded(*of, equal(length(entries), literal(*count)));
        }
        _ => return Err(Reason::new("the language has no such test")),
    }))
}

fn presence(value: Expr) -> Result<Expr, Reason> {
    let (last, base) = value.stages().split_last().unwrap_or((&value, &[]));
    let steps = last.as_path().filter(|steps| !steps.is_empty());
    let steps = steps.ok_or(Reason::new("the language has no test for the presence of this"))?;
    Ok(node(Kind::Pipe(base.iter().cloned().chain([node(Kind::Exists(steps.to_vec()))]).collect())))
}

fn some_item(list: Expr, filter: &Filter) -> Result<Expr, Reason> {
    let body = filter.lower_part(|check| test(&item(), check))?.to_expr(ZeroIsFalse);
    Ok(order(length(call(Function::Filter, [list, lambda(body)])), Comparison::Greater, literal(0)))
}

fn field(root: &Expr, path: &[Step]) -> Result<Expr, Reason> {
    if path.len() > NESTING {
        return Err(Reason::new(format!("the language takes no path of more than {NESTING} steps")));
    }
    let below = |value: Expr, step| node(Kind::Pipe(vec![value, node(Kind::Path(vec![step]))]));
    let either = |value: Expr, index: usize| {
        let steps = index_and_key(index);
        node(Kind::Coalesce(steps.map(|step| below(value.clone(), step)).into()))
    };
    let mut has_choice = false;
    Ok(path.iter().fold(root.clone(), |value, step| match *step {
        Step::Index(index @ ..0) => below(call(Function::Reverse, [value]), Step::Index(-(index + 1))),
        // Writing the value twice at each such step would double the text each time.
        Step::KeyOrIndex(index) if std::mem::replace(&mut has_choice, true) => {
            let chosen = call(Function::Map, [node(Kind::List(vec![value])), lambda(either(item(), index))]);
            below(chosen, Step::Index(0))
        }
        Step::KeyOrIndex(index) => either(value, index),
        _ => below(value, step.clone()),
    }))
}

fn regex(pattern: &Glob) -> String {
    let escaped = |c: char| r"\^$.*+?()[]{}|".contains(c).then_some('\\').into_iter().chain([c]);
    let pieces: Vec<String> =
        pattern.pieces().iter().map(|piece| piece.chars().flat_map(escaped).collect()).collect();
    format!("^{}$", pieces.join(r"[\s\S]*"))
}

/// There is no literal for an object. A refused one is offered again, member by member.
fn constant(data: &Data) -> Result<Expr, Reason> {
    fn has_object(data: &Data) -> bool {
        matches!(data, Data::Object(_)) || matches!(data, Data::List(items) if items.iter().any(has_object))
    }
    (!has_object(data))
        .then(|| literal(data.clone()))
        .ok_or(Reason::new("the language cannot compare with this object"))
}

fn is(value: &Expr, wanted: Type) -> Expr {
    match wanted {
        Type::Null => equal(value.clone(), literal(Data::Null)),
        Type::List => call(Function::IsType, [value.clone(), literal("list")]),
        _ => call(Function::IsType, [value.clone(), literal(wanted.name())]),
    }
}

fn equal(left: Expr, right: Expr) -> Expr {
    node(Kind::Equal { left, right, equality: Equality::Links })
}

fn order(left: Expr, comparison: Comparison, right: Expr) -> Expr {
    node(Kind::Order { comparison, left, right, ordered: Ordered::Scalars, mismatch: Mismatch::Warn })
}

fn length(list: Expr) -> Expr {
    call(Function::Property(Property::Length), [list])
}

fn lambda(body: Expr) -> Expr {
    node(Kind::Lambda { params: Some(vec!["value".into(), "index".into()]), body })
}

fn item() -> Expr {
    node(Kind::Variable("value".into()))
}

fn call(function: Function, args: impl Into<Vec<Expr>>) -> Expr {
    node(Kind::Call { function, args: args.into(), mismatch: Mismatch::Warn })
}
