"""`AFG`, `LP` and `MPS`: a graph and its model files."""

import filecmp
import os
from pathlib import Path

from .. import _native
from .._limits import limits
from .._model import Model
from .._read import read_model
from ._files import LazyFile, as_runtime_error
from ._graph import AFGraph
from ._instances import MVP, VBP

Node = int | str


class AFG(LazyFile):
    """The arc-flow graph of an instance. It is built only when something needs it."""

    _ending = "afg"
    _built: Model | None = None
    output = ""
    """In pyvpsolver, what `vbp2afg` printed."""

    def __init__(self, instance: VBP | MVP, verbose: bool | None = None) -> None:
        if not isinstance(instance, VBP | MVP):
            raise TypeError(f"expected a VBP or an MVP, not {type(instance).__name__}")
        self.instance = instance

    @classmethod
    def from_file(cls, afg_file: str | os.PathLike[str], verbose: bool | None = None) -> "AFG":
        """Reads a graph that either program wrote."""
        with as_runtime_error():
            model = read_model(afg_file)
        graph = cls(MVP._of(model.instance))
        graph._built = model
        return graph

    @property
    def afg_file(self) -> str:
        """The same as `filename`."""
        return self.filename

    def graph(self) -> AFGraph:
        """Its nodes and arcs."""
        with as_runtime_error():
            arcs = list(self._model.arcs)
        count = len(self.instance.capacities())
        targets = ["T"] if count == 1 else [f"T{bin + 1}" for bin in range(count)]
        names = {0: "S"} | {arc.tail: targets[arc.bin] for arc in arcs if arc.bin is not None}
        loss = len(self.instance.labels)

        def label(item: int | None, option: int | None) -> object:
            if item is None:
                return loss
            return item if isinstance(self.instance, VBP) else (item, option)

        def node(number: int) -> Node:
            return names.get(number, number)

        nodes = sorted({end for arc in arcs for end in (arc.tail, arc.head)})
        named = [(node(arc.tail), node(arc.head), label(arc.item, arc.option)) for arc in arcs]
        return AFGraph(list(map(node, nodes)), named, "S", targets, loss)

    def draw(
        self,
        svg_file: str | os.PathLike[str],
        lpaths: bool = False,
        graph_attrs: object = None,
        verbose: bool = False,
    ) -> None:
        """Draws a graph of up to 500 arcs. Graphviz is not used, so its options have no effect."""
        with as_runtime_error():
            _native.write(Path(svg_file), "svg", self._model._inner.draw("svg"), [], False)

    @property
    def _model(self) -> Model:
        # Before Python 3.12, `cached_property` would let only one thread build a graph at a time.
        if self._built is None:
            self._built = self.instance._instance.model(continuous=self.instance.vtype == "C")
        return self._built

    def _write(self, path: str) -> None:
        self._save(path, "afg")

    def _save(self, path: str | os.PathLike[str], format: str) -> None:
        """Writes the graph or its model. Here the ending of `path` does not choose the format."""
        self._model._inner.save(([(Path(path), format)], "fixed", [], False), limits())


class ModelFile(LazyFile):
    """What `LP` and `MPS` share."""

    output = ""
    """In pyvpsolver, what the program that wrote the file printed."""

    def __init__(self, graph: AFG, verbose: bool | None = None) -> None:
        if not isinstance(graph, AFG):
            raise TypeError(f"expected an AFG, not {type(graph).__name__}")
        self.afg_graph = graph

    def _write(self, path: str) -> None:
        self.afg_graph._save(path, self._ending)

    def _is_copied_in(self, path: str) -> bool:
        """Whether that file holds this model, with no change."""
        return filecmp.cmp(self.filename, path, shallow=False)


class LP(ModelFile):
    """The model of a graph, in the LP format."""

    _ending = "lp"

    @property
    def lp_file(self) -> str:
        """The same as `filename`."""
        return self.filename


class MPS(ModelFile):
    """The model of a graph, in the fixed MPS format."""

    _ending = "mps"

    @property
    def mps_file(self) -> str:
        """The same as `filename`."""
        return self.filename
