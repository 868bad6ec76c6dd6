//! From a program that selects records of a list to a test of one record.

use crate::{
    Axis, Code, Error, Expr, Function, Hop, Kind, Part, Program, Result, Selection, Span, Step, Truthiness,
};

impl Program {
    /// The same query as a test of one record, with [`Selection::Records`].
    ///
    /// If it selects records of a list, the test holds of exactly those. A route through elements
    /// holds of a record that it selects, or selects something in. An expression that does not
    /// start from a list, such as `a > b`, is a test already.
    ///
    /// # Errors
    ///
    /// `invalid-value` if it works on the list as a whole, or makes something else of the records.
    pub fn to_filter(&self) -> Result<Self> {
        if self.selection() == Selection::Records {
            return Ok(self.clone());
        }
        let root = self.root();
        self.with_root(match root.kind() {
            Kind::Elements(routes) => reaches(routes, root.span())?,
            _ if root.is_current() || starts_from_list(root) => passes_all(root.stages(), root.span())?,
            _ => root.clone(),
        })
    }

    fn with_root(&self, test: Expr) -> Result<Self> {
        Self::new(test, Selection::Records, self.truthiness())
            .with_notation(self.notation())
            .with_formulas(self.formulas().clone())
    }
}

/// Whether its value is taken from the items of the current value.
fn starts_from_list(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            Kind::Filter { .. } | Kind::Each(_) | Kind::Flatten | Kind::Slice(_) | Kind::Sliced { .. } => {
                return true;
            }
            Kind::Path(steps) if matches!(steps.first(), Some(Step::Index(_))) => return true,
            Kind::Pipe(stages) => pending.extend(stages.first()),
            Kind::And { operands, .. } | Kind::Or { operands, .. } => pending.extend(operands),
            Kind::Call { function: Function::Sort | Function::SortBy | Function::Reverse, args, .. } => {
                if args.first().is_some_and(Expr::is_current) {
                    return true;
                }
                pending.extend(args.first());
            }
            Kind::If { then, otherwise, .. } => pending.extend([then, otherwise]),
            Kind::Let { bindings, body } => {
                pending.extend(bindings.iter().map(|(_, value)| value).chain([body]))
            }
            _ => {}
        }
    }
    false
}

/// Whether a record comes through all the `stages`, which may only drop items of a list.
fn passes_all(stages: &[Expr], span: Span) -> Result<Expr> {
    let (mut tests, mut drops_null) = (Vec::new(), false);
    for stage in stages.iter().filter(|stage| !stage.is_current()) {
        match stage.kind() {
            Kind::Filter { test, truthiness } if !test.reads_root() => {
                tests.push(test.clone().into_boolean(*truthiness));
            }
            Kind::Each(kept) if kept.is_current() => drops_null = true,
            _ => {
                return Err(refusal(stage.span(), "this needs the whole list, or changes the records")
                    .with_help("a filter has the form `[?test]`, with nothing before or after it"));
            }
        }
    }
    let test = Expr::and(tests, Truthiness::default(), span);
    Ok(if drops_null { Expr::new(Kind::UnlessNull(test), span) } else { test })
}

fn reaches(routes: &[Vec<Hop>], span: Span) -> Result<Expr> {
    for route in routes {
        // Any later hop starts below the records. `a + b` is taken to lie within one record.
        if let [first, second, ..] = &route[..]
            && matches!(second.axis, Axis::NextSibling | Axis::LaterSibling)
            && (first.axis == Axis::Child || !tests_name(&first.test))
        {
            return Err(refusal(first.test.span().to(second.test.span()), "this looks at other records")
                .with_help("a selector that filters records has the form `top() > [...]`"));
        }
    }
    Ok(Expr::new(Kind::Reaches(routes.to_vec()), span))
}

fn tests_name(test: &Expr) -> bool {
    let mut found = false;
    test.walk(|expr| found |= matches!(expr.kind(), Kind::AnyPart { part: Part::Name, .. }));
    found
}

fn refusal(span: Span, label: &str) -> Error {
    Error::new(Code::InvalidValue, "the query is no test of single records").with_label(span, label)
}
