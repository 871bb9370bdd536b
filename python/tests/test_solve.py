import gzip
import json
import pickle
import random
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import INSTANCES, meant

import arcpack
from arcpack import Bin, Instance, Item, Pattern, Placement, solve


@pytest.fixture
def posts():
    return solve([Item(1980, demand=8, name="post")], [Bin(6000, cost=38.9, name="bar")], kerf=3)


def test_a_plan(posts):
    assert (posts.status, posts.objective, posts.bound) == ("optimal", 116.7, 116.7)
    assert (posts.cost, posts.earnings, posts.left_out, posts.extras) == (116.7, 0, {}, {})
    assert posts.patterns == (
        Pattern(0, "bar", 2, (Placement(0, "post", 0, 3),), None, (5940,), (60,), 51),
        Pattern(0, "bar", 1, (Placement(0, "post", 0, 2),), None, (3960,), (2040,), 2034),
    )
    assert posts.assignment == [0, 0, 0, 1, 1, 1, 2, 2]
    assert [bin.count for bin in posts.bins] == [2, 2, 1]
    assert repr(posts) == "<Plan optimal: objective=116.7, bound=116.7, bins=3>"


def test_reports(posts):
    assert "post" in str(posts)
    assert ElementTree.fromstring(posts._repr_svg_()).tag.endswith("svg")
    assert json.loads(posts.report("json"))["objective"] == 116.7
    for name, format in [("a.svg", "svg"), ("a.HTML", "html"), ("a.csv", "csv"), ("a.txt", "text")]:
        posts.save(name)
        assert Path(name).read_text(encoding="utf-8") == posts.report(format)
    posts.save(Path("a.json.gz"))
    assert gzip.decompress(Path("a.json.gz").read_bytes()).decode() == posts.report("json")
    with pytest.raises(arcpack.UsageError, match="pdf"):
        posts.save("a.pdf")
    with pytest.raises(FileNotFoundError):
        posts.save("no/such/folder.svg")
    assert not Path("a.pdf").exists()


@pytest.mark.parametrize(
    ("items", "bins", "options", "objective"),
    [
        ([5, 5], 10, {}, 1),
        ([5, 5], 10, {"kerf": 0.1}, 2),
        ([5, 5], 11, {"trim": 0.6}, 2),
        ([5, 5], Bin(11, trim=0.5), {"trim": 0.6}, 1),
        ([1] * 5, 10, {"max_items": 2}, 3),
        ([Item(1, 4)], 10, {"binary": True}, 4),
        ([1, 1, 1], 10, {"conflicts": [(0, 1), (1, 2), np.array([0, 2])]}, 3),
        ({"a": 1, "b": 1}, 10, {"conflicts": [("a", "b")]}, 2),
        ([Item(options=[(9, 1), (1, 9)], demand=2)], (10, 10), {}, 1),
        ([Item(1, group="oak"), Item(1, group="ash"), 1], 10, {}, 3),
        ([Item(1, group="oak")], [Bin(5, 1, group="ash"), Bin(5, 7, group="oak")], {}, 7),
        ([6, 6, 6], [Bin(6, cost=1, quantity=2), Bin(7, cost=5)], {}, 7),
        ([6, 3], [10, 6, 3], {"minimize": "material"}, 9),
        ([Item(3, 1, max_demand=5, value=0.25)], 10, {}, 0.5),
        (np.array([[3, 1], [3, 1], [1, 4]]), np.array([7, 4]), {}, 2),
        (np.array([[3, 1], [3, 1], [1, 4]]), np.array([[7, 4], [7, 6]]), {}, 1),
        ([Item("31 7/8 in", 3)], "8 ft", {"kerf": "1/8"}, 1),
        ([Item("31 7/8 in", 3)], "8 ft", {"kerf": "5 mm"}, 2),
        ([Item(2000, 3)], "6 m", {"units": "mm"}, 1),
        ([Item(("500m", "3Gi"), 4)], (2, "8Gi"), {"dimensions": ["cpu", "memory"]}, 2),
    ],
)
def test_all_that_an_instance_can_say(items, bins, options, objective):
    plan = solve(items, bins, **options)
    assert (plan.status, plan.objective) == ("optimal", objective)
    assert plan.instance.replace() == plan.instance


def test_conflicts_between_objects():
    first, second = Item(1), Item(1)
    assert solve([first, second], 10, conflicts=[(first, second)]).objective == 2
    with pytest.raises(arcpack.InputError, match=r"conflicts\[0\]: 'c' must be one of the items"):
        solve({"a": 1, "b": 1}, 10, conflicts=[("a", "c")])


def test_a_partial_job_lists_what_it_leaves_out():
    items = [Item(6, 2, value=10), Item(4, value=1), Item(99)]
    plan = solve(items, Bin(10, quantity=1), partial=True)
    assert (plan.worth, plan.worth_bound, plan.left_out) == (11, 11, {0: 1, 2: 1})
    assert plan.assignment == [0, None, 0, None]
    with pytest.raises(arcpack.NoPackingError, match="partial="):
        solve(items[:2], Bin(10, quantity=1))


def test_extras_follow_the_pieces_in_demand():
    plan = solve([Item(3, max_demand=9, value=0.1), Item(10)], 10)
    assert (plan.extras, plan.earnings, plan.cost) == ({0: 2}, 0.2, 2)
    small, large, *extras = plan.assignment
    assert small != large and extras == [small, small]


def test_preferences():
    plan = solve([Item(5, 2), Item(2, 2)], 10, prefer="offcuts")
    assert sorted(bin.leftover for bin in plan.bins) == [0, 6]
    plan = solve([Item(5, 2), Item(2, 2)], 10, prefer="patterns")
    assert (len(plan.patterns), plan.preference_proved) == (1, True)


