Minimize
Z: +1 X1
Subject To
B0: +X0 +X2 >= 3
F0: +X1 -X2 = 0
F1: -X0 +X2 -X3 = 0
F2: +X0 -X4 = 0
F3: -X1 +X3 +X4 = 0
Bounds
X0 <= 3
X1 <= 3
X2 <= 3
X3 <= 3
X4 <= 3
General
X0 X1 X2 X3 X4
End
