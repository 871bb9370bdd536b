Minimize
Z: +3 X1 +1.75 X2
Subject To
B0: +X0 +X3 = 3
B1: +X4 +X6 = 4
F0: +X1 +X2 -X3 -X4 = 0
F1: -X0 +X3 -X5 = 0
F2: +X0 -X6 = 0
F3: -X1 +X6 = 0
F4: -X2 +X4 +X5 = 0
Bounds
X0 <= 3
X1 <= 7
X2 <= 7
X3 <= 3
X4 <= 4
X5 <= 7
X6 <= 4
General
X0 X1 X2 X3 X4 X5 X6
End
