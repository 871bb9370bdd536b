#!/usr/bin/env python3
"""Measures the arcs that `--prune` keeps, and what it costs to find them.

    scripts/bench_prune.py INSTANCE... [--max-memory SIZE] [--limit SECONDS]

All times are CPU time on one thread. studies/prune.toml times HiGHS on pruned models.
"""

import json
import signal
import sys
from pathlib import Path

from common import Run, arcpack_binary, argument_parser, print_table, run

# How arcpack ends at its limit on memory, and at the system's on CPU time.
LIMITS = 4, -signal.SIGKILL


def checked(done: Run) -> Run:
    if done.status not in (0, *LIMITS):
        sys.exit(f"arcpack ended with status {done.status}")
    return done


def cost(done: Run) -> list[str]:
    """The arcs, time and memory of a build."""
    if done.status:
        return ["over the limit", "-", "-"]
    arcs = json.loads(done.output)["model"]["columns"]
    return [f"{arcs:,}", f"{done.seconds:.1f} s", f"{done.megabytes:.0f} MB"]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("instances", nargs="+", type=Path, metavar="INSTANCE")
    parser.add_argument("--max-memory", default="3GB", metavar="SIZE")
    parser.add_argument("--limit", type=int, default=30, help="the most seconds for a build")
    arguments = parser.parse_args()
    arcpack = arcpack_binary(arguments.arcpack)

    def row(instance: Path) -> list[str]:
        options: list[str | Path] = [instance, "--threads=1", "-q"]
        options += ["--max-memory", arguments.max_memory]
        inspect: list[str | Path] = [arcpack, "inspect", *options, "--format=json"]
        plain = checked(run(inspect, arguments.limit))
        pruned = checked(run([*inspect, "--prune"], arguments.limit))
        is_solved = "pruning to the optimum" in pruned.output
        return [instance.stem, *cost(plain), *cost(pruned), "yes" if is_solved else "no"]

    heads = ["Instance", "Arcs", "Time", "Peak", "Pruned arcs", "Time", "Peak", "Proved optimal"]
    print_table(heads, map(row, arguments.instances))


if __name__ == "__main__":
    main()
