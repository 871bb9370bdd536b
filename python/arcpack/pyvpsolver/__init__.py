"""The interface of VPSolver's Python package, on arcpack: change the import and nothing else.

>>> from arcpack.pyvpsolver.solvers import vbpsolver
>>> vbpsolver.solve([10], [[5], [7]], [2, 1], verbose=False)
(2, [[(1, [(0, 0), (0, 0)]), (1, [(1, 0)])]])

A call that names no script needs no solver. As in pyvpsolver, a failure raises `RuntimeError`.
"""

from . import solvers
from ._commands import VPSolver
from ._graph import AFGraph
from ._instances import MVP, VBP
from ._models import AFG, LP, MPS

__all__ = ["AFG", "LP", "MPS", "MVP", "VBP", "AFGraph", "VPSolver", "solvers"]
