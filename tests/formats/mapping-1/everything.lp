Minimize
Z: +1.125 X4 +4.75 X5
Subject To
B0: +X8 = 1
B1: +X0 +X2 +X7 +X6 >= 2
B2: +X3 +X9 >= 3
F0: +X4 +X5 -X6 -X7 -X8 -X9 = 0
F1: -X0 +X6 -Xa = 0
F2: -X1 -X2 +X7 -Xb = 0
F3: +X1 -X3 +X8 +X9 -Xc = 0
F4: +X0 +X2 +X3 -Xd = 0
F5: -X4 +Xa +Xb +Xc -Xe = 0
F6: -X5 +Xd +Xe = 0
Bounds
X0 <= 2
X1 <= 6
X2 <= 2
X3 <= 3
X4 <= 2
X5 <= 6
X6 <= 2
X7 <= 2
X8 <= 1
X9 <= 3
Xa <= 6
Xb <= 6
Xc <= 6
Xd <= 6
Xe <= 6
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe
End
