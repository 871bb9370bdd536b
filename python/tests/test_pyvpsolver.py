"""`arcpack.pyvpsolver` on its own, and beside the package that it stands in for."""

import gc
import importlib
import inspect
import io
import os
import pickle
import random
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from support import HARD_CAPACITY, absent, hard_sizes

import arcpack
from arcpack import pyvpsolver as ours
from arcpack.pyvpsolver import AFG, LP, MPS, MVP, VBP, VPSolver
from arcpack.pyvpsolver.solvers import mvpsolver, mvpsolver2013, vbpsolver

GLPK = "vpsolver_glpk.sh"
QUIETLY = {"script": GLPK, "verbose": False}
# Each has one optimal solution.
PLAIN = [10, 2], [[5, 1], [7, 1], [3, 1]], [2, 1, 1]
PLAIN_SOLUTION = 2, [[(1, [(0, 0), (0, 0)]), (1, [(1, 0), (2, 0)])]]
CHOICE = [[10], [6], [20]], [3, 2, 50], [-1, 1, 1], [[[4], [3]], [[5]]], [2, 2]
CHOICE_SOLUTION = 5, [[(1, [(1, 0), (1, 0)])], [(1, [(0, 1), (0, 1)])], []]


@pytest.fixture
def peer():
    if not shutil.which(GLPK) or not shutil.which("glpsol"):
        absent("pyvpsolver or glpsol")
    importlib.import_module("pyvpsolver.solvers.mvpsolver2013")
    return importlib.import_module("pyvpsolver")


@pytest.fixture
def nothing_installed(monkeypatch):
    monkeypatch.setenv("PATH", "")


def random_instance(generator):
    def vector(low, high):
        return [generator.randint(low, high) for _ in range(dimensions)]

    dimensions, types, items = (generator.randint(1, most) for most in (3, 3, 4))
    Ws = [vector(12, 20) for _ in range(types)]
    Qs = [-1] + [generator.choice([-1, 0, 1, 2]) for _ in Ws[1:]]
    ws = [[vector(2, 12) for _ in range(generator.randint(1, 2))] for _ in range(items)]
    return Ws, [generator.randint(1, 9) for _ in Ws], Qs, ws, [generator.randint(1, 4) for _ in ws]


def check(solution, Ws, Cs, Qs, ws, b):
    objective, by_type = solution
    used = [sum(count for count, _ in patterns) for patterns in by_type]
    assert objective == np.dot(used, Cs) and type(objective) is int
    assert all(quantity < 0 or bins <= quantity for bins, quantity in zip(used, Qs, strict=True))
    packed = Counter()
    for capacity, patterns in zip(Ws, by_type, strict=True):
        for count, pieces in patterns:
            assert (sum(np.array(ws[item][option]) for item, option in pieces) <= capacity).all()
            packed.update(item for item, _ in pieces * count)
    assert packed == dict(enumerate(b))


def printed(module, *solution, **options):
    file = io.StringIO()
    module.print_solution(*solution, fout=file, **options)
    return file.getvalue()


def test_the_same_optimum_and_listing_as_the_peer(peer):
    generator = random.Random(5)
    for _ in range(15):
        Ws, _, _, ws, b = instance = random_instance(generator)
        solution = mvpsolver.solve(*instance, **QUIETLY)
        check(solution, *instance)
        assert solution[0] == peer.solvers.mvpsolver.solve(*instance, **QUIETLY)[0]
        assert printed(mvpsolver, solution) == printed(peer.solvers.mvpsolver, solution)

        w = [options[0] for options in ws]
        solution = vbpsolver.solve(Ws[0], w, b, **QUIETLY)
        check(solution, Ws[:1], [1], [-1], [[weight] for weight in w], b)
        assert solution[0] == peer.solvers.vbpsolver.solve(Ws[0], w, b, **QUIETLY)[0]
        for arguments in ([solution], solution, [(None, solution[1])]):
            listing = printed(peer.solvers.vbpsolver, *arguments, i0=0)
            assert printed(vbpsolver, *arguments, i0=0) == listing


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("vbpsolver", PLAIN),
        ("vbpsolver", ([10], [], [])),
        ("vbpsolver", ([10], [[5], [17]], [2, 0])),
        ("vbpsolver", ([10], [[5], [5]], [1, 1])),
        ("mvpsolver", CHOICE),
        ("mvpsolver2013", CHOICE),
        ("mvpsolver2016", ([[10], [7]], [1, 2], [0, -2], [[[6], [16]]], [2])),
    ],
)
def test_the_same_value_as_the_peer(peer, name, instance):
    theirs = getattr(peer.solvers, name).solve(*instance, **QUIETLY)
    assert repr(getattr(ours.solvers, name).solve(*instance, **QUIETLY)) == repr(theirs)


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"solvers.{kind}solver.{it}"
            for kind in ("vbp", "mvp")
            for it in ("solve", "print_solution")
        ),
        *("VBP", "VBP.from_file", "VBP.from_str", "MVP", "MVP.from_file", "MVP.from_str"),
        *("AFG", "AFG.from_file", "AFG.draw", "LP", "MPS"),
        *(f"VPSolver.{name}" for name in vars(VPSolver) if name.islower() and name[0] != "_"),
    ],
)
def test_the_same_parameters_as_the_peer(peer, name):
    def parameters(package):
        found = inspect.signature(attrgetter(name)(package)).parameters.values()
        return [(it.name, None if it.name == "fout" else it.default) for it in found]

    assert parameters(ours) == parameters(peer)


