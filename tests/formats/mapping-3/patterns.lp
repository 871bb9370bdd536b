Minimize
Z: +14.5 X0 +14.5 X1 +9 X2 +9 X3 +9 X4 +712 X5 +106.8 X6 -1.5 X7 +569.6 X8
Subject To
B0: +2 X0 +2 X2 +X5 >= 3
B1: +3 X1 +3 X3 +X6 -X7 >= 1
B2: +X4 +X8 >= 2
Q0: +X0 +X1 <= 1
Q1: +X2 +X3 +X4 <= 2
Bounds
X5 <= 3
X6 <= 1
X7 <= 2
X8 <= 2
General
X0 X1 X2 X3 X4 X5 X6 X7 X8
End
