Minimize
Z: -1 X1 +0 X6 +0 X7 +0 X8
Subject To
B0: +X3 +X6 = 1
B1: +X2 +X4 +X7 = 3
B2: +X0 +X5 +X8 = 3
F0: +X1 -X2 -X3 = 0
F1: -X0 +X2 -X4 = 0
F2: +X0 -X5 = 0
F3: -X1 +X3 +X4 +X5 = 0
Bounds
X0 <= 3
X1 <= 3
X2 <= 3
X3 <= 1
X4 <= 3
X5 <= 3
X6 <= 1
X7 <= 3
X8 <= 3
General
X0 X1 X2 X3 X4 X5 X6 X7 X8
End
