#!/usr/bin/env python3
"""Times `arcpack relax` beside HiGHS on the written relaxation.

    scripts/bench_relax.py FOLDER [--sample N] [--limit SECONDS]

Samples the instances in FOLDER's expected.tsv whose graphs have 1,000 to 2,000,000 arcs. HiGHS gets
the model of `vbp2lp --continuous`, and the faster of its simplex and interior point methods counts.
Times are CPU seconds on one thread. Those of `relax` are of the whole command; those of HiGHS leave
out writing and reading the model. A run that is cut off counts as the limit.
"""

import argparse
import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common import Expected, arcpack_binary, expected_rows, print_table, run

ARCS = range(1_000, 2_000_001)
METHODS = ("ipm", "simplex")

HIGHS = """
import sys, time, highspy
model, method, limit = sys.argv[1:]
solver = highspy.Highs()
options = dict(output_flag=False, threads=1, solver=method, time_limit=float(limit))
for name, value in options.items():
    solver.setOptionValue(name, value)
solver.readModel(model)
started = time.process_time()
solver.run()
if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
    print(time.process_time() - started, solver.getObjectiveValue())
else:
    assert solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
"""


@dataclass(frozen=True)
class Outcome:
    """The seconds taken, at most the limit, and the optimum if it was found within them."""

    seconds: float
    optimum: float | None


def relax(arcpack: Path, row: Expected, limit: int) -> Outcome:
    options = ["--format", "json", "--threads", "1", "--time-limit", str(limit), "-q"]
    done = run([arcpack, "relax", row.path, *options])
    value = json.loads(done.output)["value"]
    return Outcome(limit if value is None else done.seconds, value)


def highs(arcpack: Path, row: Expected, limit: int) -> Outcome:
    best = Outcome(limit, None)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "model.mps"
        subprocess.run([arcpack, "vbp2lp", row.path, "--continuous", "-o", model, "-q"], check=True)
        for method in METHODS:
            # The second method needs no more time than the first took.
            done = run([sys.executable, "-c", HIGHS, model, method, str(best.seconds)])
            if done.status:
                sys.exit(f"{row.name}: HiGHS failed")
            if done.output:
                best = min(
                    best, Outcome(*map(float, done.output.split())), key=lambda it: it.seconds
                )
    return best


def ensure_consistent(row: Expected, own: float | None, theirs: float | None) -> None:
    """A graph may have paths with more of an item than its demand, so its value may be lower."""
    values = [float(it) for it in (theirs, own, row.optimum) if it is not None]
    for lower, upper in itertools.pairwise(values):
        if lower > upper and not math.isclose(lower, upper, rel_tol=1e-6):
            sys.exit(f"{row.name}: HiGHS gives {theirs}, relax {own}, the optimum is {row.optimum}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--arcpack", type=Path, help="the program [default: a release build]")
    parser.add_argument("--sample", type=int, default=20, help="the number of instances")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=20, help="seconds for each run")
    args = parser.parse_args()

    arcpack = arcpack_binary(args.arcpack)
    rows = [row for row in expected_rows(args.folder) if row.arcs in ARCS]
    sample = random.Random(args.seed).sample(rows, min(args.sample, len(rows)))
    table, ratios = [], []
    for row in sorted(sample, key=lambda row: row.arcs):
        own, theirs = relax(arcpack, row, args.limit), highs(arcpack, row, args.limit)
        ensure_consistent(row, own.optimum, theirs.optimum)
        ratios.append(theirs.seconds / own.seconds)
        values = ("-" if it.optimum is None else f"{it.optimum:.7g}" for it in (own, theirs))
        times = (f"{it.seconds:.3f}" for it in (own, theirs))
        table.append([row.name, f"{row.arcs:,}", *values, *times, f"{ratios[-1]:.1f}"])
    table.append(["Geometric mean", *[""] * 5, f"{statistics.geometric_mean(ratios):.1f}"])
    heads = ["Arcs", "`relax`", "HiGHS", "`relax`, s", "HiGHS, s", "Times sooner"]
    print_table([f"{len(sample)} of {len(rows)} instances", *heads], table)


if __name__ == "__main__":
    main()
