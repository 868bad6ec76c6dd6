//! Writes the stages of a pipe as steps where it can, and with `|` where it must.

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Data, Expr, Kind, Mismatch, Result, Slice, Step};

use super::literal::{write_key, write_literal};
use super::{Level, Printer, operator_level, unwritable};
use crate::functions::BUILTINS;

/// One or two stages that are written as a unit.
#[derive(Clone, Copy)]
enum Link<'e> {
    /// No step can stand before or after it.
    Operator(&'e Expr),
    /// It can only start a chain.
    Literal(&'e Expr),
    /// A path, a multi-select or a call.
    Step(&'e Expr),
    /// `source` makes the list, unless the projection is `[*]`.
    Projection { source: Option<&'e Expr>, body: &'e Expr },
}

impl Link<'_> {
    fn is_flatten(self) -> bool {
        matches!(self, Self::Projection { source: Some(source), .. } if matches!(source.kind(), Kind::Flatten))
    }

    /// Whether it can be written straight after `before`, with no `|`.
    fn follows(self, before: Self) -> bool {
        match (before, self) {
            (Self::Operator(_), _) | (_, Self::Operator(_) | Self::Literal(_)) => false,
            (Self::Projection { .. }, _) => self.is_flatten(),
            _ => true,
        }
    }
}

fn links(expr: &Expr) -> Result<Vec<Link<'_>>> {
    let (mut links, mut stages) = (Vec::new(), expr.stages().iter());
    while let Some(stage) = stages.next() {
        links.push(match stage.kind() {
            Kind::Filter { .. } | Kind::Flatten | Kind::MemberValues | Kind::Slice(_) => {
                let Some(Kind::Each(body)) = stages.next().map(Expr::kind) else {
                    return Err(unwritable(stage));
                };
                Link::Projection { source: Some(stage), body }
            }
            Kind::Each(body) => Link::Projection { source: None, body },
            Kind::Literal(_) => Link::Literal(stage),
            _ if operator_level(stage).is_some() => Link::Operator(stage),
            _ => Link::Step(stage),
        });
    }
    Ok(links)
}

impl Printer {
    pub(super) fn pipeline(&mut self, expr: &Expr, place: Level) -> Result<()> {
        let links = links(expr)?;
        if place > Level::Pipe && !links.is_sorted_by(|before, link| link.follows(*before)) {
            return self.parenthesized(expr);
        }
        let mut before = None;
        for link in links {
            // `a | length(@)` reads better than `a.length(@)`.
            let is_call = matches!(link, Link::Step(step) if matches!(step.kind(), Kind::Call { .. }));
            let is_head =
                before.is_none_or(|before| !link.follows(before) || (is_call && place == Level::Pipe));
            self.text.push_str(if is_head && before.is_some() { " | " } else { "" });
            self.link(link, is_head)?;
            before = Some(link);
        }
        Ok(())
    }

    fn link(&mut self, link: Link<'_>, is_head: bool) -> Result<()> {
        let dot = if is_head { "" } else { "." };
        match link {
            Link::Operator(expr) => self.expression(expr, Level::Or),
            Link::Literal(expr) | Link::Step(expr) => self.step(expr, dot),
            Link::Projection { source, body } => {
                self.source(source, dot)?;
                self.projected(body)
            }
        }
    }

    /// The steps that a projection takes in: nothing that would end it.
    fn projected(&mut self, body: &Expr) -> Result<()> {
        let mut before = Link::Step(body);
        for link in links(body)? {
            if link.is_flatten() || !link.follows(before) {
                return Err(unwritable(body));
            }
            self.link(link, false)?;
            before = link;
        }
        Ok(())
    }

    fn source(&mut self, source: Option<&Expr>, dot: &str) -> Result<()> {
        let Some(source) = source else {
            self.text.push_str("[*]");
            return Ok(());
        };
        match source.kind() {
            Kind::Flatten => self.text.push_str("[]"),
            Kind::MemberValues => self.text.extend([dot, "*"]),
            Kind::Slice(slice) => self.text.push_str(&bounds(slice)),
            Kind::Filter { test, truthiness: ZeroIsTrue } => {
                self.text.push_str("[?");
                self.expression(test, Level::Pipe)?;
                self.text.push(']');
            }
            _ => return Err(unwritable(source)),
        }
        Ok(())
    }

