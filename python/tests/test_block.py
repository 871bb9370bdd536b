"""Blocks, alone and inside larger models, against an enumeration of every pattern."""

import itertools
import json
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pulp
import pytest
from scipy import sparse
from support import COMMAND

import arcpack
from arcpack import Bin, Instance, Item

PLAIN = Instance([Item(4, 2), Item(3, 3)], [Bin(10, cost=5), Bin(6, cost=4, quantity=1)])


def random_instance(generator):
    def vector(low, high):
        return [generator.randint(low, high) for _ in range(dimensions)]

    def sometimes(value, otherwise=None):
        return value if generator.random() < 0.25 else otherwise

    dimensions, most, groups = generator.choice([1, 1, 2]), sometimes(1, 4), sometimes("ab", "")
    items = []
    for _ in range(generator.randint(1, 4)):
        demand = generator.randint(sometimes(0, 1), most)
        item = Item(
            options=[vector(2, 9) for _ in range(generator.choice([1, 1, 2, 3]))],
            demand=demand,
            max_demand=sometimes(demand + 1) if most > 1 else None,
            group=generator.choice([None, *groups]),
        )
        items += [item] * sometimes(2, 1)
    bins = [Bin(vector(11, 16), quantity=sometimes(1))] * sometimes(2, 1)
    for _ in range(generator.randint(0, 2)):
        bins += [Bin(vector(3, 12), quantity=sometimes(1), group=sometimes(groups[:1]) or None)]
    pairs = itertools.combinations(range(len(items)), 2)
    return Instance(
        [replace(item, name=f"part {at}") for at, item in enumerate(items)],
        bins,
        merge=True,
        kerf=sometimes(0.5, 0),
        trim=sometimes(1, 0),
        max_items=sometimes(generator.randint(1, 3)),
        binary=sometimes(True, False),
        conflicts=sometimes([pair for pair in pairs if generator.random() < 0.5], []),
    )


def sizes(item):
    return [np.atleast_1d(size) for size in item.options or [item.size]]


def patterns_of(instance, bin):
    """Each as the sorted pairs of item and option of its pieces. The empty one is among them."""
    items, size_of = instance.items, [sizes(item) for item in instance.items]

    def is_valid(pattern):
        copies = Counter(item for item, _ in pattern)
        load = sum(size_of[item][option] for item, option in pattern).astype(float)
        load[0] += instance.kerf * (len(pattern) - 1) + 2 * instance.trim
        groups = {items[item].group for item in copies} | ({bin.group} - {None})
        return (
            all(load <= bin.capacity)
            and all(n <= (items[it].max_demand or items[it].demand) for it, n in copies.items())
            and not (instance.binary and len(copies) < len(pattern))
            and len(pattern) <= (instance.max_items or math.inf)
            and not any(a in copies and b in copies for a, b in instance.conflicts)
            and len(groups) == 1
        )

    pieces = [(item, option) for item, it in enumerate(size_of) for option in range(len(it))]
    found = [()]
    for pattern in found:
        longer = ((*pattern, piece) for piece in pieces if not pattern or piece >= pattern[-1])
        found.extend(filter(is_valid, longer))
    return set(found)


@pytest.mark.parametrize("reduce", [False, True])
def test_the_paths_are_exactly_the_patterns(reduce):
    for seed in range(400):
        instance = random_instance(random.Random(seed))
        block = instance.block(reduce=reduce)
        piece_of = {
            column: (item, option)
            for item, options in enumerate(block.options)
            for option, columns in enumerate(options)
            for column in columns
        }
        for item, columns in enumerate(block.pieces):
            assert list(columns) == sorted(it for it in piece_of if piece_of[it][0] == item)
        reaching = [{()}] + [set() for _ in range(1, block.shape[0])]
        for column, arc in sorted(enumerate(block.arcs), key=lambda it: it[1].tail):
            carried = [piece_of[column]] if column in piece_of else []
            if arc.head != 0:
                reaching[arc.head] |= {tuple(sorted([*it, *carried])) for it in reaching[arc.tail]}
        for bin, columns in zip(instance.bins, block.bins, strict=True):
            paths = set().union(*(reaching[block.arcs[column].tail] for column in columns))
            assert paths == patterns_of(instance, bin), seed
        first = [[size[0] + instance.kerf for size in sizes(item)] for item in instance.items]
        loads = [[sum(first[i][k] for i, k in path) for path in paths] for paths in reaching]
        assert [label[0] for label in block.labels] == list(map(max, loads)), seed


class Highs:
    def __init__(self):
        self.model = highspy.Highs()
        self.model.silent()
        self.model.setOptionValue("mip_rel_gap", 0)
        self.binary, self.require = self.model.addBinary, self.model.addConstr

    def maximize(self, objective):
        self.model.maximize(objective)
        return self.model.getObjectiveValue()

    def value(self, expression):
        return self.model.val(expression)


