"""Times translated WHERE clauses against hand-written ones, on indexed tables of 500,000 rows.

Run it through `bench/run sql`. The target for each ratio is 1.5 or less.
"""

import json
import os
import sqlite3
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psycopg
from measure import agree, heading, row

ROWS = 500_000
RUNS = 301
SECONDS_PER_CASE = 2.0

Execute = Callable[[str, Sequence[Any]], Any]

SCHEMA = {
    "fields": {
        "uuid": {"type": "string"},
        "weight": {"type": "number"},
        "due": {"type": "date"},
        "seen": {"type": "datetime"},
        "made": {"type": "datetime"},
        "tags": {"type": "list"},
    }
}

POSTGRES_TABLES = f"""
CREATE UNLOGGED TABLE typed AS
    SELECT n AS id, 'u' || n AS uuid, (n::bigint * 7919 % {ROWS} / 5000.0)::float8 AS weight,
        DATE '2000-01-01' + n / 50 AS due, ARRAY['t' || n % 20000, 'all'] AS tags,
        to_timestamp(946684800 + n * 1800) AS seen, to_timestamp(946684800 + n * 1800) AS made
    FROM generate_series(1, {ROWS}) n;
CREATE UNLOGGED TABLE documents AS
    SELECT id, jsonb_build_object('uuid', uuid, 'weight', weight, 'tags', tags) AS doc FROM typed;
CREATE INDEX ON typed (uuid);
CREATE INDEX ON typed (uuid COLLATE "C");
CREATE INDEX ON typed (weight);
CREATE INDEX ON typed (due);
CREATE INDEX ON typed (seen);
CREATE INDEX ON typed USING gin (tags);
CREATE INDEX ON documents USING gin (doc);
CREATE INDEX ON documents (jsonb_typeof(doc -> 'tags'));
CREATE INDEX ON documents ((doc ->> 'uuid'));
CREATE INDEX ON documents (((doc ->> 'weight')::numeric));
VACUUM ANALYZE
"""

SQLITE_TABLES = f"""
CREATE TABLE typed (id INTEGER PRIMARY KEY, uuid TEXT, weight REAL, due TEXT, seen TEXT, tags TEXT);
WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {ROWS})
    INSERT INTO typed SELECT n, 'u' || n, n * 7919 % {ROWS} / 5000.0,
        date('2000-01-01', (n / 50) || ' days'), strftime('%Y-%m-%dT%H:%M:%SZ', 946684800 + n * 1800, 'unixepoch'),
        json_array('t' || (n % 20000), 'all') FROM numbers;
CREATE TABLE documents AS SELECT id, json_object('uuid', uuid, 'weight', weight) AS doc FROM typed;
CREATE INDEX by_uuid ON typed (uuid);
CREATE INDEX by_weight ON typed (weight);
CREATE INDEX by_due ON typed (due);
CREATE INDEX by_seen ON typed (seen);
CREATE INDEX by_doc_uuid ON documents (json_extract(doc, '$.uuid'));
CREATE INDEX by_doc_weight ON documents (json_extract(doc, '$.weight'));
ANALYZE
"""


class Storage(NamedTuple):
    name: str
    table: str
    has_schema: bool


COLUMNS = Storage("typed columns", "typed", has_schema=True)
EXTRACTED = Storage("JSON, with a schema", "documents", has_schema=True)
UNTYPED = Storage("JSON, no schema", "documents", has_schema=False)


class Case(NamedTuple):
    storage: Storage
    name: str
    filter: str
    by_hand: str
    params: Sequence[Any]


UUIDS = [f"u{n * 9973}" for n in range(1, 18)]
EQUAL = 'uuid == "u77"'
IN = f"{json.dumps(UUIDS)}.contains(uuid)"
RANGE = "weight > 99.99"
DATES = 'due >= date("2010-01-08") - "7d" && due < date("2010-01-08")'
PREFIX = 'uuid.startsWith("u7777")'
CONTAINS = 'tags.contains("t77")'
WEEK = ["2010-01-01", "2010-01-08"]
INSTANTS = [f"{day}T00:00:00Z" for day in WEEK]
TIMES = f'seen >= datetime("{INSTANTS[0]}") && seen < datetime("{INSTANTS[1]}")'

