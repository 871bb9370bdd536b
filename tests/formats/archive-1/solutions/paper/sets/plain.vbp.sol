Optimal - objective value 2.00000000
      0 X1                     2                       1
      1 X0                     2                       0
      2 X2                     2                       0
      3 X3                     0                       0
      4 X4                     2                       0
