Optimal - objective value 1.50000000
      0 X0                   1.5                       0
      1 X1                   1.5                       0
      2 X2                   1.5                       0
      3 X3                     0                     0.5
      4 X4                   1.5                       0
