"""Times HiGHS and CBC on a model: one thread, a gap of zero, and a limit on CPU time."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from common import Run, run

HIGHS = """
import sys, time, highspy
model, seed = sys.argv[1:]
solver = highspy.Highs()
options = dict(output_flag=False, threads=1, mip_rel_gap=0.0, random_seed=int(seed))
for name, value in options.items():
    solver.setOptionValue(name, value)
started = time.process_time()
solver.readModel(model)
solver.run()
print(solver.modelStatusToString(solver.getModelStatus()), solver.getObjectiveValue())
print(time.process_time() - started)
"""


@dataclass(frozen=True)
class Outcome:
    """The seconds taken, at most the limit, and the optimum if it was proved within them."""

    seconds: float
    optimum: float | None


def cut_off(done: Run, limit: int) -> Outcome:
    if done.seconds < 0.9 * limit:
        raise RuntimeError(f"the solver ended early with no optimum:\n{done.output}")
    return Outcome(limit, None)


def highs(model: Path, limit: int, seed: int = 1) -> Outcome:
    """Python's own start is not counted."""
    done = run([sys.executable, "-c", HIGHS, model, str(seed)], limit + 1)
    found = re.search(r"^Optimal (\S+)\n(\S+)", done.output)
    if found and float(found[2]) <= limit:
        return Outcome(float(found[2]), float(found[1]))
    return cut_off(done, limit)


def cbc(model: Path, limit: int, seed: int = 1) -> Outcome:
    done = run(["cbc", model, "randomSeed", str(seed), "randomCbcSeed", str(seed), "solve"], limit)
    found = re.search(r"Optimal solution found\s+Objective value:\s+(\S+)", done.output)
    return Outcome(min(done.seconds, limit), float(found[1])) if found else cut_off(done, limit)


SOLVERS = {"HiGHS": highs, "CBC": cbc}
