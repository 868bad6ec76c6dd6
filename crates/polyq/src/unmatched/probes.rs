//! The fields that a query reads, and the types that it expects them to have.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use polyq_ir::{Expr, Function, Kind, Part, Program, Selection, Span, Step};

use super::types::Types;
use crate::{Data, Node, Query};

/// A query with more fields or longer paths than this is explained only that far.
const MOST: usize = 32;

/// One step from a value to others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    Key(String),
    Items,
    /// A list's items, or any other value itself.
    ItemsOrSelf,
    MemberValues,
    /// The elements at any depth that have this name, or any name.
    Element(Option<String>),
    Property(String),
    Values,
    /// The element itself, if it has this type annotation.
    Annotation(String),
}

/// What it means for the query if no record has a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Need {
    /// Nothing can match through it.
    Required,
    /// The query expects that it may be absent, so only a likely typo is worth a word.
    Optional,
    /// More records match without it, so it is not why none did.
    Negated,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Compared {
    With(Types),
    /// With the field of another probe.
    WithProbe(usize),
}

#[derive(Debug)]
pub(super) struct Probe {
    pub(super) path: Vec<Reach>,
    pub(super) span: Span,
    pub(super) need: Need,
    /// With the span of the comparison.
    pub(super) compared: Option<(Compared, Span)>,
}

#[derive(Debug, Default)]
pub(crate) struct Probes {
    pub(super) all: Vec<Probe>,
    /// Comparisons of a computed value with a constant of another type: the two types, and where.
    pub(super) clashes: Vec<([Types; 2], Span)>,
    /// Set once a search has its answer, after which its batches need not look.
    pub(super) is_settled: AtomicBool,
    /// How many records the outline has been made of.
    pub(super) outlined: AtomicUsize,
    /// A key is computed for its value, so a field matters there even under a negation.
    pub(super) is_key: bool,
    /// Under a schema, the query that cuts a record down to it. A warning must tell of no other field.
    pub(super) cut: Option<Query>,
}

/// Where in the record an expression's value lies.
#[derive(Clone)]
struct Spot {
    path: Vec<Reach>,
    /// Whether the value is a list of what lies there.
    is_list_of: bool,
    /// The probe of the path.
    probe: Option<usize>,
}

impl Spot {
    fn then(&self, reach: Reach) -> Self {
        Self { path: [&self.path[..], &[reach]].concat(), is_list_of: false, probe: None }
    }

    fn item(&self) -> Self {
        if self.is_list_of {
            Self { is_list_of: false, probe: None, ..self.clone() }
        } else {
            self.then(Reach::Items)
        }
    }

    fn listed(self) -> Option<Self> {
        (!self.is_list_of).then_some(Self { is_list_of: true, probe: None, ..self })
    }
}

impl Probes {
    pub(crate) fn of_query(query: &Query) -> Self {
        let program = query.program();
        let cut = query.options().settings.visible.clone().and_then(|paths| {
            let only = Expr::new(Kind::Only(paths), Span::default());
            query.with_program(Program::new(only, Selection::Items, program.truthiness())).ok()
        });
        let mut finder =
            ProbeFinder { probes: Vec::new(), clashes: Vec::new(), variables: Vec::new(), depth: 0 };
        let root = Spot { path: Vec::new(), is_list_of: false, probe: None };
        finder.follow(program.root(), Some(&root), Need::Required);
        for body in program.formulas().values() {
            finder.follow(body, Some(&root), Need::Optional);
        }
        Self { all: finder.probes, clashes: finder.clashes, cut, ..Self::default() }
    }

    #[cfg(feature = "formats")]
    pub(crate) fn of_key(key: &Query) -> Self {
        Self { is_key: true, ..Self::of_query(key) }
    }
}

struct ProbeFinder<'e> {
    probes: Vec<Probe>,
    clashes: Vec<([Types; 2], Span)>,
    variables: Vec<(&'e str, Option<Spot>)>,
    depth: usize,
}

impl<'e> ProbeFinder<'e> {
    /// Notes the fields that `expr` reads, where the current value lies `here`. If its value is a
    /// part of the record, it says where that lies.
    fn follow(&mut self, expr: &'e Expr, here: Option<&Spot>, need: Need) -> Option<Spot> {
        if self.depth == MOST || self.probes.len() >= MOST {
            return None;
        }
        self.depth += 1;
        let spot = self.follow_kind(expr, here, need);
        self.depth -= 1;
        spot.filter(|spot| spot.path.len() <= MOST)
    }

