//! The single pass over elements agrees with a matcher that works set by set.

use std::collections::BTreeSet;

use polyq::Dialect;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate::config;
use crate::parse;

#[derive(Clone, Debug)]
struct Element {
    name: &'static str,
    flagged: bool,
    children: Vec<Element>,
}

/// An element in document order, whose number is its place in the list.
struct Flat {
    name: &'static str,
    flagged: bool,
    parent: Option<usize>,
}

type Matcher = (Option<&'static str>, bool);
/// Whether it starts with `top()`, and each matcher with the operator before it.
type Selector = (bool, Vec<(&'static str, Matcher)>);

fn forest() -> impl Strategy<Value = Vec<Element>> {
    let element = |children| {
        (select(&["a", "b", "c"][..]), any::<bool>(), children)
            .prop_map(|(name, flagged, children)| Element { name, flagged, children })
    };
    let tree = element(Just(Vec::new()).boxed())
        .prop_recursive(4, 30, 4, move |inner| element(vec(inner, 0..4).boxed()));
    vec(tree, 0..4)
}

fn selector() -> impl Strategy<Value = Selector> {
    let matcher = (prop::option::of(select(&["a", "b", "c"][..])), prop::bool::weighted(0.2));
    (prop::bool::weighted(0.3), vec((select(&[">", ">>", "+", "++"][..]), matcher), 1..5))
}

fn write_document(elements: &[Element], parent: Option<usize>, flat: &mut Vec<Flat>, text: &mut String) {
    for Element { name, flagged, children } in elements {
        let number = flat.len();
        flat.push(Flat { name, flagged: *flagged, parent });
        *text += &format!("{name} {number}{} {{\n", if *flagged { " flag=1" } else { "" });
        write_document(children, Some(number), flat, text);
        *text += "}\n";
    }
}

fn write_selector((from_top, hops): &Selector) -> String {
    let hop = |(index, (operator, (name, flagged))): (usize, &(&str, Matcher))| {
        let operator = if index > 0 || *from_top { operator } else { &"" };
        format!(" {operator} {}[{}]", name.unwrap_or(""), if *flagged { "flag" } else { "" })
    };
    String::from(if *from_top { "top()" } else { "" }) + &hops.iter().enumerate().map(hop).collect::<String>()
}

/// Whether `to` stands to `from` as `operator` says. `None` is the document.
fn related(flat: &[Flat], from: Option<usize>, operator: &str, to: usize) -> bool {
    let earlier_siblings = || (0..to).rev().filter(|&other| flat[other].parent == flat[to].parent);
    match operator {
        ">" => flat[to].parent == from,
        ">>" => {
            flat[to].parent == from || flat[to].parent.is_some_and(|parent| related(flat, from, ">>", parent))
        }
        "+" => from.is_some() && earlier_siblings().next() == from,
        _ => earlier_siblings().any(|other| Some(other) == from),
    }
}

fn select_by_sets(flat: &[Flat], (from_top, hops): &Selector) -> BTreeSet<Option<usize>> {
    hops.iter().enumerate().fold(BTreeSet::from([None]), |reached, (index, (operator, (name, flagged)))| {
        let operator = if index > 0 || *from_top { operator } else { ">>" };
        let passes =
            |&to: &usize| name.is_none_or(|name| name == flat[to].name) && (!flagged || flat[to].flagged);
        (0..flat.len())
            .filter(passes)
            .filter(|&to| reached.iter().any(|&from| related(flat, from, operator, to)))
            .map(Some)
            .collect()
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn one_pass_selects_what_sets_select(
        forest in forest(),
        // Selectors that match nothing push the others across the 64 hops of one word.
        padding in prop_oneof![Just(0), 55..70_usize],
        selectors in vec(selector(), 1..4),
    ) {
        let (mut flat, mut text) = (Vec::new(), String::new());
        write_document(&forest, None, &mut flat, &mut text);
        let document: kdl::KdlDocument = text.parse().unwrap();
        let written = std::iter::repeat_n("z".to_owned(), padding).chain(selectors.iter().map(write_selector));
        let query = parse(Dialect::Kql, &written.collect::<Vec<_>>().join(" || "));

        let expected: BTreeSet<_> = selectors.iter().flat_map(|selector| select_by_sets(&flat, selector)).flatten().collect();
        let number = |found: polyq::Value<'_, polyq::KdlRef<'_>>| found.as_node()?.as_node()?[0].as_integer().map(|number| number as usize);
        let found: Option<Vec<_>> = query.select(&document).unwrap().into_iter().map(number).collect();
        prop_assert_eq!(query.matches(&document).unwrap(), !expected.is_empty());
        prop_assert_eq!(found, Some(Vec::from_iter(expected)));
    }
}
