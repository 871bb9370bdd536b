"""The best plan of a search that Ctrl-C stopped."""

from typing import NoReturn

from ._plan import Plan

_latest: Plan | None = None


def interrupted_plan() -> Plan | None:
    """The best plan of the last `solve` that Ctrl-C stopped, if it had found one.

    The `KeyboardInterrupt` has the same plan as its `plan`.
    """
    return _latest


def raise_with(interrupt: BaseException, plan: Plan | None) -> NoReturn:
    """Raises what a signal's handler raised, and leaves `plan` within reach."""
    global _latest
    _latest = vars(interrupt)["plan"] = plan
    if plan is not None and hasattr(interrupt, "add_note"):
        interrupt.add_note(f"arcpack.interrupted_plan() gives the best plan so far: {plan!r}")
    raise interrupt
