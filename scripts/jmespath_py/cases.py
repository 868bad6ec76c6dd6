"""Writes a case file of generated queries, with the answers that jmespath.py gives.

Usage: cases.py QUERIES SEED
"""

import json
import random
import sys
import warnings
from typing import Any

import jmespath
from jmespath.exceptions import JMESPathTypeError, ParseError

QUERIES_PER_DOCUMENT = 50
KEYS = ["a", "b", "c"]
# Without 0 and 1, which Python finds equal to false and true inside a list.
SCALARS: list[Any] = [None, True, False, 2, 3, -4, 2.5, 1e16, "", "x", "xy", "é", "007", " 1_0", "+.5e1", "2025-01-09"]
LITERALS = ["`2`", "`2.50`", "`1e2`", "`null`", "`true`", "`[]`", '`{"a": [2, 3]}`', "`x`", "'x'", "''", r"'\\'", r"'\''"]
OPERATORS = ["|", "||", "&&", "==", "!=", "<", "<=", ">", ">="]
# In the templates, each `_` stands for an expression.
STEPS = [".a", ".b", ".c", '."a"'] * 3 + [".*", "[*]", "[]", "[?_]", "[?@]", "[0]", "[-1]", "[1:]", "[::-1]"] * 2
STEPS += [".[_]", ".[_, _]", "[*][_, _]", "[][_]", ".{a: _}", ".{a: _, b: _}", ".{a: _ b: _}", ".type(@)"]
HEADS = KEYS * 6 + ["@", "*", "[*]", "[]", "[?_]", "[0]", "[:2]", "(_)", "[_, _]", "{a: _}"]
UNARY = "abs avg ceil floor keys length max min reverse sort sum to_array to_number to_string type values"
CALLS = [(name, "_") for name in UNARY.split()] + [
    ("contains", "_, _"),
    ("ends_with", "_, 'y'"),
    ("starts_with", "_ 'x'"),
    ("join", "'-' @"),
    ("map", "&_, _"),
    ("max_by", "_, &_"),
    ("min_by", "_ &_"),
    ("sort_by", "_, &_"),
    ("merge", "_, {c: `2`}"),
    ("not_null", "_, _,"),
]


def document(rng: random.Random, depth: int) -> Any:
    shape = rng.random()
    if depth == 0 or shape < 0.15:
        return rng.choice(SCALARS)
    if shape < 0.55:
        return [document(rng, depth - 1) for _ in range(rng.randrange(4))]
    return {key: document(rng, depth - 1) for key in KEYS if rng.random() < 0.9}


def filled(rng: random.Random, template: str, depth: int) -> str:
    first, *rest = template.split("_")
    return first + "".join(expression(rng, depth - 1) + part for part in rest)


def operand(rng: random.Random, depth: int) -> str:
    if depth <= 0:
        return rng.choice([*KEYS, "@", "@", rng.choice(LITERALS)])
    if rng.random() < 0.2:
        name, arguments = rng.choice(CALLS)
        head = f"{name}({filled(rng, arguments, depth - rng.randrange(2))})"
    else:
        head = filled(rng, rng.choice(HEADS), depth)
    steps = "".join(filled(rng, rng.choice(STEPS), depth - 1) for _ in range(rng.randrange(5)))
    return rng.choice(["", "", "", "", "", "", "!", "!!"]) + head + steps


def expression(rng: random.Random, depth: int) -> str:
    text = operand(rng, depth)
    while rng.random() < 0.2:
        text += f" {rng.choice(OPERATORS)} {operand(rng, depth - 1)}"
    return text


def slices_an_index(node: Any) -> bool:
    """Whether the tree has `a[0][1:]`, where jmespath.py alone forgets to start a projection."""
    children = [child for child in node["children"] if isinstance(child, dict)]
    if node["type"] == "index_expression" and any(child["type"] == "slice" for child in children[2:]):
        return True
    return any(slices_an_index(child) for child in children)


def case(query: str, given: Any) -> dict[str, Any] | None:
    """The case for a query, or None where the dialect departs from jmespath.py on purpose."""
    try:
        compiled = jmespath.compile(query)
        return None if slices_an_index(compiled.parsed) else {"expression": query, "result": compiled.search(given)}
    except ParseError:
        return {"expression": query, "error": "syntax"}
    except JMESPathTypeError:
        return {"expression": query, "error": "invalid-type"}
    except TypeError:
        # A crash, such as on ordering a string against a number.
        return None


def main() -> None:
    count, seed = map(int, sys.argv[1:])
    warnings.simplefilter("ignore", PendingDeprecationWarning)
    rng = random.Random(seed)
    groups = []
    for _ in range(count // QUERIES_PER_DOCUMENT):
        given = {key: document(rng, 4) for key in KEYS}
        cases = [case(expression(rng, 2), given) for _ in range(QUERIES_PER_DOCUMENT)]
        groups.append({"dialect": "jmespath-py", "given": given, "cases": [each for each in cases if each]})
    json.dump(groups, sys.stdout)


if __name__ == "__main__":
    main()
