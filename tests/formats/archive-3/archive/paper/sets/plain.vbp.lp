Minimize
Z: +1 X1
Subject To
B0: +X2 >= 3
B1: +X0 +X3 >= 2
F0: +X1 -X2 -X3 = 0
F1: -X0 +X2 +X3 -X4 = 0
F2: +X0 -X5 = 0
F3: -X1 +X4 +X5 = 0
Bounds
X0 <= 2
X1 <= 5
X2 <= 3
X3 <= 2
X4 <= 5
X5 <= 5
General
X0 X1 X2 X3 X4 X5
End
