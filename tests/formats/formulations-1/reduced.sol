Optimal - objective value 12.50000000
      0 X7                     5                     2.5
      1 Xa                     3                       0
      2 X4                     2                       0
      3 X9                     0                       0
      4 Xb                     2                       0
      5 X0                     2                       0
      6 X2                     0                       0
      7 X5                     1                       0
      8 X8                     2                       0
      9 Xc                     3                       0
     10 X1                     0                       0
     11 X3                     0                       0
     12 X6                     0                       0
     13 Xd                     0                       0
