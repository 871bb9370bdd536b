Minimize
Z: +23.5 X1
Subject To
B0: +X0 +X2 >= 5
F0: +X1 -X2 = 0
F1: -X0 +X2 -X3 = 0
F2: +X0 -X4 = 0
F3: -X1 +X3 +X4 = 0
Bounds
X0 <= 5
X1 <= 5
X2 <= 5
X3 <= 5
X4 <= 5
General
X0 X1 X2 X3 X4
End