POSTGRES_CASES = [
    Case(COLUMNS, "equality", EQUAL, "uuid = $1", ["u77"]),
    Case(COLUMNS, "in, 17 values", IN, f"uuid IN ({', '.join(f'${n}' for n in range(1, 18))})", UUIDS),
    Case(COLUMNS, "range of numbers", RANGE, "weight > $1", [99.99]),
    Case(COLUMNS, "range of dates", DATES, "due >= $1 AND due < $2", WEEK),
    Case(COLUMNS, "range of datetimes", TIMES, "seen >= $1 AND seen < $2", INSTANTS),
    Case(COLUMNS, "the same, no index", TIMES.replace("seen", "made"), "made >= $1 AND made < $2", INSTANTS),
    Case(COLUMNS, "prefix", PREFIX, "uuid LIKE $1", ["u7777%"]),
    Case(COLUMNS, "list contains", CONTAINS, "tags @> ARRAY[$1]", ["t77"]),
    Case(EXTRACTED, "equality", EQUAL, "doc ->> 'uuid' = $1", ["u77"]),
    Case(EXTRACTED, "range of numbers", RANGE, "(doc ->> 'weight')::numeric > $1", ["99.99"]),
    Case(EXTRACTED, "list contains", CONTAINS, "doc @> $1", ['{"tags": ["t77"]}']),
    Case(UNTYPED, "equality", EQUAL, "doc @> $1", ['{"uuid": "u77"}']),
    Case(UNTYPED, "in, 17 values", IN, "doc @> ANY ($1)", [[json.dumps({"uuid": uuid}) for uuid in UUIDS]]),
    Case(UNTYPED, "list contains", CONTAINS, "doc @> $1", ['{"tags": ["t77"]}']),
]

SQLITE_CASES = [
    Case(COLUMNS, "equality", EQUAL, "uuid = ?", ["u77"]),
    Case(COLUMNS, "in, 17 values", IN, f"uuid IN ({', '.join('?' * 17)})", UUIDS),
    Case(COLUMNS, "range of numbers", RANGE, "weight > ?", [99.99]),
    Case(COLUMNS, "range of dates", DATES, "due >= ? AND due < ?", WEEK),
    Case(COLUMNS, "range of datetimes", TIMES, "seen >= ? AND seen < ?", INSTANTS),
    Case(COLUMNS, "prefix", PREFIX, "uuid >= ? AND uuid < ?", ["u7777", "u7778"]),
    Case(COLUMNS, "contains, no index", CONTAINS, "EXISTS (SELECT 1 FROM json_each(tags) WHERE value = ?)", ["t77"]),
    Case(EXTRACTED, "equality", EQUAL, "json_extract(doc, '$.uuid') = ?", ["u77"]),
    Case(EXTRACTED, "range of numbers", RANGE, "json_extract(doc, '$.weight') > ?", [99.99]),
]


def translated(engine: str, case: Case, schema: Path) -> tuple[str, Sequence[Any]]:
    command: list[str | Path] = ["polyq", "translate", "-d", "expr", "--to", engine, "-o", "json"]
    if case.storage.has_schema:
        command += ["--schema", schema]
    if case.storage.table == "documents":
        command += ["--column", "doc"]
    clause = json.loads(subprocess.run([*command, case.filter], stdout=subprocess.PIPE, check=True).stdout)
    return clause["sql"], clause["params"]


def compare(engine: str, execute: Execute, case: Case, schema: Path) -> None:
    """Prints the median times of the two clauses, which take turns."""
    clauses = [translated(engine, case, schema), (case.by_hand, case.params)]
    statements = [(f"SELECT * FROM {case.storage.table} WHERE {sql}", params) for sql, params in clauses]
    ours, by_hand = (sorted(found[0] for found in execute(*statement)) for statement in statements)
    what = f"{engine}, {case.storage.name}, {case.name}"
    agree(what, ours, by_hand)
    if not ours:
        raise SystemExit(f"{what} selects no row")

    times: list[list[float]] = [[], []]
    deadline = time.perf_counter() + SECONDS_PER_CASE
    while len(times[0]) < RUNS and (len(times[0]) < 3 or time.perf_counter() < deadline):
        for statement, taken in zip(statements, times, strict=True):
            start = time.perf_counter()
            execute(*statement).fetchall()
            taken.append(time.perf_counter() - start)
    first, second = (1000 * statistics.median(taken) for taken in times)
    figures = [str(len(ours)), f"{first:.3f}", f"{second:.3f}", f"{first / second:.2f}"]
    row(engine, case.storage.name, case.name, *figures)


def main() -> None:
    postgres = psycopg.RawCursor(psycopg.connect(os.environ["POLYQ_TEST_POSTGRES"], autocommit=True))
    engines: list[tuple[str, Execute, str, list[Case]]] = [
        ("postgres", postgres.execute, POSTGRES_TABLES, POSTGRES_CASES),
        ("sqlite", sqlite3.connect(":memory:").execute, SQLITE_TABLES, SQLITE_CASES),
    ]
    heading("engine", "storage", "filter", "rows", "translated, ms", "by hand, ms", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        schema = Path(folder, "schema.json")
        schema.write_text(json.dumps(SCHEMA))
        for engine, execute, tables, cases in engines:
            for statement in tables.split(";"):
                execute(statement, [])
            for case in cases:
                compare(engine, execute, case, schema)


if __name__ == "__main__":
    main()
