//! Writes and, or and not. Every leaf is true or false, never NULL, so SQL's three-valued logic does
//! not come into it.

use polyq_translate::Tree;

/// Engines bound the depth of an expression, and a chain of `OR`s is as deep as it is long. Past
/// either of these a tree is written as a `CASE`, which is flat.
const MAX_WIDTH: usize = 64;
const MAX_NESTING: usize = 3;

/// The SQL of a tree whose leaves need no parentheses. The result needs none either.
pub(crate) fn sql(tree: &Tree<String>) -> String {
    let mut text = String::new();
    write(&mut text, tree, 0);
    text
}

/// The SQL of a whole clause, given that of each of its [`conjuncts`]. They stay joined by `AND`
/// however many there are, because a planner can use an index only for such a conjunct.
pub(crate) fn conjunction(mut conjuncts: Vec<String>) -> String {
    while conjuncts.len() > MAX_WIDTH {
        conjuncts = conjuncts.chunks(MAX_WIDTH).map(|group| format!("({})", group.join(" AND "))).collect();
    }
    sql(&Tree::all(conjuncts.into_iter().map(Tree::Leaf)))
}

/// The SQL of each condition that the whole of `tree` requires.
pub(crate) fn conjuncts(tree: &Tree<String>) -> Vec<String> {
    let (mut found, mut pending) = (Vec::new(), vec![(tree, true)]);
    while let Some((tree, truth)) = pending.pop() {
        let (tree, truth) = unnegated(tree, truth);
        match tree.as_junction() {
            Some((all, parts)) if all == truth => {
                pending.extend(parts.iter().rev().map(|part| (part, truth)))
            }
            _ => {
                let mut text = String::new();
                write(&mut text, tree, usize::from(!truth));
                found.push(if truth { text } else { format!("(NOT {text})") });
            }
        }
    }
    found
}

pub(crate) fn keyword(truth: bool) -> &'static str {
    if truth { "TRUE" } else { "FALSE" }
}

fn write(out: &mut String, tree: &Tree<String>, nesting: usize) {
    let (operator, parts) = match tree {
        Tree::Leaf(leaf) => return out.push_str(leaf),
        Tree::Not(inner) if nesting < MAX_NESTING => {
            out.push_str("(NOT ");
            write(out, inner, nesting + 1);
            return out.push(')');
        }
        Tree::Not(_) => return write_case(out, tree, nesting),
        Tree::All(parts) => (" AND ", parts),
        Tree::Any(parts) => (" OR ", parts),
    };
    if let Some(truth) = tree.as_constant() {
        out.push_str(keyword(truth));
    } else if parts.len() > MAX_WIDTH || nesting >= MAX_NESTING {
        write_case(out, tree, nesting);
    } else {
        for (index, part) in parts.iter().enumerate() {
            out.push_str(if index == 0 { "(" } else { operator });
            write(out, part, nesting + 1);
        }
        out.push(')');
    }
}

/// Each part but the largest becomes a branch that can decide, and the largest continues the same
/// `CASE`. So however deep the tree, `CASE`s nest at most log2 of its size.
fn write_case(out: &mut String, mut tree: &Tree<String>, nesting: usize) {
    let (mut truth, start) = (true, out.len());
    loop {
        (tree, truth) = unnegated(tree, truth);
        let Some((all, parts)) = tree.as_junction() else { break };
        let Some((largest, rest)) =
            parts.iter().enumerate().max_by_key(|(_, part)| part.conditions().count())
        else {
            break;
        };
        for (_, part) in parts.iter().enumerate().filter(|(index, _)| *index != largest) {
            let (part, deciding) = unnegated(part, !all);
            out.push_str(if out.len() == start { "CASE WHEN " } else { " WHEN " });
            out.push_str(if deciding { "" } else { "NOT " });
            write(out, part, nesting + 1);
            out.extend([" THEN ", keyword(truth != all)]);
        }
        tree = rest;
    }
    let (before, after) = if out.len() == start { ("(", ")") } else { (" ELSE ", " END") };
    out.extend([before, if truth { "" } else { "NOT " }]);
    write(out, tree, nesting + 1);
    out.push_str(after);
}

fn unnegated(tree: &Tree<String>, truth: bool) -> (&Tree<String>, bool) {
    match tree {
        Tree::Not(inner) => unnegated(inner, !truth),
        _ => (tree, truth),
    }
}
