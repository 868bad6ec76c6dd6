//! Groups the stages of a pipe into the units that are written, and says which can follow which.

use polyq_ir::{Data, Expr, Function, Kind, Slice, Step};

use crate::operators::Level;
use crate::steps::{Place, Power, Reach};
use crate::variant::Variant;

/// One or two stages that are written as a unit.
#[derive(Clone, Copy)]
pub(super) enum Link<'e> {
    /// No step can stand before or after it.
    Operator(&'e Expr),
    /// A literal, a variable or `$`, which can only start a chain.
    Head(&'e Expr),
    Path(&'e Expr, &'e [Step]),
    Call {
        call: &'e Expr,
        skips_null: bool,
    },
    MultiSelect {
        built: &'e Expr,
        skips_null: bool,
    },
    Projection {
        over: Over<'e>,
        body: &'e Expr,
    },
}

/// What a projection runs over.
#[derive(Clone, Copy)]
pub(super) enum Over<'e> {
    Items,
    Flattened,
    Values,
    Slice(Slice),
    Filtered(&'e Expr),
}

impl Over<'_> {
    /// The power that the projection opens with.
    pub(super) fn power(self, place: Place) -> Power {
        match self {
            Self::Items | Self::Slice(_) => Power::Star,
            Self::Flattened => Power::Flatten,
            Self::Values => place.star(),
            Self::Filtered(_) => Power::Filter,
        }
    }
}

/// The precedence of the operator that `expr` is written with, unless it is a chain or a pipe.
pub(super) fn operator_level(expr: &Expr) -> Option<Level> {
    Some(match expr.kind() {
        Kind::Let { .. } => Level::Pipe,
        Kind::If { .. } => Level::Ternary,
        Kind::Or { .. } => Level::Or,
        Kind::And { .. } => Level::And,
        Kind::Not { operand, .. } if !matches!(operand.kind(), Kind::Equal { .. }) => Level::Operand,
        Kind::Not { .. } | Kind::Equal { .. } | Kind::Order { .. } => Level::Comparison,
        Kind::Arithmetic { rest, .. } => Level::of_arithmetic(rest.first()?.0),
        Kind::Call { function: Function::Negate, .. } => Level::Operand,
        _ => return None,
    })
}

/// The links of `expr`, whose first stands at `place`, or else the stage that cannot be written.
pub(super) fn links(expr: &Expr, place: Place, variant: Variant) -> Result<Vec<Link<'_>>, &Expr> {
    let (mut links, mut stages) = (Vec::new(), expr.stages().iter());
    let slices_strings = variant == Variant::Community;
    while let Some(stage) = stages.next() {
        let mut projection = |over| match stages.next().map(Expr::kind) {
            Some(Kind::Each(body)) => Ok(Link::Projection { over, body }),
            _ => Err(stage),
        };
        let link = match stage.kind() {
            Kind::Filter { test, truthiness } if *truthiness == Default::default() => {
                projection(Over::Filtered(test))?
            }
            Kind::Flatten => projection(Over::Flattened)?,
            Kind::MemberValues => projection(Over::Values)?,
            Kind::Slice(slice) if !slices_strings => projection(Over::Slice(*slice))?,
            Kind::Sliced { slice, each } if slices_strings => {
                Link::Projection { over: Over::Slice(*slice), body: each }
            }
            Kind::Each(body) => Link::Projection { over: Over::Items, body },
            Kind::Path(steps) => Link::Path(stage, steps),
            // The IR folds a list of constants, and a literal cannot follow a dot.
            Kind::Literal(Data::List(_)) if place != Place::Head && links.is_empty() => step(stage, false),
            Kind::Literal(_) | Kind::Variable(_) => Link::Head(stage),
            Kind::Root if variant == Variant::Community => Link::Head(stage),
            Kind::UnlessNull(inner) => step(inner, true),
            _ if operator_level(stage).is_some() => Link::Operator(stage),
            _ => step(stage, false),
        };
        links.push(link);
    }
    Ok(links)
}

fn step(expr: &Expr, skips_null: bool) -> Link<'_> {
    match expr.kind() {
        Kind::List(_) | Kind::Object(_) | Kind::Literal(_) => Link::MultiSelect { built: expr, skips_null },
        _ => Link::Call { call: expr, skips_null },
    }
}

impl Link<'_> {
    /// Whether it keeps its meaning when it is written at `place`.
    pub(super) fn fits(self, place: Place, variant: Variant) -> bool {
        match self {
            Self::Operator(_) | Self::Head(_) => place == Place::Head,
            Self::Call { skips_null, .. } => skips_null == place.call_skips_null(variant),
            Self::MultiSelect { skips_null, .. } => skips_null == place.select_skips_null(variant),
            Self::Projection { over: Over::Flattened, .. } => place != Place::FirstProjected,
            Self::Path(..) | Self::Projection { .. } => true,
        }
    }

    /// How tightly each of its written steps binds.
    pub(super) fn powers(self) -> Vec<Power> {
        match self {
            Self::Path(_, steps) => steps
                .iter()
                .map(|step| if matches!(step, Step::Key(_)) { Power::Dot } else { Power::Bracket })
                .collect(),
            Self::Projection { over: Over::Items | Over::Slice(_), .. } => vec![Power::Bracket],
            Self::Projection { over, .. } => vec![over.power(Place::Later)],
            _ => vec![Power::Dot],
        }
    }

    /// Whether this link, at `place`, leaves no projection open that would take in a step of `power`.
    fn ends_before(self, power: Power, place: Place, reach: Reach, variant: Variant) -> bool {
        let Self::Projection { over, body } = self else { return true };
        let Ok(inner) = links(body, Place::FirstProjected, variant) else { return false };
        match inner[..] {
            _ if reach == Reach::Whole || body.is_current() => false,
            [Self::MultiSelect { .. }] => true,
            [.., last] => {
                over.power(place) >= power
                    && last.ends_before(power, projected_place(inner.len() - 1), reach, variant)
            }
            [] => false,
        }
    }
}

/// Where the link at `index` of a projection's body stands.
pub(super) fn projected_place(index: usize) -> Place {
    if index == 0 { Place::FirstProjected } else { Place::Later }
}

/// Whether something that opens with `power` takes in every step of `links` after the first.
pub(super) fn all_bind_tighter(links: &[Link<'_>], power: Power) -> bool {
    links.iter().flat_map(|link| link.powers()).skip(1).all(|step| step > power)
}

/// Whether `body`, written as steps after an opener of `power`, is read as that projection's body.
pub(super) fn projects_whole(body: &[Link<'_>], power: Power, reach: Reach, variant: Variant) -> bool {
    // A list can avoid ending the projection by leaving out its dot, and a hash cannot.
    let starts_with_hash =
        matches!(body, [Link::MultiSelect { built, .. }, _, ..] if matches!(built.kind(), Kind::Object(_)));
    let is_followed_safely = |(index, pair): (usize, &[Link<'_>])| {
        pair[1]
            .powers()
            .first()
            .is_some_and(|&next| pair[0].ends_before(next, projected_place(index), reach, variant))
    };
    body.iter().enumerate().all(|(index, link)| link.fits(projected_place(index), variant))
        && all_bind_tighter(body, reach.projection(power))
        && !(starts_with_hash && reach == Reach::ByPower)
        && body.windows(2).enumerate().all(is_followed_safely)
}
