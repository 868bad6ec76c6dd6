use std::collections::BTreeMap;

use polyq_ir::{Expr, Function, Kind, Program, Step};

/// Below this depth a path counts as reading everything, which keeps the tree shallow.
const DEPTH: usize = 32;

/// The parts of a record that a program can look at. A reader may leave out all the rest.
///
/// ```
/// use polyq_core::Reads;
/// use polyq_ir::{Expr, Program, Span, Step};
///
/// let field = Expr::path(vec![Step::key("name"), Step::key("state")], Span::default());
/// assert_eq!(Reads::of(&Program::filter(field)).paths(), [["name", "state"]]);
/// ```
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reads(Option<BTreeMap<String, Reads>>);

impl Reads {
    /// The whole value.
    pub const ALL: Self = Self(None);

    /// What `program` reads of the value that it runs on.
    pub fn of(program: &Program) -> Self {
        let mut reads = Self(Some(BTreeMap::new()));
        let mut pending: Vec<&Expr> = program.formulas().values().chain([program.root()]).collect();
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                Kind::Path(steps) | Kind::Exists(steps) => reads.add(steps),
                // The operands after these run on another current value.
                Kind::Pipe(stages) => pending.extend(stages.first()),
                Kind::AnyItem { value, .. } => pending.push(value),
                Kind::Lambda { params: None, .. } => {}
                Kind::Call { function: Function::Property(property), args, .. }
                    if args.first().is_some_and(Expr::is_current) =>
                {
                    // Only an object is ever cut down, and of one this reads a member.
                    reads.add(&[Step::key(property.name())]);
                }
                Kind::Filter { .. }
                | Kind::Each(_)
                | Kind::Flatten
                | Kind::MemberValues
                | Kind::Slice(_)
                | Kind::Elements(_) => {
                    return Self::ALL;
                }
                kind => kind.for_each_operand(|operand| pending.push(operand)),
            }
        }
        reads
    }

    /// The members that are read if the value is an object, each with what is read of it, or
    /// `None` for all. Of any value but an object, everything may be read.
    pub fn members(&self) -> Option<&BTreeMap<String, Reads>> {
        self.0.as_ref()
    }

    /// The keys that lead to each value that is read whole, in order. An empty path is the
    /// record itself.
    pub fn paths(&self) -> Vec<Vec<&str>> {
        let Some(members) = &self.0 else { return vec![Vec::new()] };
        let below = members.iter().flat_map(|(key, reads)| {
            reads.paths().into_iter().map(|path| std::iter::once(key.as_str()).chain(path).collect())
        });
        below.collect()
    }

    fn add(&mut self, steps: &[Step]) {
        let mut reads = self;
        for step in steps.iter().take(DEPTH) {
            let Step::Key(key) = step else { break };
            let Some(members) = &mut reads.0 else { return };
            reads = members.entry(key.clone()).or_insert(Self(Some(BTreeMap::new())));
        }
        *reads = Self::ALL;
    }
}
