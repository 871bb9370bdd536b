#!/usr/bin/env python3
"""Measures the arcs that `--prune` keeps, and what HiGHS does with them.

    scripts/bench_prune.py INSTANCE... [--highs SECONDS] [--max-memory SIZE] [--limit SECONDS]

With --highs, which needs highspy in this Python, HiGHS gets the plain and the pruned model of each
instance for which the built-in solver leaves a gap, both with that solver's packing as a start.
All times are CPU time on one thread.
"""

import json
import signal
import sys
import tempfile
from pathlib import Path

from common import Run, arcpack_binary, argument_parser, print_table, run

# It prints each state of the search at once, since the limit on CPU time kills it.
HIGHS = """
import sys, time, highspy
solver = highspy.Highs()
for name, value in dict(log_to_console=False, threads=1, mip_rel_gap=0.0).items():
    solver.setOptionValue(name, value)
def show(event):
    print(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound, flush=True)
solver.cbMipLogging.subscribe(show)
solver.readModel(sys.argv[1])
assert solver.readSolution(sys.argv[2], 0) == highspy.HighsStatus.kOk
solver.run()
assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
print("optimal", solver.getObjectiveValue())
"""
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


def highs(build: list[str | Path], seconds: int) -> str:
    """What HiGHS reaches on the model that `build` writes."""
    with tempfile.TemporaryDirectory() as scratch:
        model, start = Path(scratch, "model.mps"), Path(scratch, "start.sol")
        if checked(run([*build, "-o", model, "--start", start, "--start-format=highs"])).status:
            return "no model"
        done = run([sys.executable, "-c", HIGHS, model, start], seconds)
    last = done.output.split()[-2:]
    if last[:1] == ["optimal"]:
        return f"proves {float(last[1]):g} in {done.seconds:.1f} s"
    if done.seconds < 0.9 * seconds:
        sys.exit(f"HiGHS ended early with no optimum:\n{done.output}")
    return "{:g}, bound {:g}".format(*map(float, last)) if last else "no search yet"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("instances", nargs="+", type=Path, metavar="INSTANCE")
    parser.add_argument("--highs", type=int, metavar="SECONDS", help="default: no solver is run")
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
        cells = [instance.stem, *cost(plain), *cost(pruned), "yes" if is_solved else "no"]
        if arguments.highs:
            for option in [], ["--prune"]:
                build: list[str | Path] = [arcpack, "vbp2lp", *options, *option]
                cells.append("-" if is_solved else highs(build, arguments.highs))
        return cells

    heads = ["Instance", "Arcs", "Time", "Peak", "Pruned arcs", "Time", "Peak", "Proved optimal"]
    heads += ["HiGHS", "HiGHS, pruned"] if arguments.highs else []
    print_table(heads, map(row, arguments.instances))


if __name__ == "__main__":
    main()
