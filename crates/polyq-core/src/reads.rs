use std::collections::BTreeMap;

use polyq_ir::{Axis, Expr, Function, Hop, Kind, Part, Program, Step};

/// Below this depth a path counts as reading everything, which keeps the tree shallow.
const DEPTH: usize = 32;

/// The parts of a record that a program can look at. A reader may leave out all the rest.
///
/// It is a tree of keys. Lists are no level of it: what it says of a list holds of each item, and
/// a list keeps its length.
///
/// ```
/// use polyq_core::Reads;
/// use polyq_ir::{Expr, Program, Span, Step};
///
/// let field = Expr::path(vec![Step::key("name"), Step::key("state")], Span::default());
/// assert_eq!(Reads::of(&Program::filter(field)).paths(), [["name", "state"]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reads(Option<BTreeMap<String, Reads>>);

impl Reads {
    /// The whole value.
    pub const ALL: Self = Self(None);

    const NO_MEMBERS: Self = Self(Some(BTreeMap::new()));

    /// What `program` reads of the value that it runs on.
    pub fn of(program: &Program) -> Self {
        let trees = program.formulas().values().chain([program.root()]);
        let pending = trees.map(|tree| (tree, Some(Vec::new()))).collect();
        let mut analysis = Analysis { reads: Self::NO_MEMBERS, pending };
        while let Some((expr, current)) = analysis.pending.pop() {
            let result = analysis.follow(expr, current);
            analysis.read_whole(&result);
        }
        analysis.reads
    }

    /// The members that are read of an object, each with what is read of it, or `None` for all.
    pub fn members(&self) -> Option<&BTreeMap<String, Reads>> {
        self.0.as_ref()
    }

    /// The keys that lead to each value that is read, in order. An empty path is the record itself.
    pub fn paths(&self) -> Vec<Vec<&str>> {
        let Some(members) = &self.0 else { return vec![Vec::new()] };
        let mut paths = Vec::new();
        for (key, reads) in members {
            let below = if *reads == Self::NO_MEMBERS { vec![Vec::new()] } else { reads.paths() };
            paths.extend(below.into_iter().map(|path| std::iter::once(key.as_str()).chain(path).collect()));
        }
        paths
    }

    /// The entry for `keys`, made if need be. `None` if a value above it is read whole.
    fn entry(&mut self, keys: &[&str]) -> Option<&mut Self> {
        keys.iter().try_fold(self, |reads, &key| {
            Some(reads.0.as_mut()?.entry(key.to_owned()).or_insert(Self::NO_MEMBERS))
        })
    }
}

/// The keys that lead from the record to a value, or to the items of a list that was made of such
/// values. `None` for a value that comes from parts which are already marked as read whole.
type Place<'p> = Option<Vec<&'p str>>;

struct Analysis<'p> {
    reads: Reads,
    /// Expressions whose values are used whole, each with the place of its current value.
    pending: Vec<(&'p Expr, Place<'p>)>,
}

