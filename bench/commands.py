"""Compare the polyq command with its peers: commands.py HOME PART. Run it through bench/run."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import chdb
import duckdb
from measure import agree, heading, peak_mebibytes, race, row, run, seconds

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
SQL = "name.component = 'button' AND priority >= 3"
SQL_LIKE_TOKENS = "name.component = 'button' AND name.state IS DISTINCT FROM 'hover'"
CLICKHOUSE = "JSONExtractString(line, 'name', 'component') = 'button' AND JSONExtractInt(line, 'priority') >= 3"
NOTES = 'priority >= 3 && status != "done" && tags.contains("button")'

Command = list[str | Path]
Side = Callable[[], object]


def select(dialect: str, *rest: str | Path) -> Command:
    return ["polyq", "select", "-d", dialect, *rest]


def printed_ids() -> list[int]:
    text = OUTPUT.read_text(encoding="utf-8")
    records = json.loads(text) if text.startswith("[") else map(json.loads, text.splitlines())
    return sorted(record["id"] for record in records)


def timed(command: Command) -> float:
    return seconds(lambda: run(command, OUTPUT))


def process(command: Command) -> Side:
    return lambda: run(command, OUTPUT)


def in_duckdb(select_list: str, source: Path, rest: str) -> Side:
    """In this process, so that starting Python does not count against it."""
    rows = f"SELECT {select_list} FROM read_ndjson('{source}') {rest}"
    return lambda: duckdb.connect().execute(f"COPY ({rows}) TO '{OUTPUT}' (FORMAT json)")


def in_clickhouse(source: Path) -> Side:
    """The filter, in this process and in a session that is open already."""
    session = chdb.connect()
    rows = f"SELECT line FROM file('{source}', LineAsString) WHERE {CLICKHOUSE}"
    return lambda: OUTPUT.write_bytes(session.query(rows, "LineAsString").bytes())


def compare(work: str, command: Command, peers: dict[str, Side], answer: Callable[[], object] = printed_ids) -> None:
    """Prints a row of polyq's speed as a multiple of each peer's, once all have given the same answer."""
    run(command, OUTPUT)
    expected = answer()
    for peer, side in peers.items():
        side()
        agree(f"{work}: {peer}", answer(), expected)
    own, *others = race(process(command), *peers.values())
    ratios = "; ".join(f"{peer} {time:.3f} s, **{time / own:.2f}×**" for peer, time in zip(peers, others))
    row(work, f"{own:.3f} s", f"{peak_mebibytes(command, OUTPUT):.0f} MiB", ratios)


def compared(title: str) -> None:
    heading(title, "polyq", "its peak memory", "peers, and polyq's speed as a multiple of theirs")


def streams() -> None:
    compared("filtered and printed")
    lines, array, irregular = DATA / "tokens.jsonl", DATA / "tokens.json", DATA / "irregular.jsonl"

    def databases(source: Path) -> dict[str, Side]:
        return {"DuckDB": in_duckdb("*", source, f"WHERE {SQL}"), "ClickHouse": in_clickhouse(source)}

    tools = {tool: process([tool, "-c", JQ, lines]) for tool in ["jaq", "jq"]}
    compare("JSON Lines, `expr`", select("expr", FILTERS["expr"], lines), databases(lines) | tools)
    for dialect in ["json-filter", "jmespath"]:
        compare(f"JSON Lines, `{dialect}`", select(dialect, FILTERS[dialect], lines), databases(lines))
    like_tokens = {"DuckDB": in_duckdb("*", lines, f"WHERE {SQL_LIKE_TOKENS}")}
    compare("JSON Lines, `tokens`", select("tokens", FILTERS["tokens"], lines), like_tokens)
    compare("JSON Lines, one thread", select("expr", FILTERS["expr"], "--threads=1", lines), databases(lines))
    compare("irregular JSON Lines", select("expr", FILTERS["expr"], irregular), databases(irregular))
    tools = {
        "jp": process(["jp", "-c", "-f", array, FILTERS["jmespath"]]),
        "jaq": process(["jaq", "-c", f".[] | {JQ}", array]),
    }
    compare("one array", select("jmespath", FILTERS["jmespath"], array), tools)


def questions() -> None:
    compared("sorted and summed up")
    lines = DATA / "tokens.jsonl"

    def rows(*members: str) -> Callable[[], object]:
        def rounded(value: object) -> object:
            return round(value, 6) if isinstance(value, float) else value

        return lambda: [[rounded(json.loads(line)[name]) for name in members] for line in OUTPUT.open("rb")]

    heaviest = select("expr", "true", "--sort=weight:desc", "--limit=10", lines)
    peer = in_duckdb("*", lines, "ORDER BY weight DESC LIMIT 10")
    compare("the ten heaviest records", heaviest, {"DuckDB": peer}, rows("weight"))
    groups = select("expr", "true", "--group-by=name.component", "--summary=mean = average(weight)", lines)
    columns = 'name.component AS "name.component", count(*) AS count, avg(weight) AS mean'
    peer = in_duckdb(columns, lines, "GROUP BY 1 ORDER BY 1")
    compare("count and average by component", groups, {"DuckDB": peer}, rows("name.component", "count", "mean"))


def shapes() -> None:
    compared("other shapes of input")
    wrapped, stream, packed, files = (DATA / name for name in ["wrapped.json", "tokens.yaml", "tokens.jsonl.gz", "files"])
    bare = {"the bare list": process(select("expr", FILTERS["expr"], DATA / "tokens.json"))}
    compare("a list inside an object, `items[?...]`", select("jmespath", "items" + FILTERS["jmespath"], wrapped), bare)
    compare("the same with `--at /items`", select("expr", FILTERS["expr"], "--at=/items", wrapped), bare)
    jaq = {"jaq": process(["jaq", "--from", "yaml", "--to", "json", "-c", JQ, stream])}
    compare("a YAML stream of 50,000 documents", select("expr", FILTERS["expr"], stream), jaq)

    # These peers only read the input, so they have no answer to compare.
    def zcat() -> None:
        run(["zcat", packed], Path("/dev/null"))

    compare("gzipped JSON Lines", select("expr", FILTERS["expr"], packed), {"`zcat` alone": zcat}, lambda: None)
    ripgrep = {"ripgrep": process(["rg", "--no-ignore-parent", "--files-with-matches", "button", files])}
    compare("20,000 small JSON files", select("expr", FILTERS["expr"], files), ripgrep, lambda: None)
    document = DATA / "packages.kdl"
    parser = {"the `kdl` crate's parser": process(["kdl-parse", document])}
    compare("2.7 MB of KDL", select("kql", "dependencies[platform] > button", "--count", document), parser, lambda: None)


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
    print(f"\nDuckDB {duckdb.__version__}, chdb {chdb.__version__}, {', '.join(tools)}")


PARTS = {
    "streams": [versions, streams],
    "questions": [questions],
    "shapes": [shapes],
    "notes": [notes],
    "memory": [memory],
    "growth": [growth],
}

if __name__ == "__main__":
    if sys.argv[2] not in PARTS:
        sys.exit(f"choose among library, {', '.join(PARTS)}")
    for part in PARTS[sys.argv[2]]:
        part()
