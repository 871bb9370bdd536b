Minimize
Z: +1 X4
Subject To
B0: +X5 = 1
B1: +X1 +X6 = 1
B2: +X2 +X7 = 1
B3: +X3 = 1
F0: +X4 -X5 -X6 -X7 -X8 = 0
F1: -X0 -X1 +X5 -X9 = 0
F2: +X0 -X2 -X3 +X6 +X7 +X8 -Xa = 0
F3: +X1 +X2 +X3 -Xb = 0
F4: -X4 +X9 +Xa +Xb = 0
Bounds
X0 <= 4
X1 <= 1
X2 <= 1
X3 <= 1
X4 <= 4
X5 <= 1
X6 <= 1
X7 <= 1
X8 <= 4
X9 <= 4
Xa <= 4
Xb <= 4
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb
End
