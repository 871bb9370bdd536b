#!/usr/bin/env python3
"""Measures what `arcpack study` adds to each run, and how long `arcpack results` takes.

The study has 50 generated instances of 20 items, two models, two solvers and as many seeds as give
the number of runs. Each solver is a shell that copies a start to the solution file. So a run has a
model to write and a valid solution to check, and takes almost no time of its own.

The overhead is the time of the whole command, with its batch and the solver, over the number of
runs. Runs go one at a time.
"""

import resource
import subprocess
import tempfile
import time
from pathlib import Path

from common import arcpack_binary, argument_parser, print_table

STUDY = """\
output = "archive"

[[families]]
kind = "uniform"
items = 20
seeds = 50

[[models]]
name = "paper"

[[models]]
name = "reduced"
reduce = true
"""
SOLVER = """
[[solvers]]
name = "{name}"
solver = "sh -c 'echo status: optimal; exec cp $0 $1' {{start}} {{solution}} {{model}}"
start = true
seeds = {seeds}
"""
RUNS_PER_SEED = 200


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """Wall seconds, and the CPU seconds of all its processes."""

    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    began, used = time.perf_counter(), cpu()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began, cpu() - used


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    arguments = parser.parse_args()
    arcpack = str(arcpack_binary(arguments.arcpack))
    seeds = max(arguments.runs // RUNS_PER_SEED, 1)
    runs = seeds * RUNS_PER_SEED

    steps = {
        "`study`": ["study", "study.toml", "--jobs=1"],
        "`study` again": ["study", "study.toml"],
        **{
            f"`results`, .{ending}": ["results", "study.toml", "-o", f"results.{ending}"]
            for ending in ("csv", "json", "tex", "html")
        },
        "`verify`": ["verify", "archive"],
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        solvers = (SOLVER.format(name=name, seeds=seeds) for name in ("one", "other"))
        (folder / "study.toml").write_text(STUDY + "".join(solvers))

        def row(step: str) -> list[str]:
            wall, cpu = measure([arcpack, *steps[step], "--quiet"], folder)
            return [step, f"{wall:.2f} s", f"{cpu:.2f} s", f"{wall / runs * 1000:.2f} ms"]

        print_table([f"{runs:,} runs", "Wall", "CPU", "Wall, per run"], map(row, steps))


if __name__ == "__main__":
    main()
