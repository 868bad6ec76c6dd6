"""Runs WHERE clauses on a real engine, through its ordinary Python driver.

Usage: driver.py sqlite|postgres|spark

Each line of standard input is a JSON request, and gets one line in reply:

    {"load": [text or null, ...], "column": name}   ->  null
    {"select": [{"sql", "params"}, ...]}            ->  for each, the positions of the rows it selects
    {"run": {"sql", "params"}}                      ->  the last column of each row of a statement, as text

Parameters are bound as JSON gives them, with no type hints. A failure ends the process.
"""

import json
import os
import sqlite3
import sys
import tempfile
from pathlib import Path
from typing import Any, Protocol, TypedDict

Rows = list[str | None]


class Clause(TypedDict):
    sql: str
    params: list[Any]


class Engine(Protocol):
    def load(self, rows: Rows, column: str) -> None: ...

    def select(self, clauses: list[Clause]) -> list[list[int]]: ...

    def run(self, statement: Clause) -> list[str]: ...


def quoted(name: str, quote: str = '"') -> str:
    return quote + name.replace(quote, 2 * quote) + quote


def query(clause: Clause) -> str:
    return f"SELECT place FROM records WHERE {clause['sql']} ORDER BY place"


class Sqlite:
    """The SQLite that Python links, which is usually older than the one the other tests embed."""

    def __init__(self) -> None:
        self.database = sqlite3.connect(":memory:")

    def load(self, rows: Rows, column: str) -> None:
        self.database.execute("DROP TABLE IF EXISTS records")
        self.database.execute(f"CREATE TABLE records (place, {quoted(column)} TEXT COLLATE NOCASE)")
        self.database.executemany("INSERT INTO records VALUES (?, ?)", enumerate(rows))

    def select(self, clauses: list[Clause]) -> list[list[int]]:
        return [[row[0] for row in self.database.execute(query(c), c["params"])] for c in clauses]

    def run(self, statement: Clause) -> list[str]:
        return [str(row[-1]) for row in self.database.execute(statement["sql"], statement["params"])]


class Postgres:
    """The server that `scripts/test-engines` starts, in a zone that no clause may depend on."""

    def __init__(self) -> None:
        import psycopg

        address = os.environ["POLYQ_TEST_POSTGRES"]
        self.cursor = psycopg.RawCursor(psycopg.connect(address, autocommit=True))
        self.cursor.execute("SET TIME ZONE 'Pacific/Chatham'")

    def load(self, rows: Rows, column: str) -> None:
        self.cursor.execute("DROP TABLE IF EXISTS records")
        self.cursor.execute(f"CREATE TEMP TABLE records (place int, {quoted(column)} jsonb)")
        self.cursor.executemany("INSERT INTO records VALUES ($1, $2::jsonb)", enumerate(rows))

    def select(self, clauses: list[Clause]) -> list[list[int]]:
        return [[row[0] for row in self.cursor.execute(query(c), c["params"])] for c in clauses]

    def run(self, statement: Clause) -> list[str]:
        self.cursor.execute(statement["sql"], statement["params"])
        return [str(row[-1]) for row in self.cursor] if self.cursor.description else []


class Spark:
    """A session in local mode."""

    # A job costs more than a clause, so several clauses share one.
    BATCH = 20

    def __init__(self, folder: Path) -> None:
        from pyspark.sql import SparkSession

        self.folder = folder
        self.loads = 0
        settings: dict[str, Any] = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.memory": "2g",
            "spark.driver.extraJavaOptions": "-XX:+ExitOnOutOfMemoryError -XX:TieredStopAtLevel=1",
            "spark.ui.enabled": False,
            "spark.ui.showConsoleProgress": False,
            "spark.log.level": "ERROR",
            "spark.sql.adaptive.enabled": False,
            "spark.sql.maxMetadataStringLength": 100_000,
            "spark.sql.session.timeZone": "Pacific/Chatham",
            "spark.sql.shuffle.partitions": 1,
            "spark.sql.debug.maxToStringFields": 1000,
            "spark.sql.variant.allowDuplicateKeys": True,
            "spark.sql.warehouse.dir": str(folder / "warehouse"),
        }
        self.session = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()

    def load(self, rows: Rows, column: str) -> None:
        self.loads += 1
        path = self.folder / f"{self.loads}.jsonl"
        path.write_text("\n".join(json.dumps({"place": n, "text": t}) for n, t in enumerate(rows)))
        lines = self.session.read.schema("place INT, text STRING").json(str(path))
        table = lines.selectExpr("place", f"parse_json(text) AS {quoted(column, '`')}")
        table.localCheckpoint().createOrReplaceTempView("records")

    def select(self, clauses: list[Clause]) -> list[list[int]]:
        selected: list[list[int]] = [[] for _ in clauses]
        for start in range(0, len(clauses), self.BATCH):
            batch = clauses[start : start + self.BATCH]
            sql = " UNION ALL ".join(
                f"SELECT {number}, place FROM records WHERE {clause['sql']}"
                for number, clause in enumerate(batch, start)
            )
            params = [param for clause in batch for param in clause["params"]]
            for number, place in sorted(self.session.sql(sql, args=params).coalesce(1).collect()):
                selected[number].append(place)
        return selected

    def run(self, statement: Clause) -> list[str]:
        return [str(row[-1]) for row in self.session.sql(statement["sql"], args=statement["params"]).collect()]


def answer(engine: Engine, request: dict[str, Any]) -> object:
    if "load" in request:
        engine.load(request["load"], request["column"])
        return None
    if "run" in request:
        return engine.run(request["run"])
    return engine.select(request["select"])


def main() -> None:
    # Spark's JVM inherits standard output, so replies go through a copy of it.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    with tempfile.TemporaryDirectory() as folder:
        engine: Engine
        match sys.argv[1:]:
            case ["sqlite"]:
                engine = Sqlite()
            case ["postgres"]:
                engine = Postgres()
            case ["spark"]:
                engine = Spark(Path(folder))
            case _:
                sys.exit(__doc__)
        for line in sys.stdin.buffer:
            print(json.dumps(answer(engine, json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
