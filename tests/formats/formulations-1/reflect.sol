Optimal - objective value 12.50000000
      0 X8                     5                     2.5
      1 X5                     3                       0
      2 X2                     4                       0
      3 X0                     3                       0
      4 X3                     3                       0
      5 X6                     2                       0
      6 X1                     0                       0
      7 X4                     0                       0
      8 X7                     0                       0