class Gurobi:
    def __init__(self):
        gurobipy = pytest.importorskip("gurobipy")
        self.model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}))
        self.require = self.model.addConstr

    def binary(self):
        return self.model.addVar(vtype="B")

    def maximize(self, objective):
        self.model.setObjective(objective, -1)
        self.model.optimize()
        return self.model.ObjVal if self.model.SolCount else None

    def value(self, expression):
        return expression.getValue()


class Pulp:
    def __init__(self):
        self.model, self.numbers = pulp.LpProblem("larger", pulp.LpMaximize), itertools.count()
        self.require, self.value = self.model.addConstraint, pulp.value

    def binary(self):
        return self.model.add_variable(f"on{next(self.numbers)}", cat=pulp.LpBinary)

    def maximize(self, objective):
        self.model.setObjective(objective)
        self.model.solve(pulp.HiGHS(msg=False, gapRel=0))
        return self.model.objective.value()


LIBRARIES = [Highs, Gurobi, Pulp]
SETUP, BINS_A_PERIOD = 3, 2


def best_by_pieces(instance, option_prices, bin_prices):
    """By the pieces of each item, the most that one period earns with them."""
    bins = {}
    for at, bin in enumerate(instance.bins):
        for pattern in patterns_of(instance, bin):
            copies = Counter(item for item, _ in pattern)
            key = at, tuple(copies[item] for item in range(len(instance.items)))
            profit = bin_prices[at] + sum(option_prices[item][option] for item, option in pattern)
            bins[key] = max(profit, bins.get(key, profit))
    best = {(0,) * len(instance.items): 0}
    for count in range(1, BINS_A_PERIOD + 1):
        for chosen in itertools.combinations_with_replacement(bins, count):
            used = Counter(at for at, _ in chosen)
            if all(n <= (instance.bins[at].quantity or n) for at, n in used.items()):
                pieces = tuple(map(sum, zip(*(copies for _, copies in chosen), strict=True)))
                profit = sum(bins[key] for key in chosen) - SETUP
                best[pieces] = max(profit, best.get(pieces, profit))
    return best


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("seed", range(30))
def test_two_periods_of_a_larger_model(library, seed):
    """Each option and bin type has a price of either sign, and the periods make an exact order."""
    generator, ours = random.Random(seed), library()
    instance = random_instance(generator)
    block = instance.block(reduce=seed % 2 == 1)
    periods, tables, objective = [block.add_to(ours.model) for _ in range(2)], [], 0
    for period in periods:
        option_prices = [[generator.randint(-3, 9) for _ in sizes(it)] for it in instance.items]
        bin_prices = [generator.randint(-6, 3) for _ in instance.bins]
        tables.append(best_by_pieces(instance, option_prices, bin_prices))
        is_on = ours.binary()
        ours.require(sum(period.bins) <= BINS_A_PERIOD * is_on)
        sums = [*itertools.chain(*period.options), *period.bins]
        prices = [*itertools.chain(*option_prices), *bin_prices]
        objective = objective + sum(p * it for p, it in zip(prices, sums)) - SETUP * is_on
    order = np.sum([generator.choice(sorted(table)) for table in tables], axis=0).tolist()
    for first, second, pieces in zip(periods[0].pieces, periods[1].pieces, order, strict=True):
        ours.require(first + second == pieces)

    def rest(pieces):
        return tuple(a - b for a, b in zip(order, pieces, strict=True))

    best = max(profit + tables[1].get(rest(it), -math.inf) for it, profit in tables[0].items())
    assert ours.maximize(objective) == pytest.approx(best)

    for period in periods:
        plan, counted = period.decode(), Counter()
        for bin in plan.bins:
            pattern = tuple((it.item, it.option) for it in bin.items for _ in range(it.count))
            assert pattern in patterns_of(instance, instance.bins[bin.bin])
            counted.update([bin.bin, *pattern])
        for item, options in enumerate(period.options):
            packed = [counted[item, option] for option in range(len(options))]
            assert [round(ours.value(it)) for it in options] == packed
            assert plan.instance.items[item].demand == sum(packed)
        used = [counted[bin] for bin in range(len(instance.bins))]
        assert [round(ours.value(it)) for it in period.bins] == used


@pytest.mark.parametrize("library", LIBRARIES)
def test_names_and_a_model_without_a_solution(library):
    ours, block = library(), PLAIN.block()
    added = [block.add_to(ours.model, name) for name in (None, "block2", None, "may")]
    assert [it.name for it in added] == ["block1", "block2", "block3", "may"]
    for name in ("may", "1 st"):
        with pytest.raises(arcpack.UsageError, match=name):
            block.add_to(ours.model, name)
    with pytest.raises(arcpack.NoPackingError, match="no solution"):
        added[0].decode()
    ours.require(added[0].bins[1] >= 2)
    ours.maximize(-1 * added[0].bins[0])
    with pytest.raises(arcpack.NoPackingError, match="no solution"):
        added[0].decode()


