Minimize
Z: +14.5 X8 +9 X9 +712 X11 +106.8 X12 -1.5 X13 +569.6 X14
Subject To
B0: +Xb +X2 +Xc +X11 >= 3
B1: +X0 +X5 +Xa +X12 -X13 >= 1
B2: +Xd +X14 >= 2
F0: +X8 +X9 -Xa -Xb -Xc -Xd = 0
F1: -X0 -X1 +Xa = 0
F2: -X2 -X3 -X4 +Xb = 0
F3: +X0 -X5 -X6 = 0
F4: +X2 +X3 +X5 -X7 +Xc = 0
F5: +X1 +X4 +X6 +X7 -Xe -Xf = 0
F6: +Xd -X10 = 0
F7: -X8 +Xe = 0
F8: -X9 +Xf +X10 = 0
Bounds
X0 <= 3
X1 <= 8
X2 <= 3
X3 <= 8
X4 <= 8
X5 <= 3
X6 <= 8
X7 <= 8
X8 <= 1
X9 <= 2
Xa <= 3
Xb <= 3
Xc <= 3
Xd <= 2
Xe <= 8
Xf <= 8
X10 <= 8
X11 <= 3
X12 <= 1
X13 <= 2
X14 <= 2
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14
End
