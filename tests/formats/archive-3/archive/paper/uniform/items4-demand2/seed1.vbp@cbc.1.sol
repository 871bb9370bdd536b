Optimal - objective value 4.00000000
      0 X0                     0                       0
      1 X1                     2                       0
      2 X2                     1                       0
      3 X3                     4                       1
      4 X4                     2                       0
      5 X5                     0                       0
      6 X6                     2                       0
      7 X7                     0                       0
      8 X8                     0                       0
      9 X9                     1                       0
     10 Xa                     3                       0
