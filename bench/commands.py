"""Compare the polyq command with its peers: commands.py HOME PART. Run it through bench/run."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb
from measure import agree, heading, peak_mebibytes, row, run, seconds

HOME = Path(sys.argv[1])
DATA = HOME / "data-1"
LARGE = HOME / "data-10"
OUTPUT = HOME / "output"

FILTERS = {
    "expr": 'name.component == "button" && priority >= 3',
    "json-filter": '{"name.component": "button", "priority": {"$gte": 3}}',
    "jmespath": "[?name.component == 'button' && priority >= `3`]",
    "tokens": "component=button,state!=hover",
}
JQ = 'select(.name.component == "button" and .priority >= 3)'
JQ_LIKE_TOKENS = 'select(.name.component == "button" and .name.state != "hover")'
SQL = "name.component = 'button' AND priority >= 3"
SQL_LIKE_TOKENS = "name.component = 'button' AND name.state IS DISTINCT FROM 'hover'"
NOTES = 'priority >= 3 && status != "done" && tags.contains("button")'

Command = list[str | Path]


def select(dialect: str, *rest: str | Path) -> Command:
    return ["polyq", "select", "-d", dialect, *rest]


def printed_ids() -> list[int]:
    text = OUTPUT.read_text(encoding="utf-8")
    records = json.loads(text) if text.startswith("[") else map(json.loads, text.splitlines())
    return [record["id"] for record in records]


def timed(command: Command) -> float:
    return seconds(lambda: run(command, OUTPUT))


def duckdb_seconds(condition: str) -> float:
    """In this process, so that starting Python does not count against it."""
    rows = f"SELECT * FROM read_ndjson('{DATA / 'tokens.jsonl'}') WHERE {condition}"
    return seconds(lambda: duckdb.connect().execute(f"COPY ({rows}) TO '{OUTPUT}' (FORMAT json)"))


def compare(work: str, command: Command, peers: dict[str, float], expected: list[int]) -> None:
    own = timed(command)
    agree(work, printed_ids(), expected)
    ratios = "; ".join(f"{peer} {time:.2f} s, **{time / own:.1f}×**" for peer, time in peers.items())
    row(work, f"{len(expected):,}", f"{own:.3f} s", ratios)


def streams() -> None:
    heading("filtered and printed", "matches", "polyq", "peers, and polyq's speed as a multiple of theirs")
    lines, array = DATA / "tokens.jsonl", DATA / "tokens.json"

    def measure_peers(peers: dict[str, float], commands: dict[str, Command]) -> list[int]:
        expected = printed_ids()
        for peer, command in commands.items():
            peers[peer] = timed(command)
            agree(peer, printed_ids(), expected)
        return expected

    for dialects, sql, jq in [
        (["tokens"], SQL_LIKE_TOKENS, JQ_LIKE_TOKENS),
        (["expr", "json-filter", "jmespath"], SQL, JQ),
    ]:
        peers = {"DuckDB": duckdb_seconds(sql)}
        expected = measure_peers(peers, {tool: [tool, "-c", jq, lines] for tool in ["jaq", "jq"]})
        for dialect in dialects:
            compare(f"JSON Lines, `{dialect}`", select(dialect, FILTERS[dialect], lines), peers, expected)
    compare("the same on one thread", select("expr", FILTERS["expr"], "--threads=1", lines), peers, expected)

    peers = {}
    measure_peers(
        peers, {"jp": ["jp", "-c", "-f", array, FILTERS["jmespath"]], "jaq": ["jaq", "-c", f".[] | {JQ}", array]}
    )
    for dialect in ["expr", "jmespath"]:
        compare(f"one array, `{dialect}`", select(dialect, FILTERS[dialect], array), peers, expected)


def notes() -> None:
    vault = DATA / "vault"
    own = timed(select("expr", NOTES, vault))
    paths = sorted(OUTPUT.read_text(encoding="utf-8").splitlines())
    script = f"""
        import {{ Collection }} from "@callumalpass/mdbase";
        const {{ collection }} = await Collection.open({json.dumps(str(vault))});
        const {{ results }} = await collection.query({{ where: {json.dumps(NOTES)} }});
        console.log(results.map((note) => note.path).join("\\n"));
        await collection.close();
    """
    (HOME / "query.mjs").write_text(script, encoding="utf-8")
    mdbase = timed(["node", HOME / "query.mjs"])
    agree("mdbase", sorted(OUTPUT.read_text(encoding="utf-8").splitlines()), paths)
    ripgrep = timed(["rg", "--no-ignore-parent", "--files-with-matches", "button", vault])
    heading("10,000 notes", "polyq", "mdbase", "ripgrep, which only reads them")
    row(
        f"{len(paths)} matches",
        f"{own:.3f} s",
        f"{mdbase:.2f} s; polyq is **{mdbase / own:.0f}×** as fast",
        f"{ripgrep:.3f} s; polyq takes **{own / ripgrep:.1f}×** its time",
    )


def kdl() -> None:
    document = DATA / "packages.kdl"
    time = timed(select("kql", "dependencies[platform] > button", "--count", document))
    megabytes = document.stat().st_size / 1e6
    heading("the command on KDL", "size", "time", "rate")
    row("parse and query", f"{megabytes:.1f} MB", f"{time:.2f} s", f"{megabytes / time:.1f} MB/s")


def memory() -> None:
    heading("peak memory of `select`", "file", "pipe", "file, 10×", "pipe, 10×")
    for form, name in [("JSON Lines", "tokens.jsonl"), ("one array", "tokens.json")]:
        for dialect in ["expr", "jmespath"]:
            command = select(dialect, FILTERS[dialect])
            peaks = []
            for data in [DATA, LARGE]:
                peaks.append(peak_mebibytes([*command, data / name], OUTPUT))
                from_file = OUTPUT.read_bytes()
                peaks.append(peak_mebibytes(command, OUTPUT, piped=data / name))
                agree("a pipe", OUTPUT.read_bytes(), from_file)
            row(f"{form}, `{dialect}`", *(f"{peak:.0f} MiB" for peak in peaks))


def growth() -> None:
    large_set = HOME / "large-set.json"
    large_set.write_text(json.dumps({"id": {"$in": list(range(0, 500_000, 5))}}))
    work: list[tuple[str, Command, str]] = [
        ("the filter", select("expr", FILTERS["expr"]), "tokens.jsonl"),
        ("`$in` of 100,000 values", select("json-filter", "-f", large_set), "tokens.jsonl"),
        ("globs", select("tokens", "property=*o*r*-co*,uuid=*a*b*"), "tokens.jsonl"),
        ("a regex", select("expr", r'description.matches("\\bre\\w+ (of|plan)\\b")'), "tokens.jsonl"),
        ("a regex with lookahead", select("expr", 'value.matches("^#(?=.*a)(?!.*0)")'), "tokens.jsonl"),
        (
            "a projection with `sort_by`",
            select("jmespath", "[?name.component == 'button'].{id: id, weight: weight} | sort_by(@, &weight)"),
            "tokens.json",
        ),
        ("front matter of every note", select("expr", NOTES), "vault"),
        ("backlinks of every note", select("expr", "file.backlinks.length > 2"), "vault"),
    ]
    heading("counted", "matches", "time", "matches, 10×", "time, 10×", "growth")
    for name, command, path in work:
        cells, times = [], []
        for data in [DATA, LARGE]:
            times.append(timed([*command, "--count", data / path]))
            cells += [f"{int(OUTPUT.read_text()):,}", f"{times[-1]:.3f} s"]
        row(name, *cells, f"{times[1] / times[0]:.1f}×")


def versions() -> None:
    tools = [
        subprocess.check_output([tool, "--version"], text=True).splitlines()[0] for tool in ["jaq", "jq", "jp", "rg"]
    ]
    print(f"\nDuckDB {duckdb.__version__}, {', '.join(tools)}")


PARTS = {"streams": [versions, streams], "notes": [notes], "kdl": [kdl], "memory": [memory], "growth": [growth]}

if __name__ == "__main__":
    if sys.argv[2] not in PARTS:
        sys.exit(f"choose among library, {', '.join(PARTS)}")
    for part in PARTS[sys.argv[2]]:
        part()