    fn follow_kind(&mut self, expr: &'e Expr, here: Option<&Spot>, need: Need) -> Option<Spot> {
        let optional = if need == Need::Required { Need::Optional } else { need };
        match expr.kind() {
            Kind::Path(steps) => return self.path(steps, here?, expr.span(), need),
            Kind::Exists(steps) => drop(self.path(steps, here?, expr.span(), optional)),
            Kind::Variable(name) => {
                return self.variables.iter().rfind(|(known, _)| known == name)?.1.clone();
            }
            Kind::Pipe(stages) => {
                return stages
                    .iter()
                    .fold(here.cloned(), |spot, stage| self.follow(stage, spot.as_ref(), need));
            }
            Kind::UnlessNull(body) | Kind::Isolated { body, .. } => return self.follow(body, here, need),
            Kind::Only(_) | Kind::Records => return here.cloned(),
            Kind::Not { operand, .. } => {
                self.follow(
                    operand,
                    here,
                    if need == Need::Negated { Need::Required } else { Need::Negated },
                );
            }
            Kind::Coalesce(operands) => {
                operands.iter().for_each(|operand| drop(self.follow(operand, here, optional)))
            }
            // In `name || id`, one field stands in for another.
            Kind::Or { operands, .. } => operands.iter().for_each(|operand| {
                self.follow(operand, here, if operand.as_path().is_some() { optional } else { need });
            }),
            Kind::If { condition, then, otherwise, .. } => {
                [condition, then, otherwise]
                    .into_iter()
                    .for_each(|part| drop(self.follow(part, here, optional)));
            }
            Kind::Equal { left, right, .. } | Kind::Order { left, right, .. } => {
                self.compare([left, right], here, need, expr.span());
            }
            Kind::In { value, set } => self.compare_with(value, set, here, need, expr.span()),
            Kind::Like { value, .. } => {
                let spot = self.follow(value, here, need)?;
                self.expect(spot, Compared::With(Types::STRING), need, expr.span());
            }
            Kind::AnyItem { value, test } => {
                let item = self.follow(value, here, need).map(|list| list.then(Reach::ItemsOrSelf));
                self.follow(test, item.as_ref(), need);
            }
            Kind::Filter { test, .. } => {
                let item = here?.item();
                self.follow(test, Some(&item), need);
                return item.listed();
            }
            Kind::Each(each) => return self.follow(each, Some(&here?.item()), need)?.listed(),
            Kind::Flatten => return here?.item().then(Reach::ItemsOrSelf).listed(),
            Kind::Slice(_) => return here?.item().listed(),
            Kind::MemberValues => {
                let values = here.filter(|spot| !spot.is_list_of)?.then(Reach::MemberValues);
                self.add(values.path.clone(), expr.span(), need);
                return values.listed();
            }
            Kind::Call { function, args, .. } => return self.call(*function, args, here, need, expr.span()),
            Kind::Elements(routes) | Kind::Reaches(routes) => {
                routes.iter().flatten().for_each(|hop| self.hop(&hop.test, need));
            }
            // These run their operand on a value that is not followed.
            Kind::Lambda { .. } | Kind::Sliced { .. } | Kind::AnyPart { .. } => {}
            kind => kind.for_each_operand(|operand| drop(self.follow(operand, here, need))),
        }
        None
    }

    fn path(&mut self, steps: &[Step], here: &Spot, span: Span, need: Need) -> Option<Spot> {
        let mut spot = here.clone();
        let followed = steps.iter().take(MOST).try_for_each(|step| {
            spot = match step {
                Step::Key(key) if !spot.is_list_of => spot.then(Reach::Key(key.clone())),
                Step::Index(_) => spot.item(),
                _ => return None,
            };
            Some(())
        });
        if spot.path.len() > here.path.len() {
            spot.probe = Some(self.add(spot.path.clone(), span, need));
        }
        followed.filter(|()| steps.len() <= MOST).map(|()| spot)
    }

    fn add(&mut self, path: Vec<Reach>, span: Span, need: Need) -> usize {
        self.probes.push(Probe { path, span, need, compared: None });
        self.probes.len() - 1
    }

    fn expect(&mut self, spot: Spot, compared: Compared, need: Need, span: Span) -> Option<usize> {
        if spot.is_list_of || spot.path.is_empty() {
            return None;
        }
        let probe = spot.probe.unwrap_or_else(|| self.add(spot.path, span, need));
        self.probes[probe].compared = Some((compared, span));
        Some(probe)
    }