def test_the_stock_after_a_job_serves_the_next():
    plan = solve([2000, 2000], Bin(6000, cost=5, quantity=3), kerf=3, min_offcut=500)
    stock = [Bin(6000, 5, 2), Bin(1994, 0, 1, name="offcut", group="")]
    assert plan.stock_after() == stock
    assert plan.instance.replace([1900], stock).solve().objective == 0
    plan.save_stock("stock.csv")
    assert arcpack.read(b"length\n1900\n", bins="stock.csv").solve().objective == 0


@pytest.mark.parametrize("partial", [False, True])
def test_sizes_costs_and_worths_with_17_digits(partial):
    generator = random.Random(3)
    for _ in range(5):
        sizes = [generator.random() ** 4 for _ in range(8)]
        costs = [generator.random() * 1e4, generator.random() * 1e-3]
        bins = [Bin(1.0, costs[0], 1 if partial else None), Bin(generator.random(), costs[1], 1)]
        kerf = generator.random() * 1e-5
        plan = solve(sizes, bins, kerf=kerf, partial=partial, work_limit=1e7)
        assert plan.cost == pytest.approx(sum(costs[bin.bin] for bin in plan.bins), abs=0.02)
        for number, bin in enumerate(plan.bins):
            held = [size for size, at in zip(sizes, plan.assignment, strict=True) if at == number]
            load = sum(map(meant, held)) + (len(held) - 1) * meant(kerf)
            assert load <= meant(bins[bin.bin].capacity)


def test_the_assignment_agrees_with_the_patterns():
    plan = arcpack.read(INSTANCES / "cuts.toml").solve()
    pieces = [at for at, item in enumerate(plan.instance.items) for _ in range(item.demand)]
    listed = {(each.item, at): each.count for at, it in enumerate(plan.bins) for each in it.items}
    assert Counter(zip(pieces, plan.assignment, strict=True)) == listed


def test_huge_demands_are_counted_and_not_listed():
    plan = solve([Item(5, 10**12)], 10)
    assert plan.objective == plan.patterns[0].count == 5 * 10**11
    with pytest.raises(arcpack.LimitError, match="patterns"):
        plan.assignment  # noqa: B018


def test_an_instance_shows_what_it_was_given():
    items = (Item(0.1, 2, name="a", group="g"), Item(options=(1, 2), max_demand=3, value=0.5))
    instance = Instance(items, Bin(3, 2.5, 4, name="b", trim=0.25), kerf=0.01, name="job")
    assert (instance.items, instance.bins) == (items, (Bin(3, 2.5, 4, name="b", trim=0.25),))
    assert (instance.kerf, instance.name, instance.inspect()["pieces"]) == (0.01, "job", 3)
    assert repr(items[0]) == "Item(size=0.1, demand=2, name='a', group='g')"
    with pytest.raises(AttributeError):
        instance.kerf = 1
    assert solve(instance, kerf=1).instance == instance.replace(kerf=1) != instance


def test_new_items_do_not_inherit_conflicts():
    with pytest.raises(arcpack.UsageError, match="conflicts="):
        Instance([1, 2], 5, conflicts=[(0, 1)]).replace([3, 4])


def test_instances_plans_and_errors_pass_between_processes(posts):
    copy = pickle.loads(pickle.dumps(posts))
    assert (copy.instance, copy.patterns, str(copy)) == (posts.instance, posts.patterns, str(posts))
    with pytest.raises(arcpack.InputError) as caught:
        arcpack.read(b"1\n10\n1\nx 1\n", input_format="vbp")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), str(error), error.line) == (arcpack.InputError, str(caught.value), 4)


@pytest.mark.parametrize(
    ("items", "bins", "options", "error", "message"),
    [
        ([11], 10, {}, arcpack.InputError, "fits no bin"),
        ([1], [], {}, arcpack.InputError, "no bins"),
        ([Item(1, 2.5)], 10, {}, arcpack.InputError, r"items\[0\]: expected a whole number"),
        ([1], Bin(5, quantity=-1), {}, arcpack.InputError, r"bins\[0\]"),
        ([1], Bin(5, cost="dear"), {}, arcpack.InputError, "'dear' is not a number"),
        (["1 kg"], "6 m", {}, arcpack.InputError, "kg"),
        ([1], 10, {"kerf": [1]}, TypeError, "`kerf=` takes a number"),
        ([1], 10, {"minimize": "waste"}, arcpack.UsageError, "waste.*cost.*material"),
        ([1], 10, {"units": "cubits"}, arcpack.UsageError, "cubits"),
        ([1], 10, {"size": "cpu"}, arcpack.UsageError, "no table"),
        ([1], 10, {"time_limit": 0}, arcpack.UsageError, "time_limit"),
        ([1], 10, {"max_memory": "lots"}, arcpack.UsageError, "max_memory"),
        ([1], 10, {"kref": 1}, TypeError, "kref"),
        ([1], None, {}, TypeError, "needs bins"),
        ("parts.csv", 10, {}, TypeError, "arcpack.read"),
    ],
)
def test_errors_by_kind(items, bins, options, error, message):
    with pytest.raises(error, match=message):
        solve(items, bins, **options)


def test_a_metric_kerf_leaves_the_values_of_an_inch_job_their_meaning():
    items = [arcpack.Item("60 in", value=500), arcpack.Item("70 in")]
    assert solve(items, Bin("96 in", quantity=1), kerf="3 mm", partial=True).worth == 500
