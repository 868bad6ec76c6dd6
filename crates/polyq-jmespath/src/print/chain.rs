//! Writes the stages of a pipe as steps where it can, and with `|` where it must.

use polyq_ir::{Expr, Kind, Result, Slice, Step};

use super::link::{Link, Over, links, projected_place, projects_whole};
use super::literal::{write_key, write_literal};
use super::{Level, Printer, Purpose};
use crate::steps::{Place, Power, Reach};

impl Printer {
    pub(super) fn links<'e>(&self, expr: &'e Expr, place: Place) -> Result<Vec<Link<'e>>> {
        links(expr, place, self.variant).map_err(|stage| self.unwritable(stage))
    }

    pub(super) fn pipeline(&mut self, expr: &Expr, level: Level) -> Result<()> {
        let links = self.links(expr, Place::Head)?;
        if level > Level::Pipe && !links.is_sorted_by(|before, link| self.follows(*before, *link)) {
            return self.parenthesized(expr);
        }
        let mut before = None;
        for link in links {
            // `a | length(@)` reads better than `a.length(@)`.
            let prefers_pipe = level == Level::Pipe && matches!(link, Link::Call { skips_null: false, .. });
            let is_head = before.is_none_or(|before| prefers_pipe || !self.follows(before, link));
            self.text.push_str(if is_head && before.is_some() { " | " } else { "" });
            // JMESPath Community has `@.f(a)`, which skips null, beside `f(a)`, which does not.
            let needs_dot = is_head && !link.fits(Place::Head, self.variant);
            if needs_dot && !link.fits(Place::Later, self.variant) {
                return Err(self.unwritable(expr));
            }
            self.text.push_str(if needs_dot { "@" } else { "" });
            self.link(link, if is_head && !needs_dot { Place::Head } else { Place::Later }, true)?;
            before = Some(link);
        }
        Ok(())
    }

    /// Whether, outside any projection, `link` can be written straight after `before` with no `|`.
    fn follows(&self, before: Link<'_>, link: Link<'_>) -> bool {
        match (before, link) {
            (Link::Operator(_), _) => false,
            (_, Link::Projection { over: Over::Flattened, .. }) => true,
            (Link::Projection { .. }, _) => false,
            (_, Link::Projection { over: Over::Values, body }) if self.reach == Reach::ByPower => {
                let body = links(body, Place::FirstProjected, self.variant).unwrap_or_default();
                projects_whole(&body, Power::Dot, Reach::ByPower, self.variant)
            }
            _ => link.fits(Place::Later, self.variant),
        }
    }

    fn link(&mut self, link: Link<'_>, place: Place, is_last: bool) -> Result<()> {
        let dot = if place == Place::Head { "" } else { "." };
        match link {
            Link::Operator(expr) => self.expression(expr, Level::Ternary),
            Link::Head(expr) => self.head(expr),
            Link::Path(expr, steps) => self.path(steps, place).ok_or_else(|| self.unwritable(expr)),
            Link::Call { call, .. } => self.call(call, dot),
            Link::MultiSelect { built, .. } => {
                // With a dot, a list would end the projection in most engines.
                let goes_on = place == Place::FirstProjected && !is_last;
                self.multi_select(
                    built,
                    if goes_on && !matches!(built.kind(), Kind::Object(_)) { "" } else { dot },
                )
            }
            Link::Projection { over, body } => {
                self.opener(over, dot)?;
                self.projected(body, over.power(place))
            }
        }
    }

    /// The steps that a projection takes in.
    fn projected(&mut self, body: &Expr, power: Power) -> Result<()> {
        let links = self.links(body, Place::FirstProjected)?;
        let is_whole = |reach| projects_whole(&links, power, reach, self.variant);
        match self.purpose {
            Purpose::Format if !is_whole(Reach::of(self.variant)) => return Err(self.unwritable(body)),
            Purpose::Port if !is_whole(Reach::Whole) || !is_whole(Reach::ByPower) => {
                // Of one argument, `not_null` gives that argument, so it serves as parentheses.
                self.text.push_str(".not_null");
                return self.parenthesized(body);
            }
            _ => {}
        }
        for (index, link) in links.iter().enumerate() {
            self.link(*link, projected_place(index), index + 1 == links.len())?;
        }
        Ok(())
    }

    fn opener(&mut self, over: Over<'_>, dot: &str) -> Result<()> {
        match over {
            Over::Items => self.text.push_str("[*]"),
            Over::Flattened => self.text.push_str("[]"),
            Over::Values => self.text.extend([dot, "*"]),
            Over::Slice(slice) => self.text.push_str(&bounds(&slice)),
            Over::Filtered(test) => {
                self.text.push_str("[?");
                self.expression(test, Level::Pipe)?;
                self.text.push(']');
            }
        }
        Ok(())
    }

    fn head(&mut self, expr: &Expr) -> Result<()> {
        match expr.kind() {
            Kind::Literal(data) => {
                write_literal(&mut self.text, data).ok_or_else(|| self.unwritable(expr))?
            }
            Kind::Variable(name) => self.text.extend(["$", name]),
            _ => self.text.push('$'),
        }
        Ok(())
    }

    fn path(&mut self, steps: &[Step], place: Place) -> Option<()> {
        if steps.is_empty() && place == Place::Head {
            self.text.push('@');
        }
        for (position, step) in steps.iter().enumerate() {
            match step {
                Step::Key(key) => {
                    self.text.push_str(if position == 0 && place == Place::Head { "" } else { "." });
                    write_key(&mut self.text, key);
                }
                Step::Index(index) => self.text.push_str(&format!("[{index}]")),
                _ => return None,
            }
        }
        Some(())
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
