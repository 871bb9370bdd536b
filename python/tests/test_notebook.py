"""What a notebook expects: numpy's arrays, pickles, data frames, and many instances at once."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import INSTANCES

import arcpack
from arcpack import Bin, Instance, Item

JOB = Instance([Item(4, 3), Item(3, 5)], [Bin(10, cost=5), Bin(6, cost=3.5)])


def test_arrays_are_numpys():
    model = JOB.model(start=True)
    matrix, is_long = model.matrix(), model.arcs.bin == 0
    assert is_long.tolist() == [arc.bin == 0 for arc in model.arcs] and is_long.sum() == 1
    assert (matrix.cost * 2)[is_long].tolist() == [10]
    assert matrix.cost @ model.start == JOB.solve().objective
    assert {type(field) for arc in (model.arcs[0], *model.arcs) for field in arc[:2]} == {int}
    assert matrix == model.matrix() != JOB.model(formulation="simple").matrix()


def test_without_numpy_an_array_refuses_what_it_would_get_wrong():
    script = """
import sys
sys.modules["numpy"] = None
import pickle, arcpack
model = arcpack.Instance([4, 3], 10).model(start=True)
matrix = pickle.loads(pickle.dumps(model.matrix()))
assert matrix == model.matrix() and sum(matrix.cost) == 1 and matrix.rows() and matrix.rhs
assert model.decode(model.start).objective == 1 and model.instance.block().pieces[0]
for wrong in ("model.arcs.bin == 0", "matrix.cost * 2", "2 * matrix.lower[1:]"):
    try:
        print(eval(wrong))
    except TypeError as error:
        assert "needs numpy" in str(error)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == ""


@pytest.mark.parametrize("formulation", ["full", "simple", "patterns", "reflect", "assignment"])
def test_a_model_can_be_pickled(formulation):
    model = arcpack.read(INSTANCES / "cuts.toml").model(formulation=formulation, start=True)
    model.write("a.lp")
    for other in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model)):
        other.write("b.lp")
        assert Path("a.lp").read_bytes() == Path("b.lp").read_bytes()
        assert (other.instance, other.inspect()) == (model.instance, model.inspect())
        assert other.start.tolist() == model.start.tolist()
        assert other.decode(other.start).report() == model.decode(model.start).report()
    assert pickle.loads(pickle.dumps(JOB.model())).start is None


def test_a_row_per_piece():
    items = [Item(options=[6, 5], demand=3, name="post"), Item(4, 0, max_demand=1, value=0.5)]
    plan = Instance([*items, Item(99, name="mast")], Bin(10, name="bar"), partial=True).solve()
    frame = pd.DataFrame(plan.pieces())
    assert frame["item"].tolist() == [0, 0, 0, 2, 1]
    assert [row["bin"] for row in plan.pieces()] == plan.assignment
    assert frame["extra"].tolist() == [False] * 4 + [True]
    loads = frame.groupby("bin")["size"].sum().tolist()
    assert loads == [bin.load[0] for bin in plan.bins]
    mast = pl.DataFrame(plan.pieces()).row(3, named=True)
    assert (mast["name"], mast["size"], mast["bin_name"]) == ("mast", 99, None)

    pods = Instance([(1, 4)], (2, 8), dimensions=["cpu", "mem"]).solve().pieces()
    assert (pods[0]["size_cpu"], pods[0]["size_mem"]) == (1, 4)


def test_sizes_take_an_array_of_demands():
    for demands in ([3, 5], np.array([3, 5]), pd.Series([3.0, 5.0], index=[7, 1])):
        assert Instance(np.array([4, 3]), JOB.bins, demands=demands) == JOB
    assert arcpack.solve({"a": 5, "b": 10}, 10, demands=[4, 1]).objective == 3
    assert [item.demand for item in JOB.replace(demands=[1, 0]).items] == [1, 0]
    with pytest.raises(arcpack.InputError, match="length 1, and the items 2"):
        Instance([4, 3], 10, demands=[1])
    with pytest.raises(arcpack.InputError, match=r"items\[1\]"):
        Instance([4, 3], 10, demands=[1, 2.5])
    with pytest.raises(TypeError, match="demands"):
        Instance({"a": 4}, 10, demands={"a": 2})


def test_every_instance_of_a_file():
    Path("binpack.txt").write_text("2\n u1\n 10 3 2\n6\n5\n4\n u2\n 20 2 1\n9\n9\n")
    found = arcpack.read_all("binpack.txt", max_items=1)
    assert list(found) == ["u1", "u2"]
    for name, instance in found.items():
        assert instance == arcpack.read("binpack.txt", pick=name, max_items=1)
    assert arcpack.read_all(Path("binpack.txt").read_bytes())["u2"].solve().objective == 1
    with pytest.raises(arcpack.UsageError, match="one instance"):
        arcpack.read_all(INSTANCES / "cuts.toml")
    with pytest.raises(TypeError, match="pick"):
        arcpack.read_all("binpack.txt", pick="u1")
