"""Rules on single items and bin types."""

import pytest

import arcpack
from arcpack import Bin, Instance, Item, solve


def test_an_item_keeps_to_its_bins() -> None:
    bins = [Bin(10, name="plain"), Bin(10, cost=5, name="gpu")]
    job = Instance([Item(6, bins="gpu"), Item(6)], bins)
    assert [item.bins for item in job.items] == [("gpu",), None]
    assert job.solve().objective == 6
    with pytest.raises(arcpack.InputError, match='did you mean "plain"'):
        Instance([Item(6, bins=["plane"])], bins)


@pytest.mark.parametrize("cell", ["gpu; large", "gpu,large", ["gpu", "large"]])
def test_a_table_names_the_bins_of_a_table_or_of_objects(cell: object) -> None:
    items = [{"size": 6, "bins": cell}, {"size": 6, "bins": None}]
    costs = {"plain": 1, "gpu": 5, "large": 7}
    objects = [Bin(10, cost, name=name) for name, cost in costs.items()]
    table = [{"name": name, "capacity": 10, "cost": cost} for name, cost in costs.items()]
    assert solve(items, objects).objective == solve(items, table).objective == 6


def test_used_room_has_units_and_is_no_waste() -> None:
    job = Instance([Item("1500 mm", 2)], [Bin("6 m", used="2.5 m")])
    assert job.bins[0].used == 2500
    assert job.solve().patterns[0].waste == (500,)
    assert job.replace(kerf=501).solve().objective == 2


def test_a_table_gives_used_room() -> None:
    nodes = [{"capacity": 10, "used": 7}, {"capacity": 10, "used": 2}]
    job = Instance([4, 4], nodes, columns={"used": "used"})
    assert [(bin.used, bin.quantity) for bin in job.bins] == [(7, 1), (2, 1)]
    assert [pattern.bin for pattern in job.solve().patterns] == [1]


def test_a_bin_holds_so_many_classes() -> None:
    items = [Item(1, class_=name) for name in ("a", "b", 3)]
    assert [solve(items, 10, max_classes=most).objective for most in (1, 2, 3)] == [3, 2, 1]
    table = [{"size": 1, "class": name} for name in "abc"]
    job = Instance(table, 10, max_classes=2)
    assert [item.class_ for item in job.items] == ["a", "b", "c"]
    assert job.solve().objective == 2


def test_covering_has_an_upper_bound_and_lists_the_unused() -> None:
    plan = solve([6, 6, 5, 5, 4, 3], 10, cover=True)
    assert (plan.objective_kind, plan.objective, plan.bound) == ("most_bins", 2, 2)
    assert all(bin.load[0] - bin.waste[0] == 10 for bin in plan.bins)
    assert plan.assignment.count(None) == sum(plan.left_out.values()) > 0
    assert plan.instance.replace(cover=False).solve().objective == 3


def test_a_min_load_has_units_and_comes_from_a_table() -> None:
    bins = [Bin("6 m", 2, min_load="5 m"), Bin("3 m", 1.5)]
    job = Instance([Item("2000 mm", 5)], bins)
    assert job.bins[0].min_load == 5000
    assert job.solve().objective == 5
    table = [{"capacity": 6, "min load": 5, "cost": 2}, {"capacity": 3, "min load": 0, "cost": 1.5}]
    assert solve([2] * 5, table).objective == 5
