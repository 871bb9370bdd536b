Optimal - objective value 3.00000000
      0 X0                     2                       0
      1 X1                     3                       1
      2 X2                     3                       0
      3 X3                     0                       0
      4 X4                     1                       0
      5 X5                     2                       0
