#!/usr/bin/env python3
"""Compares `arcpack solve`, and HiGHS with a head start, with solvers on VPSolver's model.

    scripts/bench_solve.py FOLDER [--method NAME]... [--jobs N]

Takes every instance in FOLDER's expected.tsv that has an optimum, and gives each method the same
time on one thread. VPSolver's time to make its model is not counted, and arcpack's is. Exits with
status 1 if arcpack makes a wrong claim. Needs highspy in this Python, cbc on PATH, and VPSolver.
"""

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path

import mip
from common import Expected, arcpack_binary, expected_rows, peer_model, print_table, run

BUILT_IN, HEAD_START = "solve", "head-start"
METHODS = [BUILT_IN, HEAD_START, *mip.SOLVERS]


@dataclass
class Trial:
    row: Expected
    outcomes: dict[str, mip.Outcome]
    # What the built-in solver's packing costs beyond the optimum.
    excess: Decimal = Decimal()


def built_in(arcpack: Path, limit: int, trial: Trial) -> mip.Outcome:
    row = trial.row
    done = run([arcpack, "solve", row.path, f"--time-limit={limit}", "--format=json", "-q"])
    report = json.loads(done.output, parse_float=Decimal)
    if not report["bound"] <= row.optimum <= report["objective"]:
        sys.exit(f"{row.name}: {row.optimum} is not in {report['bound']}..{report['objective']}")
    trial.excess = report["objective"] - row.optimum
    if report["status"] == "optimal":
        return mip.Outcome(min(done.seconds, limit), float(report["objective"]))
    return mip.Outcome(limit, None)


def head_start(arcpack: Path, limit: int, instance: Path, folder: Path) -> mip.Outcome:
    model, start = folder / "our.mps", folder / "start.sol"
    options: list[str | Path] = ["--reduce", "--prune", "--start", start, "--threads=1", "-q"]
    ours = run([arcpack, "vbp2lp", instance, "-o", model, *options], limit)
    if ours.status:
        return mip.cut_off(ours, limit)
    theirs = mip.highs(model, limit, start=start)
    seconds = ours.seconds + theirs.seconds
    return mip.Outcome(seconds, theirs.optimum) if seconds < limit else mip.Outcome(limit, None)


def try_methods(arcpack: Path, limit: int, methods: Sequence[str], row: Expected) -> Trial:
    trial = Trial(row, {})
    with tempfile.TemporaryDirectory() as scratch:
        if BUILT_IN in methods:
            trial.outcomes[BUILT_IN] = built_in(arcpack, limit, trial)
        if HEAD_START in methods:
            trial.outcomes[HEAD_START] = head_start(arcpack, limit, row.path, Path(scratch))
        if peers := [name for name in methods if name in mip.SOLVERS]:
            model = peer_model(row.path, Path(scratch))
            trial.outcomes |= {name: mip.SOLVERS[name](model, limit) for name in peers}
    for name, outcome in trial.outcomes.items():
        if outcome.optimum is not None and abs(outcome.optimum - float(row.optimum or 0)) > 1e-3:
            claim = f"{row.name}: {name} calls {outcome.optimum} optimal, not {row.optimum}"
            if name not in mip.SOLVERS:
                sys.exit(claim)
            print(claim, file=sys.stderr)
            trial.outcomes[name] = mip.Outcome(limit, None)
    return trial


def cell(outcome: mip.Outcome) -> str:
    return "-" if outcome.optimum is None else f"{outcome.seconds:.3f}"


def summary(trials: Sequence[Trial], method: str) -> str:
    outcomes = [trial.outcomes[method] for trial in trials]
    proved = sum(outcome.optimum is not None for outcome in outcomes)
    seconds = statistics.geometric_mean(max(outcome.seconds, 1e-3) for outcome in outcomes)
    return f"{proved} in {seconds:.3f} s"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", action="append", choices=METHODS, help="default: all")
    parser.add_argument("--jobs", type=int, default=1, help="instances that are tried at once")
    parser.add_argument("--limit", type=int, default=10, help="seconds for each method")
    parser.add_argument("--arcpack", type=Path, help="default: a fresh release build")
    arguments = parser.parse_args()
    methods = arguments.method or METHODS
    rows = [row for row in expected_rows(arguments.folder) if row.optimum is not None]
    attempt = partial(try_methods, arcpack_binary(arguments.arcpack), arguments.limit, methods)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        trials = list(pool.map(attempt, rows))

    print_table(
        ["Seconds to a proof", *methods, "Excess of solve's packing"],
        (
            [it.row.name, *(cell(it.outcomes[name]) for name in methods), str(it.excess)]
            for it in trials
        ),
    )
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(trial.row.path.parent.name, []).append(trial)
    print_table(
        ["Proved, and geometric mean", "Instances", *methods],
        (
            [name, str(len(group)), *(summary(group, method) for method in methods)]
            for name, group in (groups | {"all": trials}).items()
        ),
    )


if __name__ == "__main__":
    main()
