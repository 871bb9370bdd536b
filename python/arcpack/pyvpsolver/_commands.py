"""`VPSolver`: the scripts and the commands, as functions."""

import os
import subprocess
from contextlib import nullcontext
from pathlib import Path

from .._errors import warn
from ._files import as_runtime_error, temporary_file
from ._instances import MVP, VBP
from ._models import AFG, LP, MPS
from ._scripts import Argument, graph_in, instance_in, run_for_values, run_script
from ._solutions import Solution, output_of, parse, solution_of

File = str | os.PathLike[str]


class _Files:
    """Owns the temporary files that callers have asked for."""


class VPSolver:
    """VPSolver's scripts and commands. Where `verbose` is None, `VERBOSE` decides."""

    VERBOSE = True
    _files = _Files()

    @staticmethod
    def set_verbose(verbose: bool) -> None:
        """Sets whether calls print their output."""
        VPSolver.VERBOSE = verbose

    @staticmethod
    def log(msg: object, verbose: bool | None = None) -> None:
        """Prints a message, if verbose."""
        if VPSolver.VERBOSE if verbose is None else verbose:
            print(msg)

    @staticmethod
    def new_tmp_file(ext: str = "tmp") -> str:
        """The name of a new file, which `clear` or the program's exit removes."""
        return temporary_file(VPSolver._files, ext)

    @staticmethod
    def clear() -> None:
        """Removes the files from `new_tmp_file`."""
        VPSolver._files = _Files()

    @staticmethod
    def run(
        cmd: str,
        tee: File | None = None,
        grep: str | None = None,
        grepv: str | None = None,
        verbose: bool | None = None,
    ) -> None:
        """Runs a shell command, which must succeed.

        Its lines that hold `grep` and not `grepv` are printed as they come, and written to `tee`.
        """
        with (
            nullcontext() if tee is None else open(tee, "w") as copy,
            subprocess.Popen(
                cmd,
                shell=True,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
            ) as process,
        ):
            for line in process.stdout or ():
                if (grep is None or grep in line) and (grepv is None or grepv not in line):
                    VPSolver.log(line.removesuffix("\n"), verbose)
                    if copy is not None:
                        print(line, end="", file=copy, flush=True)
        if process.returncode:
            raise RuntimeError(f"failed to run '{cmd}'")

    @staticmethod
    def script(
        script_name: str | None,
        arg1: Argument | None = None,
        arg2: Argument | None = None,
        options: str | None = None,
        pyout: bool = True,
        verbose: bool | None = None,
    ) -> tuple[str, Solution | None]:
        """Solves an instance, a graph, or a model with its graph; returns output and solution.

        A script that is installed is run. For one of VPSolver's own that is not, such as
        "vpsolver_glpk.sh", arcpack runs that solver's command itself, with `options`. If the solver
        is missing too, the call raises `RuntimeError`: no other solver ever takes its place.

        With None for `script_name` the built-in solver does the job. It has 60 s, or the time limit
        in `options`, and a solution that it has not proved optimal comes with a warning.
        """
        arguments = [argument for argument in (arg1, arg2) if argument is not None]
        output, solution = run_script(script_name, arguments, options, pyout)
        VPSolver.log(output.removesuffix("\n"), verbose)
        return output, solution

    @staticmethod
    def script_wsol(
        script_name: str,
        model: LP | MPS | File,
        options: str | None = None,
        verbose: bool | None = None,
    ) -> tuple[str, dict[str, float] | None]:
        """Solves any .lp or .mps model with a script, which must be installed.

        Returns its output, and by name the values other than 0, or None if it wrote no solution.
        """
        output, values = run_for_values(script_name, model, options)
        VPSolver.log(output.removesuffix("\n"), verbose)
        return output, values

    @staticmethod
    def vpsolver(
        instance_file: VBP | MVP | File,
        print_inst: bool = False,
        pyout: bool = True,
        verbose: bool | None = None,
    ) -> tuple[str, Solution | None]:
        """Solves an instance with the built-in solver. In pyvpsolver this needs Gurobi."""
        return VPSolver.script(None, instance_in(instance_file), pyout=pyout, verbose=verbose)

    @staticmethod
    def parse_vbpsol(vpsol_output: str) -> Solution | None:
        """The solution in a script's output, if it has one."""
        return parse(vpsol_output)

    @staticmethod
    def vbpsol(
        afg_file: AFG | File,
        sol_file: File,
        print_inst: bool = False,
        pyout: bool = True,
        verbose: bool | None = None,
    ) -> Solution | None:
        """Decodes any solver's solution file."""
        with as_runtime_error():
            solution = solution_of(graph_in(afg_file)._model.decode(Path(sol_file)))
        VPSolver.log(output_of(solution, pyout).removesuffix("\n"), verbose)
        return solution if pyout else None

    @staticmethod
    def vbp2afg(
        instance_file: VBP | MVP | File, afg_file: File, opts: str = "", verbose: bool | None = None
    ) -> str:
        """Writes the graph of an instance."""
        return _save(AFG(instance_in(instance_file)), afg_file, "afg", opts)

    @staticmethod
    def afg2lp(
        afg_file: AFG | File, lp_file: File, opts: str = "", verbose: bool | None = None
    ) -> str:
        """Writes the model of a graph in the LP format."""
        return _save(graph_in(afg_file), lp_file, "lp", opts)

    @staticmethod
    def afg2mps(
        afg_file: AFG | File, mps_file: File, opts: str = "", verbose: bool | None = None
    ) -> str:
        """Writes the model of a graph in the fixed MPS format."""
        return _save(graph_in(afg_file), mps_file, "mps", opts)

    @staticmethod
    def afg2svg(afg_file: AFG | File, svg_file: File, verbose: bool | None = None) -> str:
        """Draws a graph of up to 500 arcs."""
        graph_in(afg_file).draw(svg_file)
        return ""


def _save(graph: AFG, path: File, format: str, opts: str) -> str:
    if opts.strip() not in ("", "-3"):
        raise RuntimeError(f"opts cannot be {opts!r}; give `binary` and `vtype` to VBP or MVP")
    with as_runtime_error():
        graph._save(path, format)
    return graph.output


def solve(
    instance: VBP | MVP,
    svg_file: File,
    lp_file: File,
    mps_file: File,
    script: str | None,
    script_options: str | None,
    stats: bool | None,
    verbose: bool | None,
) -> Solution:
    """What the two modules of `solvers` share."""
    graph = AFG(instance)
    if lp_file:
        VPSolver.afg2lp(graph, lp_file)
    if mps_file:
        VPSolver.afg2mps(graph, mps_file)
    if svg_file:
        try:
            graph.draw(svg_file)
        except RuntimeError as error:
            warn(f"{svg_file} is not drawn: {error}")
    if stats:
        made = graph.graph()
        print(f"Graph: {len(made.V)} vertices and {len(made.A)} arcs")
    output, solution = VPSolver.script(script, instance, options=script_options, verbose=verbose)
    if solution is None:
        raise RuntimeError(f"{script} gave no solution:\n{output[-2000:]}")
    return solution
