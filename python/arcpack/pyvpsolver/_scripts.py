"""VPSolver's solver scripts. The solver that a call names is the one that runs."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import TypeAlias

from .._errors import warn
from .._plan import Plan
from ._files import LazyFile, as_runtime_error
from ._instances import MVP, VBP
from ._models import AFG, LP, MPS, ModelFile
from ._solutions import Solution, output_of, parse, solution_of

Argument: TypeAlias = VBP | MVP | AFG | LP | MPS | str | os.PathLike[str]
# By the ending of its file, each argument of a script.
_Files: TypeAlias = dict[str, LazyFile | str]

# The built-in solver's time, unless the options give another.
SECONDS = 60.0
# VPSolver's scripts have no time limit, and arcpack passes on none that is this long.
_NO_LIMIT = "1e9"

# The solver of each of VPSolver's scripts, as `arcpack solve --solver` names it.
_SOLVERS = {
    "vpsolver_coinor.sh": "cbc",
    "vpsolver_cplex.sh": "cplex",
    "vpsolver_glpk.sh": "glpk",
    "vpsolver_gurobi.sh": "gurobi",
    "vpsolver_lpsolve.sh": "lp_solve",
    "vpsolver_scip.sh": "scip",
}
# As GLPK, CBC, lp_solve, Gurobi, CPLEX and SCIP spell it.
_TIME_LIMIT = re.compile(
    r"(?<!\w)(?:tmlim|sec|seconds|timeout|time_?limit|limits[ /]time)[\s=]+(\d+\.?\d*(?:e\+?\d+)?)",
    re.IGNORECASE,
)
_MODELS: dict[str, type[ModelFile]] = {"lp": LP, "mps": MPS}


def run_script(
    script: str | None, arguments: list[Argument], options: str | None, pyout: bool
) -> tuple[str, Solution | None]:
    """The output of a script, and the solution in it."""
    files = dict(map(_by_ending, arguments))
    if not files:
        raise TypeError("expected an instance, a graph or a model to solve")
    if script is not None and (command := _command(script, files, options)):
        output = _output_of(command + (["--pyout"] if pyout else []))
        return output, parse(output)

    solver = None if script is None else _SOLVERS.get(Path(script).name)
    if script is not None and solver is None:
        raise RuntimeError(
            f"cannot find the script {script!r}\n"
            "  help: install it, or leave out `script` for the built-in solver"
        )
    graph = _graph_of(files)
    if graph is None:
        raise RuntimeError(
            f"cannot find the script {script!r}, which is needed for a model that has been edited "
            "or comes without its graph\n"
            "  help: run a solver on the model, and give its solution file to VPSolver.vbpsol"
        )
    with as_runtime_error():
        log, plan = _solve_with(solver, graph, options) if solver else ("", _solve(graph, options))
    solution = solution_of(plan)
    # VPSolver reads a model's solution back only with its graph.
    is_decoded = pyout and not files.keys() <= _MODELS.keys()
    return log + output_of(solution, is_decoded), solution if is_decoded else None


def run_for_values(
    script: str, model: Argument, options: str | None
) -> tuple[str, dict[str, float] | None]:
    """The output of a script, and the values other than 0 in the solution that it writes."""
    ending, file = _by_ending(model)
    if ending not in _MODELS:
        raise ValueError(f"expected a model, not an .{ending} file")
    command = _command(script, {ending: file}, options)
    if command is None:
        raise RuntimeError(
            f"cannot find the script {script!r}\n"
            "  help: install it, or build your model with a block, from arcpack.Instance.block"
        )
    with tempfile.TemporaryDirectory(prefix="arcpack-") as folder:
        solution = Path(folder, "solution.sol")
        output = _output_of([*command, "--wsol", str(solution)])
        if not solution.exists():
            return output, None
        words = solution.read_text().split()
    try:
        values = dict(zip(words[::2], map(float, words[1::2]), strict=True))
    except ValueError:
        raise RuntimeError(f"{script} did not write pairs of name and value") from None
    return output, {name: int(it) if it.is_integer() else it for name, it in values.items() if it}


def _command(script: str, files: _Files, options: str | None) -> list[str] | None:
    """The call of a script, if it is installed."""
    command = [script] if shutil.which(script) else shlex.split(script)
    if not command or not shutil.which(command[0]):
        return None
    command += [word for ending, file in files.items() for word in (f"--{ending}", _name(file))]
    return command + (["--options", options] if options else [])


def _solve(graph: AFG, options: str | None) -> Plan:
    """The built-in solver's plan."""
    limit = _TIME_LIMIT.search(options or "")
    seconds = float(limit[1]) if limit else SECONDS
    plan = graph.instance._instance.solve(time_limit=seconds or None)
    if plan.status != "optimal":
        warn(
            f"the solution is not proved optimal after {seconds:g} s: it costs {plan.objective}, "
            f"and none costs less than {plan.bound}; script_options='TimeLimit=600' allows longer"
        )
    return plan


