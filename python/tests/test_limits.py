"""Limits, threads and Ctrl-C. Nothing is timed: a call that ignored them would never return."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import HARD_CAPACITY, hard_instance, hard_sizes

import arcpack


def test_a_limit_gives_the_best_plan_so_far():
    plan = hard_instance().solve(time_limit=0.2)
    assert plan.status == "feasible" and plan.bound < plan.objective


def test_a_work_limit_gives_the_same_plan_every_time():
    plans = [hard_instance().solve(time_limit=None, work_limit=5e6, threads=n) for n in (1, 2)]
    assert plans[0].status == "feasible" and plans[0].assignment == plans[1].assignment


def test_pack_keeps_to_its_time_limit():
    assert sum(map(len, arcpack.pack(hard_sizes(), HARD_CAPACITY, time_limit=0.1))) == 400


def test_calls_from_many_threads():
    def objective(demand):
        return arcpack.solve([arcpack.Item(5, demand)], 10).objective

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(objective, range(0, 80, 2))) == list(range(40))


CHILD = """
import os, signal, sys, threading, time
from support import hard_instance
instance = hard_instance()

def interrupt():
    # This thread runs at all only if the call has released the GIL.
    while sys._current_frames()[threading.main_thread().ident].f_code.co_name != "{call}":
        time.sleep(0.01)
    time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt).start()
try:
    instance.{call}(time_limit=None)
except KeyboardInterrupt:
    print("interrupted", instance.solve(time_limit=0.2).status)
"""


@pytest.mark.parametrize("call", ["solve", "model"])
def test_a_long_call_releases_the_gil_and_answers_ctrl_c(call):
    child = [sys.executable, "-B", "-c", CHILD.format(call=call)]
    run = subprocess.run(
        child, cwd=Path(__file__).parent, capture_output=True, text=True, timeout=120, check=False
    )
    assert (run.stdout, run.stderr) == ("interrupted feasible\n", "")


def test_ctrl_c_leaves_the_best_plan_within_reach():
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    instance, plan, delay = hard_instance(), None, 0.2
    try:
        # On a busy machine the signal may come before any packing.
        while plan is None and delay < 60:
            with pytest.raises(KeyboardInterrupt) as caught:
                threading.Timer(delay, signal.raise_signal, [signal.SIGUSR1]).start()
                instance.solve(time_limit=None)
            plan, delay = getattr(caught.value, "plan", None), 2 * delay
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert plan is arcpack.interrupted_plan()
    assert plan.status == "feasible" and None not in plan.assignment


def test_a_handler_that_does_not_raise_leaves_the_work_alone():
    caught = []
    before = signal.signal(signal.SIGUSR1, lambda *_: caught.append(True))
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGUSR1])
    try:
        timer.start()
        assert hard_instance().solve(time_limit=0.4).status == "feasible"
        timer.join()
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert caught
