Optimal - objective value 12.50000000
      0 X0                     0                     2.5
      1 X1                     3                     2.5
      2 X2                     2                     2.5
      3 X3                     0                     2.5
      4 X4                     0                     2.5