def _solve_with(solver: str, graph: AFG, options: str | None) -> tuple[str, Plan]:
    """The log and the plan of a MIP solver. It gets no start, so the time is its own."""
    # CPLEX and SCIP take commands, which have spaces in them.
    commands = [line.strip() for line in re.split("[;\n]", options or "") if line.strip()]
    if solver == "scip":
        arguments = [word for command in commands for word in ("-c", command)]
    else:
        arguments = commands if solver == "cplex" else shlex.split(options or "")
    with tempfile.TemporaryDirectory(prefix="arcpack-") as folder:
        command = [sys.executable, "-m", "arcpack", "solve", graph.filename, "--solver", solver]
        command += ["--no-start", "--time-limit", _NO_LIMIT, "--keep", folder, "--quiet"]
        try:
            _output_of([*command, "--output", os.devnull, "--", *arguments])
        except RuntimeError as error:
            raise RuntimeError(
                f"{error}  help: in Python, leave out `script` for the built-in solver"
            ) from None
        log = Path(folder, "solver.log").read_text(errors="replace")
        return log, graph._model.decode(Path(folder, "solution.sol"))


def _output_of(command: list[str]) -> str:
    """What a command prints. It must succeed."""
    run = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if run.returncode:
        raise RuntimeError(f"failed to run {shlex.join(command)}:\n{run.stdout[-2000:]}")
    return run.stdout


def _by_ending(argument: Argument) -> tuple[str, LazyFile | str]:
    if isinstance(argument, LazyFile):
        return argument._ending, argument
    ending = Path(argument).suffix.removeprefix(".")
    if ending not in ("vbp", "mvp", "afg", *_MODELS):
        raise ValueError(f"{argument} is no .vbp, .mvp, .afg, .lp or .mps file")
    return ending, os.fspath(argument)


def instance_in(argument: Argument) -> VBP | MVP:
    """An instance, or the one in a file."""
    if isinstance(argument, VBP | MVP):
        return argument
    ending, file = _by_ending(argument)
    if ending not in ("vbp", "mvp"):
        raise ValueError(f"expected an instance, not an .{ending} file")
    return (VBP if ending == "vbp" else MVP).from_file(_name(file))


def graph_in(argument: LazyFile | str | os.PathLike[str]) -> AFG:
    """A graph, or the one in a file."""
    return argument if isinstance(argument, AFG) else AFG.from_file(_name(argument))


def _graph_of(files: _Files) -> AFG | None:
    """The graph that the files stand for. A model that was edited stands for none."""
    graph = graph_in(files["afg"]) if "afg" in files else None
    for ending, kind in _MODELS.items():
        model = files.get(ending)
        if model is None:
            continue
        if isinstance(model, ModelFile):
            graph = graph or model.afg_graph
            if model._path is None and model.afg_graph is graph:
                continue
        if graph is None or not kind(graph)._is_copied_in(_name(model)):
            return None
    if graph is not None:
        return graph
    given = files.get("vbp") or files["mvp"]
    return AFG(given if isinstance(given, VBP | MVP) else instance_in(_name(given)))


def _name(file: LazyFile | str | os.PathLike[str]) -> str:
    return file.filename if isinstance(file, LazyFile) else os.fspath(file)
