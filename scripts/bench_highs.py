#!/usr/bin/env python3
"""Times the `highs` command with and without probing, on a seeded sample of instances.

    scripts/bench_highs.py FOLDER [--highs COMMAND] [--sample N] [--limit SECONDS]

Samples the instances in FOLDER's expected.tsv whose graphs have 1,000 to 25,000 arcs, and solves
each with the other settings of `solve --solver highs`: alone, and from arcpack's start. Times are
CPU seconds on one thread, and a run that is cut off counts as the limit.
"""

import random
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from common import Expected, arcpack_binary, argument_parser, expected_rows, print_table, run

ARCS = range(1_000, 25_001)
COMMON = "mip_rel_gap=0\nmip_lp_solver=ipm\nthreads=1\n"
SETTINGS = {"probing": "", "no probing": "presolve_rule_off=32768\n"}
STARTS = {"alone": False, "from a start": True}


def seconds(highs: str, row: Expected, folder: Path, start: bool, limit: int) -> float:
    command: list[str | Path] = [highs, "--options_file", folder / "settings.txt"]
    if start:
        command += ["--read_solution_file", folder / "start.sol"]
    done = run([*command, folder / "model.mps"], limit)
    found = re.search(r"Status +Optimal\s+Primal bound +(\S+)", done.output)
    if not found:
        if done.seconds < 0.9 * limit:
            sys.exit(f"{row.name}: HiGHS ended early with no optimum:\n{done.output}")
        return limit
    if row.optimum is not None and abs(float(found[1]) - float(row.optimum)) > 1e-4:
        sys.exit(f"{row.name}: HiGHS gives {found[1]}, and the optimum is {row.optimum}")
    return min(done.seconds, limit)


def trial(arcpack: Path, highs: str, row: Expected, limit: int) -> list[float]:
    """The seconds for each of STARTS under each of SETTINGS."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files: list[str | Path] = ["-o", folder / "model.mps", "--start", folder / "start.sol"]
        subprocess.run([arcpack, "vbp2lp", row.path, *files, "-q"], check=True)
        times = []
        for start in STARTS.values():
            for lines in SETTINGS.values():
                (folder / "settings.txt").write_text(COMMON + lines)
                times.append(seconds(highs, row, folder, start, limit))
        return times


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--highs", default="highs", help="HiGHS 1.12 or later")
    parser.add_argument("--sample", type=int, default=20, help="the number of instances")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=10, help="CPU seconds for each run")
    args = parser.parse_args()

    arcpack = arcpack_binary(args.arcpack)
    rows = [row for row in expected_rows(args.folder) if row.arcs in ARCS]
    sample = random.Random(args.seed).sample(rows, min(args.sample, len(rows)))
    times = {row.name: trial(arcpack, args.highs, row, args.limit) for row in sample}

    columns = list(zip(*times.values(), strict=True))
    table = [[name, *(f"{time:.2f}" for time in times[name])] for name in sorted(times)]
    table.append(["Proved", *(str(sum(time < args.limit for time in it)) for it in columns)])
    table.append(["Geometric mean", *(f"{statistics.geometric_mean(it):.2f}" for it in columns)])
    heads = [f"{start}, {setting}" for start in STARTS for setting in SETTINGS]
    print_table([f"{len(sample)} of {len(rows)} instances", *heads], table)


if __name__ == "__main__":
    main()
