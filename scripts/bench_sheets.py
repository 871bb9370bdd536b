#!/usr/bin/env python3
"""Measures what `arcpack solve` reaches on jobs of sheets, with packingsolver beside it.

    scripts/bench_sheets.py FOLDER... [--peer PYTHON]

Each FOLDER's expected.tsv has the columns `file` and `options`, and the cost to meet as
`best_published` or `peer_3_stages`. PYTHON is one that has packingsolver, which needs 3.12.
Exits with status 1 if a bound is above a known cost.
"""

import csv
import json
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from common import Run, arcpack_binary, argument_parser, print_table, run

PEER = Path(__file__).resolve().with_name("sheets_peer.py")


@dataclass
class SheetTrial:
    name: str
    known: Decimal
    cost: Decimal
    bound: Decimal
    seconds: float
    ours: Run
    theirs: Run | None

    @property
    def peer_cost(self) -> Decimal | None:
        """None if packingsolver did not run, or had no plan."""
        has_plan = self.theirs and self.theirs.status == 0 and self.theirs.output.strip()
        return Decimal(self.theirs.output) if self.theirs and has_plan else None


def attempt(arcpack: Path, row: dict[str, str], limit: float, peer: Path | None) -> SheetTrial:
    job = [row["file"], *row["options"].split(), "-q"]
    began = time.perf_counter()
    ours = run([arcpack, "solve", *job, f"--time-limit={limit}", "--format=json"])
    seconds = time.perf_counter() - began
    if ours.status:
        sys.exit(f"{row['file']}: status {ours.status}")
    report = json.loads(ours.output, parse_float=Decimal, parse_int=Decimal)
    theirs = None
    if peer:
        with tempfile.TemporaryDirectory() as scratch:
            converted = Path(scratch) / "job.toml"
            run([arcpack, "convert", *job, "-o", converted])
            theirs = run([peer, PEER, converted, str(limit)])
    known = Decimal(row.get("best_published") or row["peer_3_stages"])
    trial = SheetTrial(
        row["file"], known, report["objective"], report["bound"], seconds, ours, theirs
    )
    if trial.bound > min(known, trial.peer_cost or known):
        sys.exit(f"{trial.name}: the bound {trial.bound} is above a known cost")
    return trial


def cells(trial: SheetTrial) -> list[str]:
    ours = [f"{trial.seconds:.2f}", f"{trial.ours.seconds:.2f}", f"{trial.ours.megabytes:.0f}"]
    theirs = [trial.peer_cost or "-", f"{trial.theirs.seconds:.2f}" if trial.theirs else "-"]
    return [trial.name, *map(str, [trial.known, trial.cost, trial.bound, *ours, *theirs])]


def summary(name: str, trials: list[SheetTrial]) -> list[str]:
    counts = [
        len(trials),
        sum(it.cost <= it.known for it in trials),
        sum(it.cost < it.known for it in trials),
        sum(it.cost == it.bound for it in trials),
        sum(it.peer_cost is not None and it.peer_cost <= it.known for it in trials),
    ]
    return [name, *map(str, counts)]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each job")
    parser.add_argument("--peer", type=Path, metavar="PYTHON", help="also run packingsolver")
    parser.add_argument("--only", default="", metavar="TEXT", help="the files that have this text")
    given = parser.parse_args()
    arcpack, peer = arcpack_binary(given.arcpack), given.peer and given.peer.absolute()
    sets: dict[str, list[SheetTrial]] = {}
    for name, folder in [(str(folder), folder.resolve()) for folder in given.folders]:
        os.chdir(folder)
        with Path("expected.tsv").open(newline="") as table:
            rows = [it for it in csv.DictReader(table, delimiter="\t") if given.only in it["file"]]
        sets[name] = [attempt(arcpack, row, given.limit, peer) for row in rows]

    heads = ["Job", "Known", "Cost", "Bound", "Seconds", "CPU seconds", "MB", "Peer", "Its CPU"]
    print_table(heads, (cells(trial) for trials in sets.values() for trial in trials))
    heads = ["Set", "Jobs", "At or under known", "Under", "Proved", "Peer at or under known"]
    print_table(heads, (summary(*it) for it in sets.items()))


if __name__ == "__main__":
    main()