    fn compare(&mut self, [left, right]: [&'e Expr; 2], here: Option<&Spot>, need: Need, span: Span) {
        if let Some((value, constant)) = [(left, right), (right, left)]
            .into_iter()
            .find_map(|(value, other)| Some((value, other.as_literal()?)))
        {
            return self.compare_with(value, std::slice::from_ref(constant), here, need, span);
        }
        if let [Some(left), Some(right)] = [left, right].map(|side| self.follow(side, here, need))
            && let Some(first) = self.expect(left, Compared::With(Types::default()), need, span)
        {
            self.expect(right, Compared::WithProbe(first), need, span);
        }
    }

    fn compare_with(
        &mut self,
        value: &'e Expr,
        constants: &[Data],
        here: Option<&Spot>,
        need: Need,
        span: Span,
    ) {
        // An absent field equals null, so `x != null` asks whether it is there.
        if constants.contains(&Data::Null) {
            self.follow(value, here, if need == Need::Negated { Need::Optional } else { Need::Negated });
            return;
        }
        let types = Types(constants.iter().fold(0, |types, constant| types | Types::of(constant.view()).0));
        let clash = Types::computed_by(value)
            .filter(|own| !own.meet(types) && !constants.is_empty() && need != Need::Negated);
        self.clashes.extend(clash.map(|own| ([own, types], span)));
        if let Some(spot) = self.follow(value, here, need) {
            self.expect(spot, Compared::With(types), need, span);
        }
    }

    fn call(
        &mut self,
        function: Function,
        args: &'e [Expr],
        here: Option<&Spot>,
        need: Need,
        span: Span,
    ) -> Option<Spot> {
        use Function as F;
        let (first, rest) = args.split_first()?;
        let need = match (function, need) {
            (F::IsEmpty, Need::Negated) | (F::NotNull | F::IsType | F::Type, Need::Required) => {
                Need::Optional
            }
            (F::IsEmpty, _) => Need::Negated,
            _ => need,
        };
        let subject = self.follow(first, here, need);
        for arg in rest {
            match arg.kind() {
                Kind::Lambda { params: None, body } => {
                    drop(self.follow(body, subject.as_ref().map(Spot::item).as_ref(), need))
                }
                Kind::Lambda { params: Some(params), body } => {
                    let outer = self.variables.len();
                    let item = subject.as_ref().map(Spot::item).filter(|_| function != F::Reduce);
                    let spots = std::iter::once(item).chain(std::iter::repeat(None));
                    self.variables.extend(params.iter().map(String::as_str).zip(spots));
                    self.follow(body, here, need);
                    self.variables.truncate(outer);
                }
                _ => drop(self.follow(arg, here, need)),
            }
        }
        let subject = subject?;
        match (function, rest.first().and_then(Expr::as_literal)) {
            (F::SortBy | F::Filter, _) => subject.item().listed(),
            (F::MinBy | F::MaxBy, _) => Some(subject.item()),
            (F::At, Some(Data::String(key))) => self.path(&[Step::key(&**key)], &subject, span, need),
            (F::Property(property), _) if first.is_current() && property.name() != "length" => {
                self.path(&[Step::key(property.name())], &subject, span, need)
            }
            (F::Contains | F::ContainsAll | F::ContainsAny | F::Includes, Some(sought))
                if !subject.is_list_of =>
            {
                let of_keys = if function == F::Includes { Types::OBJECT.0 } else { 0 };
                if function == F::Includes {
                    let containers = Types(Types::STRING.0 | Types::LIST.0 | Types::OBJECT.0);
                    self.expect(subject.clone(), Compared::With(containers), need, span);
                }
                let types = Types(Types::of(sought.view()).0 | of_keys);
                self.expect(subject.then(Reach::ItemsOrSelf), Compared::With(types), need, span);
                None
            }
            _ => None,
        }
    }

    /// Notes the name and the properties that a step of a route asks for, wherever they may lie.
    fn hop(&mut self, test: &'e Expr, need: Need) {
        let conditions = if let Kind::And { operands, .. } = test.kind() {
            &operands[..]
        } else {
            std::slice::from_ref(test)
        };
        let mut element = Reach::Element(None);
        for condition in conditions {
            let Kind::AnyPart { part, annotation: false, test } = condition.kind() else { continue };
            let path = match (part, test.kind()) {
                (Part::Name, Kind::Equal { right, .. })
                    if let Some(name) = right.as_literal().and_then(Data::as_str) =>
                {
                    element = Reach::Element(Some(name.to_owned()));
                    self.add(vec![element.clone()], condition.span(), need);
                    continue;
                }
                (Part::Tag, Kind::Equal { right, .. })
                    if let Some(name) = right.as_literal().and_then(Data::as_str) =>
                {
                    self.add(
                        vec![element.clone(), Reach::Annotation(name.to_owned())],
                        condition.span(),
                        need,
                    );
                    continue;
                }
                (Part::Property(name), _) => vec![element.clone(), Reach::Property(name.clone())],
                (Part::Value(_) | Part::Values, _) => vec![element.clone(), Reach::Values],
                _ => continue,
            };
            let probe = Some(self.add(path.clone(), condition.span(), need));
            self.follow(test, Some(&Spot { path, is_list_of: false, probe }), need);
        }
    }
}