@pytest.mark.parametrize(("kind", "arguments"), [("VBP", PLAIN), ("MVP", CHOICE)])
def test_the_same_attributes_as_the_peer(peer, kind, arguments):
    mine, theirs = (getattr(package, kind)(*arguments) for package in (ours, peer))
    for name, value in vars(theirs).items():
        assert name.endswith("_file") or getattr(mine, name) == value
    assert (mine.weights(), mine.capacities()) == (theirs.weights(), theirs.capacities())
    assert type(mine).from_file(theirs.filename).weights() == theirs.weights()


@pytest.mark.parametrize(
    ("kind", "arguments"), [("VBP", PLAIN), ("MVP", (*CHOICE[:3], [[[4]], [[5]]], [2, 2]))]
)
def test_the_same_graph_as_the_peer(peer, kind, arguments):
    graphs = [it.AFG(getattr(it, kind)(*arguments), verbose=False) for it in (ours, peer)]
    mine, theirs = (graph.graph() for graph in graphs)
    assert (mine.S, mine.Ts, mine.LOSS) == (theirs.S, theirs.Ts, theirs.LOSS)
    assert (Counter(mine.V), Counter(mine.A)) == (Counter(theirs.V), Counter(theirs.A))
    assert len(AFG.from_file(graphs[1].filename).graph().A) == len(theirs.A)


def test_a_script_runs_on_an_edited_model(peer):
    graph = AFG(MVP(*CHOICE))
    model = LP(graph)
    column = next(at for at, arc in enumerate(graph.graph().A) if arc[:2] == ("T2", "S"))
    text = Path(model.filename).read_text()
    edited = text.replace("Subject To\n", f"Subject To\n mine: X{column:x} = 0\n")
    assert edited != text
    Path(model.filename).write_text(edited)
    assert VPSolver.script(GLPK, model, graph, verbose=False)[1][0] == 6


def test_solve_needs_nothing_installed(nothing_installed, capsys):
    assert vbpsolver.solve(*PLAIN, verbose=False) == PLAIN_SOLUTION
    assert vbpsolver.solve(*(np.array(it, float) for it in PLAIN), verbose=False) == PLAIN_SOLUTION
    assert mvpsolver2013.solve(*CHOICE, verbose=0) == CHOICE_SOLUTION
    assert capsys.readouterr().out == ""
    assert mvpsolver.solve(*CHOICE, "a.svg", "a.lp", "a.mps") == CHOICE_SOLUTION
    assert "Objective: 5\n" in capsys.readouterr().out
    assert sorted(os.listdir()) == ["a.lp", "a.mps", "a.svg"]


def test_script_takes_every_kind_of_argument(nothing_installed):
    instance = MVP(*CHOICE)
    graph = AFG(instance)
    VPSolver.vbp2afg(instance.filename, "a.afg")
    VPSolver.afg2lp("a.afg", "a.lp")
    for arguments in (
        [instance],
        [pickle.loads(pickle.dumps(instance))],
        [instance.filename],
        [graph],
        [LP(graph), graph],
        [graph, MPS(graph)],
        ["a.lp", Path("a.afg")],
    ):
        output, solution = VPSolver.script(None, *arguments, verbose=False)
        assert solution == VPSolver.parse_vbpsol(output) == CHOICE_SOLUTION
    assert VPSolver.vpsolver(instance, verbose=False)[1] == CHOICE_SOLUTION
    assert VPSolver.script(None, instance, pyout=False, verbose=False)[1] is None
    assert VPSolver.script(None, MPS(graph), verbose=False)[1] is None


