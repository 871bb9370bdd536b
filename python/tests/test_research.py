"""The relaxation, the legend, readable names, and a start of one's own."""

import csv
import json
from pathlib import Path

import pytest
from support import INSTANCES, hard_instance

import arcpack
from arcpack import Bin, Instance, Item


def job():
    return Instance([Item(4, demand=3), Item(9, name="long")], Bin(10, cost=2.5, name="bar"))


def test_the_relaxation_has_a_value_prices_and_patterns():
    relaxation = job().relax()
    assert (relaxation.status, relaxation.value, relaxation.packing_bound) == ("optimal", 6.25, 7.5)
    assert (relaxation.prices, relaxation.stock_prices) == ([1.25, 2.5], [0])
    assert [(it.count, it.items[0].name) for it in relaxation.patterns] == [
        (1.5, None),
        (1, "long"),
    ]
    assert json.loads(relaxation.report("json"))["patterns"][1]["items"][0]["item"] == 2
    assert "Relaxation: 6.25" in str(relaxation)


def test_a_limit_leaves_a_bound_and_a_warning():
    with pytest.warns(arcpack.ArcpackWarning, match="only a bound"):
        relaxation = hard_instance().relax(work_limit=1e5)
    assert (relaxation.status, relaxation.value, relaxation.patterns) == ("stopped", None, ())
    assert 0 < relaxation.bound <= relaxation.packing_bound


def test_the_duals_of_the_simple_formulation_give_the_same_value():
    highspy = pytest.importorskip("highspy")
    instance = arcpack.read(INSTANCES / "cuts.vbp")
    model = instance.model(formulation="simple", continuous=True)
    model.write("simple.mps")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel("simple.mps")
    solver.run()
    duals = solver.getSolution().row_dual
    by_duals = sum(item.demand * dual for item, dual in zip(instance.items, duals, strict=False))
    assert by_duals == pytest.approx(instance.relax().value)


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("formulation", ["full", "simple", "patterns", "reflect", "assignment"])
def test_the_legend_is_a_data_frame_with_the_lines_of_the_file(library, formulation):
    model = job().model(formulation=formulation)
    frame = pytest.importorskip(library).DataFrame(model.legend())
    model.write_legend("legend.csv")
    lines = list(csv.DictReader(Path("legend.csv").read_text().splitlines()))
    assert list(frame.columns) == list(lines[0])
    assert list(frame["name"]) == [line["name"] for line in lines]
    legend = model.legend()
    assert [str(it + 1) if it is not None else "" for it in legend["item"]] == [
        line["item"] for line in lines
    ]
    assert "long" in legend["item_name"] and "bar" in legend["bin_name"]


def test_readable_names_reach_the_matrix_and_are_decoded():
    model = job().model(readable_names=True, start=True)
    matrix = model.matrix()
    assert matrix.column_names + matrix.row_names == model.legend()["name"]
    assert matrix.row_names[:2] == ["B0_item1", "B1_long"]
    values = dict(zip(matrix.column_names, model.start, strict=True))
    assert model.decode(values | {"X0_mine": 7}).objective == 7.5
    model.write_priorities("job.ord", "cplex")
    assert "_bins_bar 999\n" in Path("job.ord").read_text()


@pytest.mark.parametrize("formulation", ["full", "simple", "patterns", "reflect", "assignment"])
def test_every_form_of_a_packing_is_encoded(formulation):
    model, plan = job().model(formulation=formulation), job().solve()
    plan.save("plan.json")
    own = [[0, 0], {"bin": 0, "items": [(0, 0)]}, [1]]
    for packing in plan, plan.patterns, "plan.json", json.loads(plan.report("json")), own:
        assert model.decode(model.encode(packing)).objective == 7.5
    singles = [{"count": 3, "items": [0]}, [1]]
    started = job().model(formulation=formulation, start=singles)
    assert list(started.start) == list(started.encode(singles))
    assert started.decode(started.start).objective == 10


def test_a_packing_that_is_invalid_or_unclear_is_refused():
    model = job().model()
    with pytest.raises(arcpack.NoPackingError, match="overfull"):
        model.encode([[0, 0, 0], [1]])
    with pytest.raises(arcpack.NoPackingError, match="pruned graph lacks pattern"):
        Instance([Item(4, demand=2), Item(5, demand=2)], 10).model(prune=True).encode(
            [[0], [0], [1], [1]]
        )
    with pytest.raises(arcpack.InputError, match="cannot be -1"):
        model.encode([[-1]])
    with pytest.raises(arcpack.InputError, match="which type"):
        Instance([4], [Bin(10), Bin(5)]).model().encode([[0]])
