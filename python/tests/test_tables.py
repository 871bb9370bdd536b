import datetime
import random

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import meant

import arcpack
from arcpack import Bin, Instance, Item, solve


def records(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, records])
def table(request):
    return request.param


PODS = {"name": ["web", "web", "db"], "mem": [4, 4, 14], "cpu": [1.5, 1.5, 2], "age": [1, 2, 3]}
NODES = {"name": ["S", "L"], "cpu": [2, 4], "mem": [16, 16], "price": [0.2, 0.3], "age": [1, 1]}


def test_each_row_is_an_item_of_its_own(table):
    plan = solve(table(PODS), table(NODES), size=["cpu", "mem"])
    web, db = Item((1.5, 4), name="web"), Item((2, 14), name="db")
    assert plan.instance.items == (web, web, db)
    assert plan.instance.bins == (Bin((2, 16), 0.2, name="S"), Bin((4, 16), 0.3, name="L"))
    assert plan.instance.dimensions == ("cpu", "mem")
    assert plan.objective == 0.5
    assert [plan.bins[at].bin_name for at in plan.assignment] == ["L", "L", "S"]


def test_a_dict_of_columns():
    assert solve(PODS, NODES, size=["cpu", "mem"]).objective == 0.5


def test_a_table_beside_objects(table):
    assert solve(table(PODS), [4, 16], size=["cpu", "mem"]).objective == 2
    assert solve(table(PODS), Bin((8, 32), cost=7), size=["cpu", "mem"]).objective == 7
    assert solve(table({"cpu": [3, 1], "mem": [9, 9]}), [4, 16]).objective == 2
    assert solve(table({"Length": [3, 9], "Weight": [1, 2]}), [4, 16]).objective == 1
    assert solve([Item((2, 14), 2)], table(NODES), size=["cpu", "mem"]).objective == 0.4
    stock = table({"Length": [6, 6], "Material": ["oak", "ash"], "Price": [9, 4]})
    assert solve([Item(5, group="oak")], stock).objective == 9


def test_headers_units_and_groups_are_those_of_a_list(table):
    parts = {"Part": ["a", "b"], "Length (mm)": [1500, 1500], "Qty": [2, 2]}
    parts["Material"] = ["steel", "brass"]
    stock = {"Length (m)": [6.0, 3.1], "Price": [10, 4], "Quantity": [None, 1]}
    plan = solve(table(parts), table(stock), kerf="3 mm")
    assert plan.objective == 14
    assert {pattern.group for pattern in plan.patterns} == {"steel", "brass"}
    assert plan.instance.bins == (Bin(6000, 10), Bin(3100, 4, 1))


def test_the_units_of_a_table_do_not_change_what_other_numbers_mean(table):
    stock, parts = table({"Length (m)": [2.44]}), table({"Length (in)": [32, 32, 32]})
    for items in (parts, [Item("32 in", 3)]):
        assert solve(items, stock, kerf=0.03).objective == 1
        assert solve(items, stock, kerf=0.04).objective == 2
    for items in (table({"Length": [1220, 1220, 1]}), [1220, 1220, 1]):
        assert solve(items, stock, units="mm").objective == 2
    with pytest.raises(arcpack.UsageError, match="units="):
        solve(parts, 2440, units="mm")


@pytest.mark.parametrize(
    "header", ["Length (in)", "Length (m)", "memory (Mi)", "Weight (g)", "Weight (lb)"]
)
@pytest.mark.parametrize("size", [0.5, 32, 5000])
def test_a_plain_capacity_counts_in_the_unit_of_the_table(header, size):
    instance = arcpack.Instance([{header: size}], 3 * size)
    assert (instance.items[0].size, instance.bins[0].capacity) == (size, 3 * size)


def test_size_leaves_no_doubt_about_other_measures(table):
    assert solve(table(PODS), {"only": 14}, size="mem").objective == 2


def test_columns_that_are_numbered():
    frame = pd.DataFrame(np.array([[1, 3, 2], [3, 1, 4]]))
    assert solve(frame, [4, 4], size=[0, 1], columns={2: "demand"}).objective == 4


def test_kubernetes_amounts(table):
    pods = table({"cpu": ["500m", "1"], "memory": ["12Gi", "512Mi"]})
    assert solve(pods, ["2", "12.5Gi"], size=["cpu", "memory"]).objective == 1
    assert solve(pods, ["2", "12.4Gi"], size=["cpu", "memory"]).objective == 2


def test_a_doubt_is_a_warning_with_its_keyword(table):
    parts = table({"Part": ["a", "b", "c"], "Length": [600, 700, 800], "Zq": [3, 2, 4]})
    with pytest.warns(arcpack.ArcpackWarning, match="columns={'Zq': 'demand'}") as caught:
        instance = Instance(parts, 1000, strict=False)
    assert caught[0].filename == __file__
    assert "Zq" in str(instance.solve())
    assert solve(parts, 1000, columns={"Zq": "demand"}).objective == 9


