Optimal - objective value 2.00000000
      0 X0                     0                       0
      1 X1                     1                       0
      2 X2                     0                       0
      3 X3                     1                       0
      4 X4                     2                       1
      5 X5                     1                       0
      6 X6                     0                       0
      7 X7                     1                       0
      8 X8                     0                       0
      9 X9                     0                       0
     10 Xa                     0                       0
     11 Xb                     2                       0
