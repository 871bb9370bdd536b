Minimize
Z: +1 X3
Subject To
B0: +X6 >= 2
B1: +X4 >= 2
B2: +X1 +X5 >= 2
B3: +X2 = 1
F0: +X3 -X4 -X5 -X6 -X7 = 0
F1: -X0 -X1 +X4 +X5 -X8 = 0
F2: +X0 -X2 +X6 +X7 -X9 = 0
F3: +X1 +X2 -Xa = 0
F4: -X3 +X8 +X9 +Xa = 0
Bounds
X0 <= 7
X1 <= 2
X2 <= 1
X3 <= 7
X4 <= 2
X5 <= 2
X6 <= 2
X7 <= 7
X8 <= 7
X9 <= 7
Xa <= 7
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa
End