def test_the_matrix_is_the_graph_with_only_the_stock_for_bounds():
    block = PLAIN.block()
    matrix, arcs = block.matrix(), block.arcs
    expected, columns = np.zeros(block.shape), np.arange(len(arcs))
    expected[arcs.tail, columns], expected[arcs.head, columns] = -1, 1
    found = sparse.csc_array((matrix.data, matrix.indices, matrix.indptr), matrix.shape)
    assert (found.toarray() == expected).all()
    assert not (matrix.cost.any() or matrix.row_lower.any() or matrix.row_upper.any())
    assert np.flatnonzero(np.isfinite(matrix.upper)).tolist() == block.bins[1].tolist()
    copy = pickle.loads(pickle.dumps(block))
    assert (copy.matrix(), copy.arcs, copy.labels) == (matrix, arcs, block.labels)


def test_what_is_no_packing_is_refused():
    block = PLAIN.block()
    nothing = np.zeros(block.shape[1])
    assert block.decode(nothing).patterns == ()
    for value, cause in [(1, "flow through a node"), (0.5, "fractional"), (-1, "bound")]:
        with pytest.raises(arcpack.NoPackingError, match=cause):
            block.decode(np.where(block.arcs.bin == 0, value, 0))
    with pytest.raises(arcpack.InputError, match="columns"):
        block.decode([*nothing, 0])
    with pytest.raises(TypeError, match="highspy"):
        block.add_to(object())


def test_a_block_imports_no_solver():
    script = (
        "import sys, arcpack; arcpack.Instance([4], 10).block();"
        "print({'numpy', 'highspy', 'gurobipy', 'pulp'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(12))
def test_a_block_in_a_file(ending, seed):
    generator = random.Random(seed)
    instance = random_instance(generator)
    instance.save("job.toml")
    run = command("vbp2lp", "job.toml", "--block", "--reduce", "-o", f"block.{ending}")
    assert run.returncode == 0, run.stderr

    highs = Highs().model
    highs.readModel(f"block.{ending}")
    columns = dict(zip(highs.getLp().col_names_, highs.getVariables(), strict=True))
    pieces = [columns[f"pieces_{at + 1}"] for at in range(len(instance.items))]
    bins = [columns[f"bins_{at + 1}"] for at in range(len(instance.bins))]
    prices = [generator.randint(-2, 9) for _ in pieces]
    is_on = highs.addBinary(name="on")
    highs.addConstr(sum(bins) <= BINS_A_PERIOD * is_on)
    highs.maximize(sum(p * it for p, it in zip(prices, pieces)) - sum(bins) - SETUP * is_on)
    highs.writeSolution("larger.sol", 0)

    by_option = [[price] * len(sizes(it)) for price, it in zip(prices, instance.items)]
    best = max(best_by_pieces(instance, by_option, [-1] * len(bins)).values())
    plan = arcpack.read_block("block.afg").decode("larger.sol")
    earned = sum(price * item.demand for price, item in zip(prices, plan.instance.items))
    assert earned - len(plan.bins) - SETUP * bool(plan.bins) == best
    run = command("sol2patterns", "block.afg", "larger.sol", "--format", "json")
    assert json.loads(run.stdout)["patterns"] == json.loads(plan.report("json"))["patterns"]


def test_a_solution_file_that_proves_nothing_is_refused():
    block = Instance([Item(6, 1)], 10).block()
    used = (column for column, arc in enumerate(block.arcs) if arc.tail or arc.item == 0)
    flows = "".join(f"X{column:x} 2\n" for column in used)
    assert block.decode(f"mine 7\n{flows}pieces_1 2\nbins_1 2\n".encode()).patterns[0].count == 2
    for text, cause in [
        (f"{flows}pieces_1 3\nbins_1 2\n", "the pieces of item 1"),
        (flows, "the pieces of item 1"),
        ("Infeasible - objective value 0\n0 X0 0 0\n", "no solution"),
        (f"=obj= 1\n{flows}pieces_1 2\nbins_1 2\n=obj= 0\nX0 0\n", "several solutions"),
    ]:
        with pytest.raises(arcpack.Error, match=cause):
            block.decode(text.encode())
    with pytest.warns(arcpack.ArcpackWarning, match="nothing is packed"):
        assert block.decode(b"Optimal - objective value 7\n0 mine 7 1\n").patterns == ()


def test_a_block_is_never_taken_for_a_whole_job():
    PLAIN.save("job.toml")
    PLAIN.block().write("block.lp", "block.afg")
    PLAIN.model().write("whole.afg")
    assert "pieces_2" in Path("block.lp").read_text()
    with pytest.raises(arcpack.UsageError, match="read_block"):
        arcpack.read_model("block.afg")
    with pytest.raises(arcpack.UsageError, match="no block"):
        arcpack.read_block("whole.afg")
    refused = [["solve", "block.afg", "--solver", "cbc"]]
    for more in (["--prune"], ["--start", "a.mst"], ["--formulation", "reflect"], ["-o", "a.mod"]):
        refused.append(["vbp2lp", "job.toml", "--block", *more])
    for arguments in refused:
        run = command(*arguments)
        assert run.returncode == 2 and "block" in run.stderr, arguments
