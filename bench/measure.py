"""Timing commands, and printing the results as Markdown tables."""

import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

RUNS = 7
SLOW_SECONDS = 2.0


def run(command: Sequence[str | Path], output: Path) -> None:
    with output.open("wb") as out:
        subprocess.run(command, stdout=out, stdin=subprocess.DEVNULL, check=True)


def race(*sides: Callable[[], object]) -> list[float]:
    """Each side's median wall time after one warm-up: of RUNS runs, or of three if it is slow.

    The sides take turns, so that a slow spell of the machine hits them all.
    """

    def once(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    runs = [3 if once(work) > SLOW_SECONDS else RUNS for work in sides]
    times: list[list[float]] = [[] for _ in sides]
    for turn in range(RUNS):
        for work, count, own in zip(sides, runs, times):
            if turn < count:
                own.append(once(work))
    return [statistics.median(own) for own in times]


def seconds(work: Callable[[], object]) -> float:
    return race(work)[0]


def peak_mebibytes(command: Sequence[str | Path], output: Path, piped: Path | None = None) -> float:
    """The command's peak resident memory. With `piped`, that file comes through a pipe."""
    report = output.with_suffix(".memory")
    timed = ["/usr/bin/time", "--format=%M", f"--output={report}", *command]
    run(["sh", "-c", 'cat "$0" | "$@"', piped, *timed] if piped else timed, output)
    return int(report.read_text()) / 1024


def agree(what: str, actual: object, expected: object) -> None:
    if actual != expected:
        raise SystemExit(f"{what} gives another answer")


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: str) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)