def test_an_edited_model_is_never_taken_for_its_instance(nothing_installed):
    graph = AFG(VBP(*PLAIN))
    model = LP(graph)
    with open(model.filename, "a") as file:
        file.write("\\ edited\n")
    with pytest.raises(RuntimeError, match="cannot find the script"):
        VPSolver.script(GLPK, model, graph)


def write_script(name, body):
    Path(name).write_text(f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)


def test_a_script_of_ones_own_is_run():
    write_script("my script.sh", 'echo "$1|$3|$4|$5"; echo "PYSOL=(7,[[],])"')
    output, solution = VPSolver.script("./my script.sh", VBP(*PLAIN), None, "-a; b", verbose=False)
    assert (output.splitlines()[0], solution) == ("--vbp|--options|-a; b|--pyout", (7, [[]]))
    write_script("fails.sh", "echo no licence; exit 1")
    with pytest.raises(RuntimeError, match="no licence"):
        vbpsolver.solve(*PLAIN, script="./fails.sh")


@pytest.mark.parametrize("options", ["TimeLimit=0.1", "--cuts --tmlim 0.1", "-sec 0.1"])
def test_an_unproved_solution_warns(nothing_installed, options):
    with pytest.warns(arcpack.ArcpackWarning, match="not proved optimal after 0.1 s"):
        vbpsolver.solve(HARD_CAPACITY, hard_sizes(), [1] * 400, script_options=options)


def test_an_installed_script_is_run(monkeypatch):
    monkeypatch.setenv("PATH", os.getcwd())
    write_script(GLPK, 'echo "PYSOL=(7,[[],])"')
    assert vbpsolver.solve(*PLAIN, **QUIETLY) == (7, [[]])


@pytest.mark.parametrize(
    ("script", "missing"), [("vpsolver_gurobi.sh", "gurobi_cl"), ("vpsolver_ampl.sh", "the script")]
)
def test_no_solver_stands_in_for_the_one_that_is_named(nothing_installed, script, missing):
    with pytest.raises(RuntimeError, match=f"(?s)cannot find.*{missing}.*leave out `script`"):
        vbpsolver.solve(*PLAIN, script=script)


@pytest.mark.parametrize(
    ("script", "program", "options", "in_log"),
    [(GLPK, "glpsol", "--pcost", "--pcost"), ("vpsolver_coinor.sh", "cbc", "-sec 77", "-sec 77")],
)
def test_the_named_solver_runs_without_its_script(monkeypatch, script, program, options, in_log):
    Path(program).symlink_to(shutil.which(program) or absent(program))
    monkeypatch.setenv("PATH", os.getcwd())
    output, solution = VPSolver.script(script, MVP(*CHOICE), options=options, verbose=False)
    assert solution == VPSolver.parse_vbpsol(output) == CHOICE_SOLUTION
    assert in_log in output and "start" not in output


def test_a_file_of_another_format_is_left_alone():
    Path("job.xlsx").write_text("mine")
    with pytest.raises(RuntimeError, match="another format"):
        vbpsolver.solve(*PLAIN, lp_file="job.xlsx")
    assert Path("job.xlsx").read_text() == "mine"


def test_binary_patterns_and_a_solution_file():
    graph = AFG(VBP([10], [[5]], [2], binary=True))
    assert VPSolver.script(None, graph, verbose=False)[1] == (2, [[(2, [(0, 0)])]])
    Path("a.sol").write_text("".join(f"X{at:x} 2\n" for at in range(len(graph.graph().A))))
    assert VPSolver.vbpsol(graph, "a.sol", verbose=False) == (2, [[(2, [(0, 0)])]])


def test_failures_are_runtime_errors():
    with pytest.raises(RuntimeError, match="fits no bin"):
        vbpsolver.solve([10], [[17]], [1])
    with pytest.raises(RuntimeError, match="infeasible") as caught:
        mvpsolver.solve([[10]], [1], [1], [[[6]]], [2])
    assert isinstance(caught.value.__cause__, arcpack.NoPackingError)


def test_threads_do_not_share_files():
    def objective(demand):
        graph = AFG(VBP([10], [[5]], [demand]))
        return VPSolver.script(None, graph.filename, verbose=False)[1][0]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(objective, range(2, 42, 2))) == list(range(1, 21))


def test_temporary_files_go_with_their_owners():
    model = MPS(AFG(VBP(*PLAIN)))
    paths = [model.filename, model.afg_graph.filename, VPSolver.new_tmp_file(".lp")]
    assert all(map(os.path.exists, paths))
    del model
    VPSolver.clear()
    gc.collect()
    assert not any(map(os.path.exists, paths))
