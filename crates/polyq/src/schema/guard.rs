//! The walk that checks each node, and cuts a record down before anything looks at it whole.

use polyq_ir::{Context, Expr, Function, Hop, Kind, Span, Step};

use super::shape::{Shape, notes_refused};
use super::{elements, types};
use crate::{Code, Error, Result, Schema};

/// A checked expression, and the shape of its value.
type Checked<'s> = (Expr, Shape<'s>);

pub(super) struct Guard<'s> {
    schema: &'s Schema,
    /// The shape of what the program runs on.
    root: Shape<'s>,
    /// The node that cuts a record down. All its uses share one list of paths.
    only: Expr,
}

impl<'s> Guard<'s> {
    pub(super) fn new(schema: &'s Schema, root: Shape<'s>, span: Span) -> Self {
        Self { schema, root, only: Expr::new(Kind::Only(super::paths(schema)), span) }
    }

    /// Checks `expr`, whose current value has the shape `current`. The result may be uncut.
    ///
    /// Each case has a function of its own, which keeps the frames of the recursion small.
    pub(super) fn visit(&self, expr: &Expr, current: Shape<'s>) -> Result<Checked<'s>> {
        match expr.kind() {
            Kind::Path(steps) | Kind::Exists(steps) => self.path(expr, steps, current),
            Kind::Pipe(stages) => self.pipe(expr, stages, current),
            Kind::Root => Ok((expr.clone(), self.root)),
            Kind::Context(Context::File) => Ok((expr.clone(), Shape::File)),
            Kind::Call { function: Function::File, args, .. } if matches!(&args[..], [note] if *note.kind() == Kind::Context(Context::File)) => {
                Ok((expr.clone(), Shape::File))
            }
            Kind::Context(_) => Err(notes_refused(expr.span())),
            Kind::Literal(_) | Kind::Variable(_) | Kind::Formula(_) => Ok((expr.clone(), Shape::Other)),
            _ if current == Shape::File => Err(notes_refused(expr.span())),

            // These pass records on, and do not look into them.
            Kind::Each(body) | Kind::Sliced { each: body, .. } | Kind::UnlessNull(body) => {
                self.projection(expr, body, current)
            }
            Kind::Filter { test, .. } => self.filter(expr, test, current),
            Kind::Flatten | Kind::Slice(_) | Kind::Records | Kind::Only(_) => {
                current.items(self.schema, expr.span()).map(|items| (expr.clone(), list_of(items)))
            }

            Kind::MemberValues => Ok((self.on_cut(expr.clone(), current), Shape::Other)),
            Kind::Elements(routes) | Kind::Reaches(routes) => self.selectors(expr, routes, current),
            Kind::Call { function, .. } if function.reads_notes() => Err(notes_refused(expr.span())),
            Kind::Call { function: Function::Property(property), args, .. } if args.len() == 1 => {
                self.property(expr, &args[0], property.name(), current)
            }

            // These see the current value only through their operands.
            Kind::Not { .. }
            | Kind::And { .. }
            | Kind::Or { .. }
            | Kind::Coalesce(_)
            | Kind::If { .. }
            | Kind::Equal { .. }
            | Kind::In { .. }
            | Kind::Order { .. }
            | Kind::Like { .. }
            | Kind::AnyItem { .. }
            | Kind::AnyPart { .. }
            | Kind::Arithmetic { .. }
            | Kind::List(_)
            | Kind::Object(_)
            | Kind::Call { .. }
            | Kind::Extension { .. }
            | Kind::StrictExtension { .. }
            | Kind::Let { .. }
            | Kind::Lambda { .. } => self.operation(expr, current),

            _ => Err(unsupported(expr.span())),
        }
    }

    /// As [`Self::visit`], for a value that will be looked at whole.
    pub(super) fn operand(&self, expr: &Expr, current: Shape<'s>) -> Result<Checked<'s>> {
        self.visit(expr, current).and_then(|checked| self.cut(checked))
    }

    /// Makes a value safe to look at.
    pub(super) fn cut(&self, (expr, shape): Checked<'s>) -> Result<Checked<'s>> {
        match shape {
            Shape::File => Err(notes_refused(expr.span())),
            Shape::Uncut => {
                let then_only =
                    |before: &Expr| Expr::pipe(vec![before.clone(), self.only.clone()], before.span());
                let mut stages = expr.stages().to_vec();
                // Within a projection, so that a search can still take the records one at a time.
                if let Some(last) = stages.last_mut() {
                    *last = match last.kind() {
                        Kind::Each(body) => Expr::new(Kind::Each(then_only(body)), last.span()),
                        _ => then_only(last),
                    };
                }
                Ok((Expr::pipe(stages, expr.span()), Shape::RECORD))
            }
            _ => Ok((expr, shape)),
        }
    }

    fn path(&self, expr: &Expr, steps: &[Step], current: Shape<'s>) -> Result<Checked<'s>> {
        let found = current.follow(steps, self.schema, expr.span())?;
        let shape = if expr.as_path().is_some() { found } else { Shape::Other };
        let is_partly_hidden = found.is_partly_hidden(self.schema);
        Ok((if is_partly_hidden { self.on_cut(expr.clone(), current) } else { expr.clone() }, shape))
    }

    fn pipe(&self, expr: &Expr, stages: &[Expr], mut current: Shape<'s>) -> Result<Checked<'s>> {
        let mut checked = Vec::with_capacity(stages.len());
        for stage in stages {
            let (stage, shape) = self.visit(stage, current)?;
            checked.push(stage);
            current = shape;
        }
        Ok((Expr::pipe(checked, expr.span()), current))
    }

    fn projection(&self, expr: &Expr, body: &Expr, current: Shape<'s>) -> Result<Checked<'s>> {
        let is_each = !matches!(expr.kind(), Kind::UnlessNull(_));
        let current = if is_each { current.items(self.schema, expr.span())? } else { current };
        let (body, shape) = self.visit(body, current)?;
        if shape == Shape::File {
            return Err(notes_refused(body.span()));
        }
        Ok((rebuilt(expr, [body]), if is_each { list_of(shape) } else { shape }))
    }

    fn filter(&self, expr: &Expr, test: &Expr, current: Shape<'s>) -> Result<Checked<'s>> {
        let items = current.items(self.schema, expr.span())?;
        let (test, _) = self.operand(test, items)?;
        Ok((rebuilt(expr, [test]), list_of(items)))
    }

    /// `expr`, run on the current value after that was cut.
    fn on_cut(&self, expr: Expr, current: Shape<'s>) -> Expr {
        let span = expr.span();
        if current == Shape::Uncut { Expr::pipe(vec![self.only.clone(), expr], span) } else { expr }
    }

    /// KQL's selectors see the document as a list of records.
    fn selectors(&self, expr: &Expr, routes: &[Vec<Hop>], current: Shape<'s>) -> Result<Checked<'s>> {
        let (checked, _) = self.operation(expr, Shape::Other)?;
        if current != Shape::Uncut {
            return Ok((checked, Shape::Other));
        }
        let mut ends_on_records = true;
        for route in routes {
            ends_on_records &= elements::check_route(route, self.schema)?;
        }
        if matches!(expr.kind(), Kind::Reaches(_)) {
            // Left uncut where that is safe, because only then does it translate to SQL.
            let is_safe = routes.iter().all(|route| elements::tests_only_named_properties(route));
            return Ok((if is_safe { checked } else { self.on_cut(checked, current) }, Shape::Other));
        }
        let stages = vec![Expr::new(Kind::Records, expr.span()), self.on_cut(checked, current)];
        Ok((Expr::pipe(stages, expr.span()), if ends_on_records { Shape::RECORD } else { Shape::Other }))
    }

    /// `box.length` is a field if `box` is an object, and otherwise a property of the value.
    fn property(&self, expr: &Expr, subject: &Expr, name: &str, current: Shape<'s>) -> Result<Checked<'s>> {
        if let Some(steps) = subject.as_path() {
            let shape = current.follow(steps, self.schema, subject.span())?;
            if matches!(shape, Shape::Uncut | Shape::Parent([_, ..])) {
                return self.visit(&Expr::path([steps, &[Step::key(name)]].concat(), expr.span()), current);
            }
        }
        self.operation(expr, current)
    }

    fn operation(&self, expr: &Expr, current: Shape<'s>) -> Result<Checked<'s>> {
        let mut written = Vec::new();
        expr.kind().for_each_operand(|operand| written.push(operand));
        let mut operands: Vec<Checked<'s>> = Vec::with_capacity(written.len());
        for operand in written {
            // Some operands run on each item of the first one.
            let on_items = matches!(operand.kind(), Kind::Lambda { params: None, .. })
                || matches!(expr.kind(), Kind::AnyItem { .. }) && !operands.is_empty();
            let current = match (on_items, operands.first()) {
                (true, Some(&(_, subject))) => item_or_itself(subject, self.schema),
                _ if matches!(expr.kind(), Kind::AnyPart { .. }) => Shape::Other,
                _ => current,
            };
            operands.push(self.operand(operand, current)?);
        }
        finish_operation(expr, operands)
    }
}

fn finish_operation<'s>(expr: &Expr, operands: Vec<Checked<'s>>) -> Result<Checked<'s>> {
    types::check(expr, &Vec::from_iter(operands.iter().map(|(operand, shape)| (operand, *shape))))?;
    let keeps_records = matches!(
        expr.kind(),
        Kind::Call { function: Function::SortBy | Function::MinBy | Function::MaxBy | Function::Reverse, .. }
    ) && operands.first().is_some_and(|(_, subject)| *subject == Shape::RECORD);
    let shape = if keeps_records { Shape::RECORD } else { Shape::Other };
    Ok((rebuilt(expr, operands.into_iter().map(|(operand, _)| operand)), shape))
}

/// The same node with other operands.
fn rebuilt(expr: &Expr, operands: impl IntoIterator<Item = Expr>) -> Expr {
    let mut operands = operands.into_iter();
    Expr::new(expr.kind().map_operands(|old| operands.next().unwrap_or_else(|| old.clone())), expr.span())
}

/// The shape of a list of these items. A record and a list of records share a shape.
fn list_of(items: Shape<'_>) -> Shape<'_> {
    if matches!(items, Shape::Uncut | Shape::Parent([])) { items } else { Shape::Other }
}

fn item_or_itself<'s>(shape: Shape<'s>, schema: &Schema) -> Shape<'s> {
    match shape.items(schema, Span::default()) {
        Ok(item @ Shape::Item(_)) => item,
        _ => shape,
    }
}

fn unsupported(span: Span) -> Error {
    Error::new(Code::UnknownField, "this construct is not available under a schema")
        .with_label(span, "this could reach fields outside the schema")
        .with_help("name the fields that you need")
}
