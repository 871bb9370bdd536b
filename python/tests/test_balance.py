"""Balanced jobs: `balance`, and the option of that name."""

import itertools
import random
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest

import arcpack
from arcpack import Bin, InputError, Instance, Item, UsageError, balance, solve


def test_balance_gives_n_lists_with_the_least_largest_sum() -> None:
    rng = random.Random(1)
    for _ in range(100):
        sizes, n = [rng.randrange(30) for _ in range(rng.randrange(8))], rng.randint(1, 3)
        bins = balance(sizes, n)
        assert len(bins) == n and sorted(itertools.chain(*bins)) == sorted(sizes)
        assert sum(map(bool, bins)) == min(n, len(sizes))
        best = min(
            max(
                sum(size for size, at in zip(sizes, places, strict=True) if at == b)
                for b in range(n)
            )
            for places in itertools.product(range(n), repeat=len(sizes))
        )
        assert max(map(sum, bins)) == best


def test_balance_takes_dicts_keys_and_durations() -> None:
    times = {"a": "1m", "b": "45s", "c": "0:15"}
    assert balance(times, 2) == [{"a": "1m"}, {"b": "45s", "c": "0:15"}]
    spans = [timedelta(minutes=2), timedelta(seconds=70), timedelta(seconds=50)]
    assert balance(range(3), 2, key=spans.__getitem__) == [[0], [1, 2]]
    with pytest.raises(InputError, match="0 bins"):
        balance([1, 2], 0)


def test_floats_of_any_magnitude_are_balanced() -> None:
    rng = random.Random(2)
    times = [rng.lognormvariate(0, 2) for _ in range(500)]
    loads = [sum(bin) for bin in balance(times, 4, time_limit=1)]
    assert max(loads) < 1.001 * max(sum(times) / 4, *times)


def test_the_option_needs_no_bins_and_combines(tmp_path: Path) -> None:
    plan = solve([5, 4, 3, 2], balance=2)
    assert (plan.status, plan.objective, plan.bound, len(plan.bins)) == ("optimal", 7, 7, 2)
    assert [row["size"] for row in plan.pieces()] == [5, 4, 3, 2]
    assert solve([5, 4, 3, 2], balance=2, conflicts=[(0, 3)]).objective == 8
    workers = [Bin(quantity=1), Bin(quantity=1, used=6)]
    job = Instance([Item(5), Item(4), Item(3), Item(2)], workers, balance=2)
    assert job.bins == tuple(workers) and job.solve().objective == 10
    assert job.replace(items=[50, 1]).solve().objective == 50
    job.save(tmp_path / "job.toml")
    assert arcpack.read(tmp_path / "job.toml").balance == 2
    with pytest.raises(TypeError, match="bins"):
        solve([5, 4])
    with pytest.raises(UsageError, match="balance"):
        plan.stock_after()


def test_a_frame_of_durations_is_balanced() -> None:
    frame = pd.DataFrame({"test": ["a", "b", "c", "d"], "duration": ["2m", "90s", "0:30", "0s"]})
    plan = solve(frame, balance=2)
    assert (plan.objective, plan.instance.units) == (120, ("s",))
    assert "largest load 2min" in str(plan)
