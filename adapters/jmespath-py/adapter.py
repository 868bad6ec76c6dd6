"""Lets `polyq conformance --exec` test jmespath.py."""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import jmespath
from jmespath import exceptions

DIALECTS = {"jmespath", "jmespath-py"}
UNDERSTOOD = {"id", "call", "dialect", "expression", "given", "text", "format", "file"}

# The first that fits counts: an ArityError is a ParseError, and all of the library's are ValueErrors.
CODES: list[tuple[type[Exception] | tuple[type[Exception], ...], str]] = [
    (exceptions.ArityError, "invalid-arity"),
    (exceptions.UnknownFunctionError, "unknown-function"),
    ((exceptions.JMESPathTypeError, TypeError), "invalid-type"),
    ((exceptions.ParseError, exceptions.EmptyExpressionError), "syntax"),
    (RecursionError, "limit-exceeded"),
]


def json_text(request: dict[str, Any]) -> str | None:
    """The request's document, if it is JSON."""
    if "given" in request:
        return json.dumps(request["given"])
    if request.get("file", "").endswith(".json"):
        return Path(request["file"]).read_text(encoding="utf-8")
    return request.get("text") if request.get("format") == "json" else None


def answer(request: dict[str, Any]) -> dict[str, Any]:
    lacking = sorted(request.keys() - UNDERSTOOD) if request["dialect"] in DIALECTS else [request["dialect"]]
    if lacking:
        return {"skip": f"it has no `{lacking[0]}`"}
    query = jmespath.compile(request["expression"])
    if request["call"] == "parse":
        return {"result": None}
    text = json_text(request)
    if text is None:
        return {"skip": "it reads only JSON"}
    result = query.search(json.loads(text))
    if request["call"] == "select" and not isinstance(result, list):
        result = [] if result is None else [result]
    return {"result": result}


def reply(request: dict[str, Any]) -> str:
    try:
        return json.dumps({"id": request["id"], **answer(request)}, allow_nan=False)
    except Exception as error:  # noqa: BLE001 - a crash of the library is its answer to the case
        code = next((code for kind, code in CODES if isinstance(error, kind)), "invalid-value")
        return json.dumps({"id": request["id"], "error": code, "message": str(error)})


if __name__ == "__main__":
    warnings.simplefilter("ignore", PendingDeprecationWarning)
    for line in sys.stdin.buffer:
        print(reply(json.loads(line)), flush=True)