    fn step(&mut self, expr: &Expr, dot: &str) -> Result<()> {
        match expr.kind() {
            Kind::Path(steps) => self.path(steps, dot).ok_or_else(|| unwritable(expr)),
            Kind::Literal(data) => write_literal(&mut self.text, data).ok_or_else(|| unwritable(expr)),
            Kind::UnlessNull(built) => self.multi_select(built, dot),
            Kind::In { value, set } => {
                self.text.extend([dot, "contains("]);
                write_literal(&mut self.text, &Data::list(set.iter().cloned()))
                    .ok_or_else(|| unwritable(expr))?;
                self.text.push_str(", ");
                self.expression(value, Level::Pipe)?;
                self.text.push(')');
                Ok(())
            }
            _ => self.call(expr, dot),
        }
    }

    fn path(&mut self, steps: &[Step], dot: &str) -> Option<()> {
        if steps.is_empty() && dot.is_empty() {
            self.text.push('@');
        }
        for (position, step) in steps.iter().enumerate() {
            match step {
                Step::Key(key) => {
                    self.text.push_str(if position == 0 { dot } else { "." });
                    write_key(&mut self.text, key);
                }
                Step::Index(index) => self.text.push_str(&format!("[{index}]")),
                _ => return None,
            }
        }
        Some(())
    }

    fn multi_select(&mut self, built: &Expr, dot: &str) -> Result<()> {
        match built.kind() {
            Kind::List(items) if !items.is_empty() => self.list(items, dot),
            Kind::Literal(Data::List(items)) if !items.is_empty() => {
                let items: Vec<_> =
                    items.iter().map(|item| Expr::literal(item.clone(), built.span())).collect();
                self.list(&items, dot)
            }
            Kind::Object(members) if !members.is_empty() => {
                self.text.push_str(dot);
                for (index, (key, value)) in members.iter().enumerate() {
                    self.text.push_str(if index == 0 { "{" } else { ", " });
                    write_key(&mut self.text, key);
                    self.text.push_str(": ");
                    self.expression(value, Level::Pipe)?;
                }
                self.text.push('}');
                Ok(())
            }
            _ => Err(unwritable(built)),
        }
    }

    fn list(&mut self, items: &[Expr], dot: &str) -> Result<()> {
        let start = self.text.len();
        self.text.extend([dot, "["]);
        self.separated(items, ", ", Level::Pipe)?;
        self.text.push(']');
        // Without a dot, a list of just `*` would read as the wildcard.
        if self.text[start..] == *"[*]" {
            self.text.insert_str(start, "@.");
        }
        Ok(())
    }

    fn call(&mut self, call: &Expr, dot: &str) -> Result<()> {
        let Kind::Call { function, args, mismatch: Mismatch::Fail } = call.kind() else {
            return Err(unwritable(call));
        };
        let builtin = BUILTINS
            .iter()
            .find(|builtin| builtin.function == *function && builtin.arity.contains(&args.len()))
            .ok_or_else(|| unwritable(call))?;
        self.text.extend([dot, builtin.name, "("]);
        for position in 0..args.len() {
            let mut argument =
                &args[if builtin.has_subject_last() { args.len() - 1 - position } else { position }];
            self.text.push_str(if position > 0 { ", " } else { "" });
            if builtin.takes_reference(position) {
                let Kind::Lambda { params: None, body } = argument.kind() else {
                    return Err(unwritable(argument));
                };
                self.text.push('&');
                argument = body;
            }
            self.expression(argument, Level::Pipe)?;
        }
        self.text.push(')');
        Ok(())
    }
}

fn bounds(slice: &Slice) -> String {
    let [start, stop] =
        [slice.start, slice.stop].map(|bound| bound.map(|at| at.to_string()).unwrap_or_default());
    match slice.step.get() {
        1 => format!("[{start}:{stop}]"),
        step => format!("[{start}:{stop}:{step}]"),
    }
}
