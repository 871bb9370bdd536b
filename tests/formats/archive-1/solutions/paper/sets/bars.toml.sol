Optimal - objective value 70.50000000
      0 X1                     3                    23.5
      1 X0                     3                       0
      2 X2                     3                       0
      3 X3                     0                       0
      4 X4                     3                       0
