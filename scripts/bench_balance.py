#!/usr/bin/env python3
"""Measures `arcpack solve --balance` on seeded test suites, and on files of jobs and machines.

    scripts/bench_balance.py [FOLDER]...

Each FOLDER has an expected.tsv with `file`, `options` and `optimum`. Its rows in the format
`makespan` are solved. Exits with status 1 if a packing is wrong, or a claim contradicts an optimum.
"""

import csv
import json
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from common import arcpack_binary, argument_parser, print_table, run

# Per kind of suite, how long a test takes.
SECONDS: dict[str, Callable[[random.Random], float]] = {
    "log-normal": lambda rng: rng.lognormvariate(0, 1.5),
    "uniform": lambda rng: rng.uniform(0.1, 60),
}
# The tests and the workers.
SUITES = [(10_000, 32), (100_000, 256), (1_000, 32), (200, 16), (40, 4)]


@dataclass
class Job:
    name: str
    arguments: list[str | Path]
    sizes: list[Decimal]
    bins: int
    optimum: Decimal | None = None


def suites(folder: Path) -> Iterator[Job]:
    """Lists of tests, with durations to the millisecond."""
    for tests, workers in SUITES:
        for kind, seconds in SECONDS.items():
            rng = random.Random(tests)
            sizes = [Decimal(f"{seconds(rng):.3f}") for _ in range(tests)]
            path = folder / f"{kind}-{tests}.csv"
            rows = (f"test_{at},{size}s\n" for at, size in enumerate(sizes))
            path.write_text("test,duration\n" + "".join(rows))
            yield Job(f"{tests:,} tests, {kind}", [path, f"--balance={workers}"], sizes, workers)


def listed(folder: Path) -> Iterator[Job]:
    with (folder / "expected.tsv").open(newline="") as table:
        rows = [
            row for row in csv.DictReader(table, delimiter="\t") if "makespan" in row["options"]
        ]
    for row in rows:
        path = folder / row["file"]
        _, machines, *times = path.read_text().split()
        arguments: list[str | Path] = [path, *row["options"].split()]
        yield Job(
            path.name, arguments, [*map(Decimal, times)], int(machines), Decimal(row["optimum"])
        )


def attempt(arcpack: Path, job: Job, limit: float, threads: int) -> list[str]:
    limits = [f"--time-limit={limit}", f"--threads={threads}"]
    began = time.perf_counter()
    done = run([arcpack, "solve", *job.arguments, *limits, "--format=json", "-q"])
    seconds = time.perf_counter() - began
    if done.status:
        sys.exit(f"{job.name}: status {done.status}")
    report = json.loads(done.output, parse_float=Decimal)
    objective, bound = Decimal(report["objective"]), Decimal(report["bound"])
    # A file of bare numbers has one item for each different size.
    sizes = job.sizes if job.optimum is None else list(dict.fromkeys(job.sizes))
    bins = [
        [sizes[it["item"] - 1] for it in pattern["items"] for _ in range(it["count"])]
        for pattern in report["patterns"]
    ]
    is_packing = len(bins) == job.bins and Counter(it for bin in bins for it in bin) == Counter(
        job.sizes
    )
    if not is_packing or max(map(sum, bins)) != objective:
        sys.exit(f"{job.name}: the packing is wrong")
    if job.optimum is not None and not bound <= job.optimum <= objective:
        sys.exit(f"{job.name}: {bound}..{objective} contradicts expected.tsv")
    gap = "proved" if report["status"] == "optimal" else f"{100 * (objective / bound - 1):.4f}%"
    return [job.name, str(job.bins), str(objective), gap, f"{seconds:.2f}", f"{done.seconds:.2f}"]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each job")
    parser.add_argument("--threads", type=int, default=2)
    given = parser.parse_args()
    arcpack = arcpack_binary(given.arcpack)
    with tempfile.TemporaryDirectory() as scratch:
        jobs = [*suites(Path(scratch)), *(job for it in given.folders for job in listed(it))]
        heads = ["Job", "Bins", "Largest load", "Gap", "Seconds", "CPU seconds"]
        print_table(heads, (attempt(arcpack, job, given.limit, given.threads) for job in jobs))


if __name__ == "__main__":
    main()
