"""Stands in for a solver's command, on the real library in its Python package.

Usage: stand_in.py COMMAND [ARGUMENT]...

For `scip` this is SCIP's own shell. For the others it reads the documented command line and makes
the matching calls, so parameter names, values and files meet the real solver, and the syntax
around them does not.
"""

import argparse
import ctypes
import functools
import sys


def scip(*arguments):
    import pyscipopt

    words = [word.encode() for word in ("scip", *arguments)]
    library = ctypes.CDLL(pyscipopt.scip.__file__)
    assert library.SCIPrunShell(len(words), (ctypes.c_char_p * len(words))(*words), None) == 1


def highs(*arguments):
    import highspy

    parser = argparse.ArgumentParser()
    for flag in ("options_file", "model_file", "read_solution_file", "solution_file"):
        parser.add_argument(f"--{flag}")
    files = parser.parse_args(arguments)
    solver, fine = highspy.Highs(), highspy.HighsStatus.kOk
    assert not files.options_file or solver.readOptions(files.options_file) == fine
    assert solver.readModel(files.model_file) == fine
    assert not files.read_solution_file or solver.readSolution(files.read_solution_file, 0) == fine
    solver.run()
    solver.writeSolution(files.solution_file, 0)


def gurobi_cl(*arguments):
    import gurobipy

    model = gurobipy.read(arguments[-1])
    for name, value in (argument.split("=") for argument in arguments[:-1]):
        if name == "InputFile":
            model.read(value)
        else:
            kind = model.getParamInfo(name)[1]
            model.setParam(name, kind(value))
    model.optimize()


def cplex(flag, *commands):
    import cplex

    assert flag == "-c"
    problem = cplex.Cplex()
    for command in commands:
        match command.split():
            case ["read", name] if name.endswith(".mst"):
                problem.MIP_starts.read(name)
            case ["read", name]:
                problem.read(name)
            case ["set", *path, value]:
                parameter = functools.reduce(getattr, path, problem.parameters)
                parameter.set(type(parameter.default())(value))
            case ["optimize"]:
                problem.solve()
            case ["write", name]:
                if problem.solution.is_primal_feasible():
                    problem.solution.write(name)
            case _:
                raise ValueError(command)


def optimizer(_problem_name):
    import xpress

    problem = xpress.problem()
    for command in sys.stdin:
        match command.replace("=", " = ").split():
            case ["readprob", name]:
                problem.readProb(name)
            case [control, "=", value]:
                kind = type(problem.getControl(control.lower()))
                problem.setControl(control.lower(), kind(value))
            case ["readslxsol", name]:
                problem.readSlxSol(name)
            case ["mipoptimize", *flags]:
                problem.mipOptimize("".join(flags).replace("-", ""))
            case ["writeslxsol", name]:
                if problem.attributes.mipsols:
                    problem.writeSlxSol(name)
            case ["quit"]:
                return
            case _:
                raise ValueError(command)


if __name__ == "__main__":
    commands = {f.__name__: f for f in (scip, highs, gurobi_cl, cplex, optimizer)}
    commands[sys.argv[1]](*sys.argv[2:])
