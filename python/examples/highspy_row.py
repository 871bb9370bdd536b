"""Adds a row of our own to the model in highspy: at most one bar is a long one."""

import highspy
import numpy as np

import arcpack
from arcpack import Bin, Item

instance = arcpack.Instance(
    [Item(1980, demand=8, name="post"), Item(870, demand=6, name="brace")],
    [Bin(6000, cost=38.9, name="long"), Bin(4000, cost=27.5, name="short")],
    kerf=3,
)
model = instance.model(reduce=True)
matrix = model.matrix()
rows, columns = matrix.shape

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
lp = highspy.HighsLp()
lp.num_row_, lp.num_col_ = rows, columns
lp.col_cost_, lp.col_lower_, lp.col_upper_ = matrix.cost, matrix.lower, matrix.upper
lp.row_lower_, lp.row_upper_ = matrix.row_lower, matrix.row_upper
lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
lp.a_matrix_.value_ = matrix.data
lp.integrality_ = [highspy.HighsVarType.kInteger] * columns
highs.passModel(lp)

# The flow on a bin type's arc is the number of those bins.
long_bars = np.flatnonzero(model.arcs.bin == 0)
highs.addRow(0, 1, len(long_bars), long_bars, np.ones(len(long_bars)))

highs.run()
plan = model.decode(highs.getSolution().col_value)
print(plan)
