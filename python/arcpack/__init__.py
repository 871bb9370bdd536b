"""Bin packing, cutting stock and vector packing: an exact solver, and models for any MIP solver.

To                                   Use
pack your own objects                `pack`
spread them evenly over n bins       `balance`
solve a job with prices, stock, ...  `solve`, with `Item` and `Bin` or with data frames
read a cut list or an instance file  `read`
get the integer program              `Instance.model`, then `Model.write` or `Model.matrix`
put packing into your own model      `Instance.block`, then `Block.add_to`
get the LP bound and its prices      `Instance.relax`
read a solver's answer               `Model.decode`
run code written for pyvpsolver      `arcpack.pyvpsolver`

>>> import arcpack
>>> plan = arcpack.solve([arcpack.Item(1980, demand=8)], arcpack.Bin(6000, cost=38.9), kerf=3)
>>> plan.status, plan.objective, len(plan.bins)
('optimal', 116.7, 3)
"""

from ._block import AddedBlock, Block
from ._errors import ArcpackWarning, Error, InputError, LimitError, NoPackingError, UsageError
from ._instance import Instance
from ._interrupt import interrupted_plan
from ._matrix import Arc, Arcs, Matrix
from ._model import Model
from ._native import VERSION as _VERSION
from ._parts import Bin, Item
from ._plan import Pattern, PlacedPiece, Placement, Plan
from ._read import read, read_all, read_block, read_model
from ._relaxation import FractionalPattern, Relaxation
from ._solve import balance, pack, solve

__version__ = _VERSION

__all__ = [
    "AddedBlock",
    "Arc",
    "ArcpackWarning",
    "Arcs",
    "Bin",
    "Block",
    "Error",
    "FractionalPattern",
    "InputError",
    "Instance",
    "Item",
    "LimitError",
    "Matrix",
    "Model",
    "NoPackingError",
    "Pattern",
    "PlacedPiece",
    "Placement",
    "Plan",
    "Relaxation",
    "UsageError",
    "balance",
    "interrupted_plan",
    "pack",
    "read",
    "read_all",
    "read_block",
    "read_model",
    "solve",
]
