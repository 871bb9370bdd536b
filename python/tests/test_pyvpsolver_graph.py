"""`AFGraph`, and the calls for a model of one's own, beside the package that they stand in for."""

import importlib
import inspect
import random
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import absent

from arcpack import pyvpsolver as ours
from arcpack.pyvpsolver import AFG, LP, MVP, VBP, AFGraph, VPSolver

GLPK = "vpsolver_glpk.sh"


@pytest.fixture
def peer():
    if not shutil.which(GLPK) or not shutil.which("glpsol"):
        absent("pyvpsolver or glpsol")
    return importlib.import_module("pyvpsolver")


def random_instance(generator):
    def vectors(low, high, most):
        count = generator.randint(1, most)
        return [[generator.randint(low, high) for _ in range(dimensions)] for _ in range(count)]

    dimensions = generator.randint(1, 2)
    Ws, ws = vectors(12, 20, 3), [vectors(3, 12, 2) for _ in range(generator.randint(1, 4))]
    return MVP(Ws, [1] * len(Ws), [-1] * len(Ws), ws, [generator.randint(1, 3) for _ in ws])


def test_the_same_parameters_as_the_peer(peer):
    for name, method in inspect.getmembers(peer.AFGraph, inspect.isfunction):
        theirs, own = (inspect.signature(it).parameters for it in (method, getattr(AFGraph, name)))
        assert list(own) == list(theirs)


@pytest.mark.parametrize("seed", range(25))
def test_the_same_answers_as_the_peer(peer, seed):
    instance = random_instance(random.Random(seed))
    made, lengths = AFG(instance).graph(), (instance.weights(), instance.capacities())

    def answers(graph):
        yield graph.get_vertices_sorted(reverse=True), graph.get_arcs_sorted()
        yield graph.get_flow_cons(), graph.get_assocs(), graph.get_assocs({made.A[0]: "mine"})
        yield graph.lpaths_source(*lengths), graph.lpaths_targets(*lengths)
        graph.relabel(lambda it: it // 2 if isinstance(it, int) else it.lower(), str)
        yield graph.get_vertices_sorted(), graph.get_arcs_sorted(), graph.S, graph.Ts, graph.LOSS

    graphs = (it.AFGraph(made.V, made.A, made.S, made.Ts, made.LOSS) for it in (ours, peer))
    for own, theirs in zip(*map(answers, graphs), strict=True):
        assert own == theirs


@pytest.mark.parametrize("direction", ["->", "<-"])
def test_a_model_of_ones_own_from_the_graph(peer, direction):
    made, results = AFG(VBP([10], [[5], [7], [3]], [4, 2, 2])).graph(), []
    for package in (ours, peer):
        graph = package.AFGraph(made.V, made.A, made.S, made.Ts, made.LOSS)
        (variables, rows), by_label = graph.get_flow_cons(), graph.get_assocs()
        lines = ["Minimize", graph.vname("T", "S", graph.LOSS), "Subject To"]
        lines += [" ".join(f"{c:+} {name}" for name, c in terms) + " = 0" for terms, _, _ in rows]
        lines += [f"{' + '.join(by_label[item])} = {b}" for item, b in enumerate([4, 2, 2])]
        Path("own.lp").write_text("\n".join([*lines, "General", *variables, "End\n"]))
        _, values = package.VPSolver.script_wsol(GLPK, "own.lp", verbose=False)
        graph.set_flow(values)
        graph.set_labels({arc: [arc[2]] for arc in graph.A if arc[2] != graph.LOSS})
        results.append((values, sorted(graph.extract_solution("S", direction, "T"))))
        assert graph.extract_solution("S", direction, "T") == []
    assert results[0] == results[1]
    assert results[0][1] == [(2, [0, 0]), (2, [1, 2])]


def test_a_limit_on_the_flow_and_a_dead_end():
    flows = {("S", 1, "a"): 3, (1, 2, "b"): 2, (2, "S", ""): 2, (1, "T", ""): 1, ("S", "T", "c"): 4}
    graph = AFGraph(["S", 1, 2, "T"], flows, "S", ["T"], "")
    graph.set_flow({graph.vname(*arc): flow for arc, flow in flows.items()})
    graph.set_labels({arc: list(arc[2]) for arc in flows})
    assert graph.extract_solution("S", "->", "T", flow_limit=2) == [(1, ["a"]), (1, ["c"])]
    assert graph.extract_solution("S", "<-", "T") == [(3, ["c"])]


def test_the_drawing_has_every_node_and_arc():
    instance = VBP([10], [[5], [3]], [2, 2])
    graph, lengths = AFG(instance).graph(), (instance.weights(), instance.capacities())
    graph.draw("a.svg", weights=lengths[0], capacities=lengths[1], lpaths=True)
    graph.relabel(lambda node: f"<{node}>")
    graph.draw("b.svg", show_labels=True, ignore=[("<T>", "<S>")])
    for file, arcs, text in [("a.svg", len(graph.A), "10"), ("b.svg", len(graph.A) - 1, "<S>")]:
        picture = ElementTree.parse(file).getroot()
        assert len(picture.findall("{*}circle")) == len(graph.V)
        assert len(picture.findall("{*}path")) == arcs
        assert text in [it.text for it in picture.findall("{*}text")]


def test_run(capsys):
    VPSolver.run("echo a; echo b >&2; echo cb", tee="log", grep="b", grepv="c", verbose=True)
    assert capsys.readouterr().out == Path("log").read_text() == "b\n"
    with pytest.raises(RuntimeError, match="exit 3"):
        VPSolver.run("exit 3")


def test_script_wsol_gives_the_values_that_a_script_writes():
    script = Path("mine.sh").absolute()
    script.write_text('#!/bin/sh\necho "$1 $3 $4 $5"; printf "x 1.5\\ny 0\\nz 3.0" > "$6"\n')
    script.chmod(0o755)
    model = LP(AFG(VBP([10], [[5]], [3])))
    output, values = VPSolver.script_wsol(str(script), model, options="-a b", verbose=False)
    assert (output, repr(values)) == ("--lp --options -a b --wsol\n", "{'x': 1.5, 'z': 3}")
    assert VPSolver.script_wsol("true", model, verbose=False) == ("", None)
    with pytest.raises(RuntimeError, match="cannot find the script"):
        VPSolver.script_wsol("no-such-script.sh", model)
