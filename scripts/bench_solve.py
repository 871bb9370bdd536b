#!/usr/bin/env python3
"""Measures what `arcpack solve` reaches within a time limit, and checks its claims.

    scripts/bench_solve.py [FOLDER]... [--generated]

Takes every instance in each FOLDER's expected.tsv, or with --known only those with an optimum.
Beside `file`, that table may have `optimum`, `best_published`, and columns that start with
`objective_` or `bound_`, from other runs. Exits with status 1 if a claim contradicts one of them.
"""

import csv
import json
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from common import arcpack_binary, argument_parser, print_table, run


@dataclass
class Case:
    """An instance, with the costs of known packings and known bounds."""

    path: Path
    costs: list[Decimal] = field(default_factory=list)
    bounds: list[Decimal] = field(default_factory=list)


@dataclass
class Trial:
    case: Case
    objective: Decimal
    bound: Decimal
    is_optimal: bool
    seconds: float

    @property
    def gap(self) -> Decimal:
        """In percent."""
        return 100 * abs(self.objective - self.bound) / max(abs(self.objective), Decimal(1))


def listed(folder: Path, only_known: bool) -> Iterator[Case]:
    with (folder / "expected.tsv").open(newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            known = {name: value for name, value in row.items() if value != "-"}
            costs, bounds = (
                [Decimal(value) for name, value in known.items() if name.startswith(starts)]
                for starts in (("optimum", "best_published", "objective_"), ("optimum", "bound_"))
            )
            if "optimum" in known or not only_known:
                yield Case(folder.resolve() / row["file"], costs, bounds)


def vectors(largest: int) -> str:
    """100,000 pieces in three dimensions, uniform up to `largest`, for bins of 1,000."""
    rng = random.Random(largest)
    rows = (" ".join(str(rng.randint(1, largest)) for _ in range(3)) for _ in range(100_000))
    return "3\n1000 1000 1000\n100000\n" + "".join(f"{row} 1\n" for row in rows)


def generated(folder: Path) -> Iterator[Case]:
    for largest in 400, 1000:
        path = folder / f"vectors-to-{largest}.vbp"
        path.write_text(vectors(largest))
        yield Case(path)


def attempt(arcpack: Path, case: Case, limit: int, threads: int) -> Trial:
    limits = [f"--time-limit={limit}", f"--threads={threads}"]
    began = time.perf_counter()
    done = run([arcpack, "solve", case.path, *limits, "--format=json", "-q"])
    seconds = time.perf_counter() - began
    if done.status:
        sys.exit(f"{case.path.name}: status {done.status}")
    report = json.loads(done.output, parse_float=Decimal, parse_int=Decimal)
    trial = Trial(
        case, report["objective"], report["bound"], report["status"] == "optimal", seconds
    )
    if any(trial.bound > it for it in case.costs) or any(
        trial.objective < it for it in case.bounds
    ):
        sys.exit(f"{case.path.name}: {trial.bound}..{trial.objective} contradicts expected.tsv")
    return trial


def row(trial: Trial) -> list[str]:
    numbers = [trial.objective, trial.bound, f"{trial.gap:.3f}%", f"{trial.seconds:.2f}"]
    known = min(trial.case.costs, default="-")
    return [trial.case.path.name, *map(str, numbers), str(known)]


def summary_row(name: str, trials: Sequence[Trial]) -> list[str]:
    seconds = statistics.geometric_mean(max(it.seconds, 1e-3) for it in trials)
    proved = f"{sum(it.is_optimal for it in trials)} in {seconds:.3f} s"
    return [name, str(len(trials)), f"{max(it.gap for it in trials):.3f}%", proved]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--known", action="store_true", help="only instances with an optimum")
    parser.add_argument("--generated", action="store_true", help="also seeded random jobs")
    parser.add_argument("--limit", type=int, default=10, help="seconds for each instance")
    parser.add_argument("--threads", type=int, default=2)
    given = parser.parse_args()
    if not (given.folders or given.generated):
        parser.error("give a folder, or --generated")
    arcpack = arcpack_binary(given.arcpack)
    sets: dict[str, list[Trial]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        cases = [case for folder in given.folders for case in listed(folder, given.known)]
        (Path(scratch) / "generated").mkdir()
        cases += generated(Path(scratch) / "generated") if given.generated else []
        for case in cases:
            trial = attempt(arcpack, case, given.limit, given.threads)
            sets.setdefault(case.path.parent.name, []).append(trial)

    trials = [trial for trials in sets.values() for trial in trials]
    heads = ["Instance", "Objective", "Bound", "Gap", "Seconds", "Best known"]
    print_table(heads, map(row, trials))
    heads = ["Set", "Instances", "Largest gap", "Proved, and geometric mean"]
    print_table(heads, (summary_row(*it) for it in (sets | {"all": trials}).items()))


if __name__ == "__main__":
    main()