impl<'p> Analysis<'p> {
    /// The place of the value of `expr`. Whatever else it looks at is marked, or left pending.
    fn follow(&mut self, expr: &'p Expr, mut place: Place<'p>) -> Place<'p> {
        let mut stages = vec![expr];
        while let Some(stage) = stages.pop() {
            match stage.kind() {
                Kind::Pipe(inner) => stages.extend(inner.iter().rev()),
                Kind::Each(inner)
                | Kind::UnlessNull(inner)
                | Kind::Sliced { each: inner, .. }
                | Kind::Isolated { body: inner, .. } => stages.push(inner),
                Kind::Let { bindings, body } => {
                    self.pending.extend(bindings.iter().map(|(_, value)| (value, place.clone())));
                    stages.push(body);
                }
                Kind::Filter { test, .. } => self.pending.push((test, place.clone())),
                Kind::Flatten | Kind::Slice(_) | Kind::Records => {}
                Kind::Path(steps) => place = self.descend(place, steps),
                Kind::Root => place = Some(Vec::new()),
                _ => self.compute(stage, place.take()),
            }
        }
        place
    }

    /// Marks what a node reads that makes a new value.
    fn compute(&mut self, expr: &'p Expr, current: Place<'p>) {
        match expr.kind() {
            Kind::Exists(steps) => {
                let place = self.descend(current, steps);
                self.read_whole(&place);
            }
            Kind::AnyItem { value, test } => self.pending.extend([(value, current), (test, None)]),
            Kind::Lambda { params: None, body } => self.pending.push((body, None)),
            // Of an object this is a member, and nothing else is ever cut down.
            Kind::Call { function: Function::Property(property), args, .. } if matches!(&args[..], [only] if only.is_current()) =>
            {
                self.read_below(&current, [property.name()]);
            }
            Kind::Only(paths) => {
                paths.iter().for_each(|keys| self.read_below(&current, keys.iter().map(String::as_str)));
            }
            Kind::Reaches(routes) if routes.iter().all(|route| tests_only_itself(route)) => {
                routes.iter().flatten().for_each(|hop| self.pending.push((&hop.test, current.clone())));
            }
            Kind::AnyPart { part, test, .. } => {
                match part {
                    Part::Name | Part::Tag => {}
                    Part::Property(key) => self.read_below(&current, [key.as_str()]),
                    _ => self.read_whole(&current),
                }
                self.pending.push((test, None));
            }
            kind @ (Kind::Literal(_)
            | Kind::Variable(_)
            | Kind::Formula(_)
            | Kind::Context(_)
            | Kind::Not { .. }
            | Kind::And { .. }
            | Kind::Or { .. }
            | Kind::Coalesce(_)
            | Kind::If { .. }
            | Kind::Equal { .. }
            | Kind::In { .. }
            | Kind::Order { .. }
            | Kind::Like { .. }
            | Kind::Arithmetic { .. }
            | Kind::List(_)
            | Kind::Object(_)
            | Kind::Call { .. }
            | Kind::Extension { .. }
            | Kind::StrictExtension { .. }
            | Kind::Lambda { .. }) => {
                kind.for_each_operand(|operand| self.pending.push((operand, current.clone())))
            }
            kind @ (Kind::MemberValues | Kind::Elements(_) | Kind::Reaches(_)) => {
                self.read_whole(&current);
                kind.for_each_operand(|operand| self.pending.push((operand, None)));
            }
            // A node that is not known here could look anywhere.
            _ => self.reads = Reads::ALL,
        }
    }

    fn descend(&mut self, place: Place<'p>, steps: &'p [Step]) -> Place<'p> {
        let mut keys = place?;
        for step in steps {
            match step {
                Step::Key(key) if keys.len() < DEPTH => keys.push(key),
                Step::Index(_) => {}
                _ => {
                    self.read_whole(&Some(keys));
                    return None;
                }
            }
        }
        self.reads.entry(&keys);
        Some(keys)
    }

    fn read_below(&mut self, place: &Place<'p>, keys: impl IntoIterator<Item = &'p str>) {
        self.read_whole(&place.as_ref().map(|above| above.iter().copied().chain(keys).take(DEPTH).collect()));
    }

    fn read_whole(&mut self, place: &Place<'p>) {
        if let Some(reads) = place.as_ref().and_then(|keys| self.reads.entry(keys)) {
            *reads = Reads::ALL;
        }
    }
}

/// Whether a route is one hop to the record, whose test looks only at the parts of that element.
fn tests_only_itself(route: &[Hop]) -> bool {
    let [Hop { axis: Axis::Child, test, .. }] = route else { return false };
    let conditions =
        if let Kind::And { operands, .. } = test.kind() { operands } else { std::slice::from_ref(test) };
    conditions.iter().all(|condition| match condition.kind() {
        Kind::AnyPart { test, .. } => !has_part(test),
        kind => matches!(kind, Kind::Literal(_)),
    })
}

fn has_part(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(|expr| found |= matches!(expr.kind(), Kind::AnyPart { .. }));
    found
}
