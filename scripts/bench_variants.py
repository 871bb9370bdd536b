#!/usr/bin/env python3
"""Measures `arcpack solve` on bin covering, on classes and on minimum loads.

    scripts/bench_variants.py [FOLDER]...

Each FOLDER has an expected.tsv with `file`, `kind`, `options` and `optimum`. Its rows of the kinds
`cover` and `classes` are solved, and then seeded jobs with a `min_load`. Exits with status 1 if a
packing breaks its rule, or a claim contradicts an optimum.
"""

import csv
import json
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import arcpack_binary, argument_parser, print_table, run

Pattern = dict[str, Any]

# Per job: its items, their greatest demand, their dimensions, and the least share of a bin.
MIN_LOADS = [
    (30, 10, 1, 0.9),
    (100, 50, 1, 0.98),
    (1_000, 5, 1, 0.9),
    (10_000, 1, 1, 0.8),
    (40, 5, 2, 0.7),
    (1_000, 3, 3, 0.5),
]


@dataclass
class Job:
    name: str
    kind: str
    arguments: list[str | Path]
    keeps_rule: Callable[[Pattern], bool]
    optimum: int | None = None


def reaches(least: Callable[[int], int]) -> Callable[[Pattern], bool]:
    """The test of a pattern against the least load of its bin type, from 0."""
    return lambda pattern: min(pattern["load"]) >= least(pattern["bin"] - 1)


def has_classes_within(most: int) -> Callable[[Pattern], bool]:
    return lambda pattern: len({item["class"] for item in pattern["items"]}) <= most


def listed(folder: Path) -> Iterator[Job]:
    with (folder / "expected.tsv").open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in (row for row in rows if row["kind"] in ("cover", "classes")):
        path = folder / row["file"]
        head = [int(word) for word in path.read_text().split()[:4]]
        is_cover = row["kind"] == "cover"
        rule = reaches(head[1:2].__getitem__) if is_cover else has_classes_within(head[3])
        arguments: list[str | Path] = [path, *row["options"].split()]
        yield Job(path.name, row["kind"], arguments, rule, int(row["optimum"]))


def with_min_loads(folder: Path) -> Iterator[Job]:
    """Two bin types that must be filled, and a small, dear one that need not be."""
    for items, most, dimensions, share in MIN_LOADS:
        rng = random.Random(items)
        least = [int(6000 * share), int(4500 * share), 0]
        lines = ["version = 3"]
        for capacity, cost, load in zip((6000, 4500, 3000), (20, 16, 15), least, strict=True):
            lines += ["[[bins]]", f"capacity = {[capacity] * dimensions}", f"cost = {cost}"]
            lines.append(f"min_load = {[load] * dimensions}")
        for _ in range(items):
            size = [rng.randint(300, 2800) for _ in range(dimensions)]
            lines += ["[[items]]", f"size = {size}", f"demand = {rng.randint(1, most)}"]
        path = folder / f"{items}-{dimensions}.toml"
        path.write_text("\n".join(lines))
        name = f"{items:,} items in {dimensions}-D, {share:.0%} full"
        yield Job(name, "min_load", [path], reaches(least.__getitem__))


def attempt(arcpack: Path, job: Job, limit: float, threads: int) -> list[str]:
    limits = [f"--time-limit={limit}", f"--threads={threads}"]
    done = run([arcpack, "solve", *job.arguments, *limits, "--format=json", "-q"])
    if done.status:
        sys.exit(f"{job.name}: status {done.status}")
    report = json.loads(done.output)
    objective, bound = report["objective"], report["bound"]
    if not all(map(job.keeps_rule, report["patterns"])):
        sys.exit(f"{job.name}: a bin breaks the rule")
    low, high = (objective, bound) if job.kind == "cover" else (bound, objective)
    if job.optimum is not None and not low <= job.optimum <= high:
        sys.exit(f"{job.name}: {low}..{high} contradicts expected.tsv")
    gap = "proved" if report["status"] == "optimal" else f"{100 * (high - low) / objective:.2f}%"
    return [job.name, job.kind, str(objective), gap, f"{done.seconds:.2f}"]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each job")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--kind", choices=["cover", "classes", "min_load"], help="default: all")
    given = parser.parse_args()
    arcpack = arcpack_binary(given.arcpack)
    with tempfile.TemporaryDirectory() as scratch:
        jobs = [
            *(job for it in given.folders for job in listed(it)),
            *with_min_loads(Path(scratch)),
        ]
        jobs = [job for job in jobs if given.kind in (None, job.kind)]
        heads = ["Job", "Kind", "Objective", "Gap", "CPU seconds"]
        print_table(heads, (attempt(arcpack, job, given.limit, given.threads) for job in jobs))


if __name__ == "__main__":
    main()
