use polyq_ir::Axis;

use super::Predicate;

/// Routes through elements, as an automaton with one bit per hop. A hop's bit is set where that
/// hop may land next; the following bit belongs to the following hop.
#[derive(Debug, Default)]
pub(crate) struct Routes {
    pub(crate) hops: Vec<HopTest>,
    /// The hops by 64.
    pub(crate) words: Vec<Masks>,
}

#[derive(Debug)]
pub(crate) struct HopTest {
    /// The name that the element must have, which is the cheapest thing to rule it out by.
    pub(crate) name: Option<Box<str>>,
    pub(crate) rest: Option<Predicate>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masks {
    /// The hops that start a route, and those that end one.
    pub(crate) first: u64,
    pub(crate) last: u64,
    /// The hops that look at children, and of those the ones that look further down.
    pub(crate) downward: u64,
    pub(crate) descendant: u64,
    /// The hops that look at the next sibling only.
    pub(crate) adjacent: u64,
}

impl Routes {
    pub(super) fn push(&mut self, axis: Axis, test: HopTest, first: bool, last: bool) {
        let (word, bit) = (self.hops.len() / 64, self.hops.len() % 64);
        self.words.resize(word + 1, Masks::default());
        let masks = &mut self.words[word];
        masks.first |= u64::from(first) << bit;
        masks.last |= u64::from(last) << bit;
        masks.downward |= u64::from(matches!(axis, Axis::Child | Axis::Descendant)) << bit;
        masks.descendant |= u64::from(axis == Axis::Descendant) << bit;
        masks.adjacent |= u64::from(axis == Axis::NextSibling) << bit;
        self.hops.push(test);
    }
}
