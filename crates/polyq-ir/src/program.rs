use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use crate::{Code, Error, Expr, Kind, Notation, Result, Span, Truthiness};

/// A whole query: an expression, and how its value makes matches.
///
/// It serializes with serde to a versioned form that every later release reads. Spans are not
/// stored.
///
/// ```
/// use polyq_ir::{Expr, Kind, Program, Span, Step};
///
/// let program = Program::filter(Expr::new(Kind::Exists(vec![Step::key("due")]), Span::default()));
/// let stored = serde_json::to_string(&program)?;
/// assert_eq!(serde_json::from_str::<Program>(&stored)?, program);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    root: Expr,
    selection: Selection,
    truthiness: Truthiness,
    notation: Notation,
    formulas: BTreeMap<String, Expr>,
}

/// What a program's matches are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Selection {
    /// The document's records on which the expression is true.
    Records,
    /// The expression's value on the whole document: a list's items, nothing if it is null, or
    /// else the value itself.
    Items,
}

impl Program {
    /// A program whose test is whether `root` is true by `truthiness`.
    pub fn new(root: Expr, selection: Selection, truthiness: Truthiness) -> Self {
        Self {
            truthiness: root.narrow(truthiness),
            root,
            selection,
            notation: Notation::default(),
            formulas: BTreeMap::new(),
        }
    }

    /// A program that selects the records on which the boolean `test` holds.
    pub fn filter(test: Expr) -> Self {
        Self::new(test, Selection::Records, Truthiness::default())
    }

    /// Defines the program's formulas, in place of any that it had.
    ///
    /// # Errors
    ///
    /// `invalid-value` if a formula depends on itself.
    pub fn with_formulas(mut self, formulas: BTreeMap<String, Expr>) -> Result<Self> {
        self.formulas = formulas;
        self.formula_depths()?;
        Ok(self)
    }

    /// Sets how its result shows dates, durations and links. A boolean looks the same in every
    /// notation, so such a program keeps the default.
    #[must_use]
    pub fn with_notation(mut self, notation: Notation) -> Self {
        self.notation = if self.root.is_boolean() { Notation::default() } else { notation };
        self
    }

    /// How its result shows dates, durations and links.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// The expression.
    pub fn root(&self) -> &Expr {
        &self.root
    }

    /// What its matches are.
    pub fn selection(&self) -> Selection {
        self.selection
    }

    /// Which values of the expression count as true.
    pub fn truthiness(&self) -> Truthiness {
        self.truthiness
    }

    /// What [`Kind::Formula`] refers to.
    pub fn formulas(&self) -> &BTreeMap<String, Expr> {
        &self.formulas
    }

    /// A bound on how deeply evaluation nests, counting through formulas.
    pub fn depth(&self) -> usize {
        self.root.depth() + self.formula_depths().unwrap_or_default().into_values().max().unwrap_or(0)
    }

    /// The same program, with every node replaced by what `change` makes of its kind and span.
    #[must_use]
    pub fn rewritten(&self, mut change: impl FnMut(Kind, Span) -> Expr) -> Self {
        let formulas =
            self.formulas.iter().map(|(name, body)| (name.clone(), body.rewritten(&mut change))).collect();
        Self { formulas, ..Self::new(self.root.rewritten(change), self.selection, self.truthiness) }
            .with_notation(self.notation)
    }

    /// Each formula's depth with that of the formulas it uses: a depth-first search on the heap.
    fn formula_depths(&self) -> Result<HashMap<&str, usize>> {
        let mut depths = HashMap::new();
        let mut trail: Vec<Visit<'_>> = Vec::new();
        let mut open = HashMap::new();
        let mut unvisited = self.formulas.keys();
        loop {
            let (name, span) = match trail.last_mut().map(|visit| visit.uses.last().copied()) {
                Some(Some(used)) => used,
                Some(None) => {
                    depths.extend(trail.pop().map(|visit| (visit.name, visit.own + visit.below)));
                    continue;
                }
                None => match unvisited.next() {
                    Some(name) => (name.as_str(), Span::default()),
                    None => return Ok(depths),
                },
            };
            match (self.formulas.get(name), depths.get(name).copied()) {
                (Some(body), None) => {
                    if let Some(first) = open.insert(name, trail.len()) {
                        return Err(cycle(&trail[first..], span));
                    }
                    trail.push(Visit::new(name, body));
                }
                (_, depth) => {
                    if let Some(visit) = trail.last_mut() {
                        visit.below = visit.below.max(depth.unwrap_or(0));
                        visit.uses.pop();
                    }
                }
            }
        }
    }
}

/// A formula whose uses are being searched.
struct Visit<'a> {
    name: &'a str,
    uses: Vec<(&'a str, Span)>,
    own: usize,
    below: usize,
}

impl<'a> Visit<'a> {
    fn new(name: &'a str, body: &'a Expr) -> Self {
        let mut uses = Vec::new();
        body.walk(|expr| {
            if let Kind::Formula(used) = expr.kind() {
                uses.push((used.as_str(), expr.span()));
            }
        });
        Self { name, uses, own: body.depth(), below: 0 }
    }
}

fn cycle(trail: &[Visit<'_>], span: Span) -> Error {
    let names: Vec<_> = trail.iter().chain(trail.first()).map(|visit| visit.name).collect();
    Error::new(Code::InvalidValue, format!("formulas form a cycle: {}", names.join(" -> ")))
        .with_label(span, "this closes the cycle")
        .with_help("a formula cannot depend on itself; compute one of these from fields instead")
}
