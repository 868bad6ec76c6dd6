//! And, or and not. Every leaf is true or false, never NULL, so SQL's three-valued logic has
//! nothing to act on.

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

fn keyword(truth: bool) -> &'static str {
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
