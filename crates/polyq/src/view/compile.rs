//! Makes queries of a saved query's expressions. Their spans point into the YAML, so a problem at run
//! time does too.

use std::collections::BTreeMap;

use polyq_core::Sources;
use polyq_ir::{Context, Expr, Kind, Span, Step};

use super::description::{Condition, Description, Snippet, quoted};
use super::source::YamlText;
use crate::{Error, Options, Program, Query, Result};

pub(super) struct Compiler<'a> {
    description: &'a Description,
    yaml: &'a YamlText,
    options: &'a Options,
    /// Each formula is parsed once, and a broken one fails only the queries that reach it.
    formulas: BTreeMap<&'a str, Result<Expr>>,
    /// What `types` stands for in an mdbase query.
    types: Option<Expr>,
    /// What the dialect says of expressions that are valid, and probably not what was meant.
    pub(super) hints: Vec<Error>,
    /// Each field that an expression reads by its bare name, and where.
    pub(super) fields: Vec<(String, Span)>,
    pub(super) uses_this: Option<Span>,
}

impl<'a> Compiler<'a> {
    /// `type_keys` are the keys of front matter that declare a note's types.
    pub(super) fn new(
        description: &'a Description,
        yaml: &'a YamlText,
        options: &'a Options,
        type_keys: &[String],
    ) -> Result<Self> {
        let (formulas, hints, fields) = Default::default();
        let mut compiler =
            Self { description, yaml, options, formulas, types: None, hints, fields, uses_this: None };
        if !description.is_base() {
            let declared: String =
                type_keys.iter().rev().map(|key| format!("note[{}] ?? ", quoted(key))).collect();
            let text = format!("list({declared}[]).map(value.toString().lower())");
            compiler.types = Some(compiler.program(&Snippet { text, span: Span::default() })?.root().clone());
            compiler.fields.clear();
        }
        Ok(compiler)
    }

    /// The query whose value is that of `snippet`.
    pub(super) fn value(&mut self, snippet: &Snippet) -> Result<Query> {
        let program = self.program(snippet)?;
        self.query(program)
    }

    /// The query that selects the notes which pass every filter.
    pub(super) fn filter(&mut self) -> Result<Query> {
        let test = self.test(&Condition::All(self.description.filters.clone()))?;
        // A program of the dialect carries its rules, so the test takes the place of one's only node.
        let frame = self.program(&Snippet { text: "true".to_owned(), span: Span::default() })?;
        self.query(frame.rewritten(|_, _| test.clone()))
    }

    /// A boolean expression.
    fn test(&mut self, condition: &Condition) -> Result<Expr> {
        let (truthiness, span) = Default::default();
        let mut tests = |conditions: &[Condition]| {
            conditions.iter().map(|each| self.test(each)).collect::<Result<Vec<_>>>()
        };
        Ok(match condition {
            Condition::All(conditions) if conditions.is_empty() => Expr::literal(true, span),
            Condition::All(conditions) => Expr::and(tests(conditions)?, truthiness, span),
            Condition::Any(conditions) => Expr::or(tests(conditions)?, truthiness, span),
            Condition::NoneOf(conditions) => {
                Expr::not(Expr::or(tests(conditions)?, truthiness, span), truthiness, span)
            }
            Condition::Holds(snippet) => {
                let program = self.program(snippet)?;
                program.root().clone().into_boolean(program.truthiness())
            }
        })
    }

    fn program(&mut self, snippet: &Snippet) -> Result<Program> {
        let (dialect, places) = (self.description.dialect, self.yaml.span_map(snippet));
        let program = crate::frontends::lower(dialect, &snippet.text, self.options)
            .map_err(|error| places.error(&error))?;
        let hints = (dialect.frontend()?.hints)(&snippet.text, &program);
        self.hints.extend(hints.iter().map(|hint| places.error(hint)));
        Ok(program.rewritten(|kind, span| {
            let at = places.span(span);
            if kind == Kind::Context(Context::This) {
                self.uses_this.get_or_insert(at);
            }
            let Kind::Path(steps) = &kind else { return Expr::new(kind, at) };
            // After a dot or a bracket, a name is the member of some other value.
            let is_field = !snippet.text[..span.start()].trim_end().ends_with(['.', ')', ']'])
                && !snippet.text[span.range()].starts_with(['.', '[']);
            let Some((Step::Key(field), rest)) = steps.split_first().filter(|_| is_field) else {
                return Expr::new(kind, at);
            };
            self.fields.push((field.clone(), at));
            match self
                .types
                .as_ref()
                .filter(|_| field == "types" && snippet.text[span.range()].starts_with("types"))
            {
                Some(types) => {
                    let types = types.rewritten(|kind, _| Expr::new(kind, at));
                    Expr::pipe(vec![types, Expr::path(rest.to_vec(), at)], at)
                }
                None => Expr::new(kind, at),
            }
        }))
    }

    /// Completes `program` with the formulas that it reaches.
    fn query(&mut self, program: Program) -> Result<Query> {
        let (mut used, mut pending) = (BTreeMap::new(), formulas_in(program.root()));
        while let Some(name) = pending.pop() {
            if !used.contains_key(&name)
                && let Some(body) = self.formula(&name).transpose()?
            {
                pending.extend(formulas_in(&body));
                used.insert(name, body);
            }
        }
        let mut sources = Sources::default();
        sources.push(&self.yaml.text);
        if !self.options.hides_a_parent() {
            sources.check_members();
        }
        Query::assemble(program.with_formulas(used)?, self.options.clone(), sources, None)
    }

    fn formula(&mut self, name: &str) -> Option<Result<Expr>> {
        let (name, body) = self.description.formulas.iter().find(|(known, _)| known == name)?;
        if !self.formulas.contains_key(name.as_str()) {
            let body = body.clone().and_then(|body| Ok(self.program(&body)?.root().clone()));
            self.formulas.insert(name, body);
        }
        self.formulas.get(name.as_str()).cloned()
    }
}

fn formulas_in(expr: &Expr) -> Vec<String> {
    let mut names = Vec::new();
    expr.walk(|expr| {
        if let Kind::Formula(name) = expr.kind() {
            names.push(name.clone());
        }
    });
    names
}
