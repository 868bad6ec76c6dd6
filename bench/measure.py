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


def seconds(work: Callable[[], object]) -> float:
    """The median wall time after one warm-up: of RUNS runs, or of three if the work is slow."""

    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    runs = 3 if once() > SLOW_SECONDS else RUNS
    return statistics.median(once() for _ in range(runs))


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