def test_a_text_index_gives_the_names():
    frame = pd.DataFrame({"size": [1, 2]}, index=["a [7]", 'b, "c"\n'])
    assert [item.name for item in Instance(frame, 5).items] == list(frame.index)


def test_the_index_is_part_of_the_table():
    frame = pd.DataFrame({"part": ["a", "b"], "material": ["oak", "pine"], "length": [900, 800]})
    for index in (["material"], ["length"], ["material", "part"], ["part", "material", "length"]):
        for drop in (True, False):
            assert Instance(frame.set_index(index, drop=drop), 6000).items == (
                Item(900, name="a", group="oak"),
                Item(800, name="b", group="pine"),
            )
    assert solve(frame.set_index("material")["length"], 6000).objective == 2
    assert Instance(frame.iloc[[1, 0]], 6000).items[0] == Item(800, name="b", group="pine")


@pytest.mark.parametrize("name", [None, "length", "zq"])
def test_value_counts_are_sizes_with_demands(name):
    sizes = [900, 900, 900, 400]
    counted = Instance(pd.Series(sizes, name=name).value_counts(), 1000)
    assert counted.items == (Item(900, 3), Item(400, 1))
    assert Instance(pd.Series(sizes, name=name), 1000).items == tuple(map(Item, sizes))
    if name != "zq":
        counted = Instance(pl.Series(name or "", sizes).value_counts(sort=True), 1000)
        assert counted.items == (Item(900, 3), Item(400, 1))


def test_counts_by_group_and_of_stock():
    frame = pd.DataFrame({"material": ["oak", "oak", "ash"], "length": [900, 900, 400]})
    items = (Item(900, 2, group="oak"), Item(400, 1, group="ash"))
    assert Instance(frame.value_counts(), 1000).items == items
    stock = pd.Series([6000, 6000, 3000]).value_counts()
    assert Instance([900], stock).bins == (Bin(6000, quantity=2), Bin(3000, quantity=1))


TENTHS = np.full(3, 0.1, np.float32)


@pytest.mark.parametrize(
    "series",
    [
        pd.Series(TENTHS),
        pd.Series(TENTHS, dtype="Float32"),
        pd.Series(TENTHS, dtype="Sparse[float32]"),
        pd.Series(TENTHS, dtype="float32[pyarrow]"),
        pd.Series(TENTHS).astype("category"),
        pd.Series(list(TENTHS), dtype=object),
        pd.Series(TENTHS.astype(np.float16)),
        pl.Series(TENTHS),
    ],
    ids=lambda series: str(series.dtype),
)
def test_a_narrow_tenth_is_a_tenth(series):
    for items in (series, series.to_frame("size")):
        assert Instance(items, 0.3).items == (Item(0.1),) * 3
    assert Instance({"size": series}, 0.3, size="size").items == (Item(0.1),) * 3
    assert solve([[0.1] * 3], Bin(series)).instance.bins == (Bin((0.1,) * 3),)


def test_a_narrow_float_in_the_index():
    assert Instance(pd.Series(TENTHS).value_counts(), 0.3).items == (Item(0.1, 3),)


def test_cells_keep_their_types(table):
    parts = {"name": ["a", "b"], "length": [1.125, 870.0], "enabled": [True, True]}
    parts["due"] = [datetime.date(2027, 1, day) for day in (4, 5)]
    assert Instance(table(parts), 1000).items == (Item(1.125, name="a"), Item(870, name="b"))


def test_floats_with_17_digits(table):
    generator = random.Random(4)
    sizes = [100 * generator.random() ** 12 for _ in range(12)]
    plan = solve(table({"mem": sizes}), 100, size="mem")
    for number in range(len(plan.bins)):
        held = (size for size, at in zip(sizes, plan.assignment, strict=True) if at == number)
        assert sum(map(meant, held)) <= 100


def test_a_row_that_happens_to_be_a_sum_is_an_item(table):
    with pytest.warns(arcpack.ArcpackWarning, match="sums of the rows above it$"):
        assert solve(table({"size": [1, 2, 4, 7]}), 7, strict=False).objective == 2


def test_a_total_is_refused(table):
    parts = {"Part": ["a", "b", "Total"], "Length": [100, 200, 300], "Qty": [2, 3, 5]}
    with pytest.raises(arcpack.InputError, match="row 2 of the items is a total"):
        solve(table(parts), 1000)


def test_no_rows():
    assert solve(pd.DataFrame({"cpu": [], "mem": []}), [4, 16], size=["cpu", "mem"]).objective == 0


def test_faults_are_named(table):
    with pytest.raises(arcpack.UsageError, match="no column 'gpu'"):
        solve(table(PODS), table(NODES), size=["cpu", "gpu"])
    with pytest.raises(arcpack.InputError, match="db.* fits no bin"):
        solve(table(PODS), [4, 8], size=["cpu", "mem"])
    with pytest.raises(arcpack.InputError, match="items:3"):
        solve(table({"name": ["a", "b", "c"], "size": [1.0, None, 5.0], "qty": [1, 2, 1]}), 10)
