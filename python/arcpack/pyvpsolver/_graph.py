"""`AFGraph`: a graph to build one's own model from, and to read its flows back."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, TypeAlias

from .. import _native
from ._drawing import Edge, picture
from ._files import as_runtime_error

Arc: TypeAlias = tuple[Any, Any, Any]
Names: TypeAlias = dict[Arc, str]
Row: TypeAlias = tuple[list[tuple[str, int]], str, int]
Vector: TypeAlias = tuple[Any, ...]


class AFGraph:
    """An arc-flow graph, with its nodes and labels named as pyvpsolver names them.

    Attributes:
        V: The nodes: numbers, and the source and the targets by name.
        A: The arcs, as tail, head and label. A label is one of the instance's `labels`, or `LOSS`.
        S: The source.
        Ts: The target of each bin type.
        LOSS: The label of arcs that carry no piece.
        names: The variable of each arc that has been named.
        flow: By arc, what `set_flow` gave it and `extract_solution` has not taken.
        labels: By arc, what `set_labels` says that it carries.
    """

    def __init__(
        self, V: Iterable[Any], A: Iterable[Arc], S: Any, Ts: Iterable[Any], LOSS: Any = None
    ) -> None:
        self.V, self.A = list(dict.fromkeys(V)), list(dict.fromkeys(A))
        self.S, self.Ts, self.LOSS = S, list(Ts), LOSS
        self.names: Names = {}
        self.flow: dict[Arc, float] | None = None
        self.labels: Mapping[Arc, Iterable[Any]] | None = None

    def relabel(
        self, fv: Callable[[Any], Any], fa: Callable[[Any], Any] = lambda label: label
    ) -> None:
        """Renames the nodes by `fv` and the labels by `fa`. An arc that becomes a loop goes."""
        arcs = ((fv(tail), fv(head), fa(label)) for tail, head, label in self.A)
        self.A = list(dict.fromkeys(arc for arc in arcs if arc[0] != arc[1]))
        self.V = list(dict.fromkeys(map(fv, self.V)))
        self.S, self.Ts, self.LOSS = fv(self.S), list(map(fv, self.Ts)), fa(self.LOSS)

    def get_vertices_sorted(self, reverse: bool = False) -> list[Any]:
        """The nodes, by type and then by value."""
        return sorted(self.V, key=_rank, reverse=reverse)

    def get_arcs_sorted(self, reverse: bool = False) -> list[Arc]:
        """The arcs, by tail, head and label."""
        return sorted(self.A, key=lambda arc: list(map(_rank, arc)), reverse=reverse)

    def vname(self, u: Any, v: Any, i: Any, vnames: Names | None = None) -> str:
        """The name of an arc's variable in `vnames`, or else in `names`. A new one is added."""
        names = self.names if vnames is None else vnames
        return names.setdefault((u, v, i), f"F{len(names):x}")

    def get_flow_cons(self, vnames: Names | None = None) -> tuple[list[str], list[Row]]:
        """The variables, and a row `(terms, "=", 0)` per node that arcs both enter and leave."""
        variables = []
        entering: dict[Any, list[tuple[str, int]]] = {node: [] for node in self.V}
        leaving: dict[Any, list[tuple[str, int]]] = {node: [] for node in self.V}
        for tail, head, label in self.get_arcs_sorted():
            variables.append(name := self.vname(tail, head, label, vnames))
            entering[head].append((name, 1))
            leaving[tail].append((name, -1))
        inner = (it for it in self.get_vertices_sorted() if entering[it] and leaving[it])
        return variables, [(entering[node] + leaving[node], "=", 0) for node in inner]

    def get_assocs(self, vnames: Names | None = None) -> dict[Any, list[str]]:
        """By label, the variables of its arcs."""
        variables: dict[Any, list[str]] = {}
        for tail, head, label in self.get_arcs_sorted():
            variables.setdefault(label, []).append(self.vname(tail, head, label, vnames))
        return variables

    def lpaths_source(
        self, weights: Mapping[Any, Sequence[Any]], capacities: Sequence[Sequence[Any]]
    ) -> dict[Any, Vector]:
        """By node and per dimension, the longest path from the source."""
        zero = (0,) * len(capacities[0])
        loads: dict[Any, Vector] = {self.S: zero}
        for tail, head, label in self._forward_arcs():
            if tail in loads:
                load = tuple(a + b for a, b in zip(loads[tail], self._weight(label, weights, zero)))
                loads[head] = tuple(map(max, load, loads.get(head, load)))
        return loads

    def lpaths_targets(
        self, weights: Mapping[Any, Sequence[Any]], capacities: Sequence[Sequence[Any]]
    ) -> dict[Any, Vector]:
        """By node and per dimension, the most load with which every path on from it still fits."""
        zero = (0,) * len(capacities[0])
        loads = {target: tuple(it) for target, it in zip(self.Ts, capacities, strict=True)}
        for tail, head, label in reversed(self._forward_arcs()):
            if head in loads and tail not in self.Ts:
                load = tuple(a - b for a, b in zip(loads[head], self._weight(label, weights, zero)))
                loads[tail] = tuple(map(min, load, loads.get(tail, load)))
        return loads

    def set_flow(self, varvalues: Mapping[str, float], vnames: Names | None = None) -> None:
        """Takes the flows from the values of the variables. One that is missing is 0."""
        flows = ((arc, varvalues.get(self.vname(*arc, vnames), 0)) for arc in self.A)
        self.flow = {arc: flow for arc, flow in flows if flow != 0}

    def set_labels(self, labels: Mapping[Arc, Iterable[Any]]) -> None:
        """Sets what each arc adds to a pattern."""
        self.labels = labels

    def extract_solution(
        self, source: Any, direction: str, target: Any, flow_limit: float = math.inf
    ) -> list[tuple[float, list[Any]]]:
        """Takes paths from `source` to `target` out of `flow`, up to `flow_limit` in all.

        The search runs forwards with "->" and backwards with "<-". Each distinct pattern comes as
        its flow and its sorted labels.
        """
        flow, labels = self.flow, self.labels
        if flow is None or labels is None:
            raise RuntimeError("call set_flow and set_labels first")
        if direction not in ("->", "<-"):
            raise ValueError(f"direction must be '->' or '<-', not {direction!r}")
        start, end, near = (source, target, 0) if direction == "->" else (target, source, 1)
        onward: dict[Any, list[Arc]] = {}
        for arc in self.get_arcs_sorted():
            if flow.get(arc, 0) > 0:
                onward.setdefault(arc[near], []).append(arc)
        patterns: dict[tuple[Any, ...], float] = {}
        while flow_limit > 0 and (path := _path(start, end, onward, 1 - near, flow)):
            amount = min(*(flow[arc] for arc in path), flow_limit)
            flow_limit -= amount
            for arc in path:
                flow[arc] -= amount
            pattern = tuple(sorted((it for arc in path for it in labels.get(arc, ())), key=_rank))
            patterns[pattern] = patterns.get(pattern, 0) + amount
        ordered = sorted(patterns, key=lambda pattern: list(map(_rank, pattern)))
        return [(patterns[pattern], list(pattern)) for pattern in ordered]

    def draw(
        self,
        svg_file: str | os.PathLike[str],
        show_labels: bool = False,
        ignore: Iterable[tuple[Any, Any]] | None = None,
        back: Iterable[tuple[Any, Any]] | None = None,
        loss: Any = None,
        weights: Mapping[Any, Sequence[Any]] | None = None,
        capacities: Sequence[Sequence[Any]] | None = None,
        lpaths: bool = False,
        graph_attrs: object = None,
        verbose: bool = False,
    ) -> None:
        """Draws the graph. Graphviz is not used, so `graph_attrs` has no effect.

        Args:
            svg_file: The picture.
            show_labels: Whether to write each arc's label on it, or its weight if that is given.
            ignore: Tails and heads of the arcs to leave out.
            back: Tails and heads of the arcs that lead backwards, besides those into the source.
            loss: The label, or a list of the labels, to draw dashed. By default `LOSS`.
            weights: By label.
            capacities: Per bin type.
            lpaths: Whether to write the longest paths under each node. It needs the last two.
        """
        captions = {node: [str(node)] for node in self.get_vertices_sorted()}
        if lpaths:
            if weights is None or capacities is None:
                raise ValueError("lpaths=True needs weights and capacities")
            for longest in (self.lpaths_source, self.lpaths_targets):
                for node, load in longest(weights, capacities).items():
                    captions[node].append(_numbers(load))
        losses = loss if isinstance(loss, list) else [self.LOSS if loss is None else loss]
        hidden = set(ignore or ())
        edges = []
        for tail, head, label in self.get_arcs_sorted():
            if (tail, head) not in hidden:
                text = _numbers(weights[label]) if weights and label in weights else str(label)
                kind = None if label in losses else label
                edges.append(Edge(tail, head, kind, text if show_labels else ""))
        depths = dict.fromkeys(captions, 0)
        for tail, head, _ in self._forward_arcs(hidden.union(back or ())):
            depths[head] = max(depths[head], depths[tail] + 1)
        with as_runtime_error():
            _native.write(Path(svg_file), "svg", picture(captions, depths, edges), [], False)

    def _weight(self, label: Any, weights: Mapping[Any, Sequence[Any]], zero: Vector) -> Vector:
        return zero if label == self.LOSS else tuple(weights[label])

    def _forward_arcs(self, without: Iterable[tuple[Any, Any]] = ()) -> list[Arc]:
        """The arcs that do not enter the source, each after all that enter its tail."""
        left_out = set(without)
        arcs = [arc for arc in self.A if arc[1] != self.S and arc[:2] not in left_out]
        sorter: TopologicalSorter[Any] = TopologicalSorter()
        for tail, head, _ in arcs:
            sorter.add(head, tail)
        try:
            places = {node: place for place, node in enumerate(sorter.static_order())}
        except CycleError as error:
            raise ValueError(f"the cycle {error.args[1]} does not pass the source") from None
        return sorted(arcs, key=lambda arc: places[arc[0]])


def _rank(value: Any) -> tuple[str, Any]:
    """A key that orders values of different types."""
    return type(value).__name__, value


def _numbers(vector: Iterable[Any]) -> str:
    return ", ".join(map(str, vector))


def _path(
    start: Any, end: Any, onward: Mapping[Any, list[Arc]], far: int, flow: Mapping[Arc, float]
) -> list[Arc]:
    """Arcs with flow that lead from `start` to `end`, if any do. `arc[far]` is where one leads."""
    path: list[Arc] = []
    seen, untried = {start}, [iter(onward.get(start, ()))]
    while untried:
        arc = next((it for it in untried[-1] if flow[it] > 0 and it[far] not in seen), None)
        if arc is None:
            untried.pop()
            del path[-1:]
            continue
        path.append(arc)
        if arc[far] == end:
            break
        seen.add(arc[far])
        untried.append(iter(onward.get(arc[far], ())))
    return path
