"""Solves models to optimality with one solver's Python package.

Usage: run_solver.py PACKAGE MODEL SOLUTION [MODEL SOLUTION]...

Each SOLUTION is the solver's own file, or empty where it writes none. For a model that the
licence does not allow, a line `refused POSITION REASON` is printed instead.
"""

import re
import sys
from pathlib import Path

REFUSAL = re.compile(r"licen[cs]e|community edition|too many rows and columns", re.IGNORECASE)


def highspy(model, solution):
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.readModel(model) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {model}")
    highs.run()
    highs.writeSolution(solution, 0)


def pyscipopt(model, solution):
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(model)
    scip.optimize()
    scip.writeBestSol(solution)


def gurobipy(model, solution):
    import gurobipy

    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0}
    with gurobipy.Env(params=settings) as env, gurobipy.read(model, env) as gurobi:
        gurobi.optimize()
        # Only the JSON format can be written without a solution.
        written = Path(solution).with_suffix(".sol" if gurobi.SolCount else ".json")
        gurobi.write(str(written))
        written.replace(solution)


def cplex(model, solution):
    import cplex

    with cplex.Cplex() as problem:
        problem.set_log_stream(None)
        problem.set_results_stream(None)
        problem.parameters.threads.set(1)
        problem.parameters.mip.tolerances.mipgap.set(0)
        problem.read(model)
        problem.solve()
        if problem.solution.is_primal_feasible():
            problem.solution.write(solution)


def xpress(model, solution):
    import xpress

    problem = xpress.problem()
    problem.setControl({"outputlog": 0, "threads": 1, "miprelstop": 0})
    problem.readProb(model)
    _, status = problem.optimize()
    if status in (xpress.SolStatus.OPTIMAL, xpress.SolStatus.FEASIBLE):
        written = Path(solution).with_suffix(".slx")
        problem.writeSlxSol(str(written))
        written.replace(solution)


def main(package, *paths):
    solve = {f.__name__: f for f in (highspy, pyscipopt, gurobipy, cplex, xpress)}[package]
    for position, (model, solution) in enumerate(zip(paths[::2], paths[1::2], strict=True)):
        Path(solution).write_bytes(b"")
        try:
            solve(model, solution)
        except Exception as error:
            if not REFUSAL.search(str(error)):
                raise RuntimeError(f"{package} failed on {model}") from error
            print("\nrefused", position, " ".join(str(error).split()), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
