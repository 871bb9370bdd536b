Minimize
Z: +1 Xb
Subject To
B0: +Xe = 1
B1: +X6 +Xc = 1
B2: +X1 +X7 +Xd = 1
B3: +X2 +X3 +Xf = 1
B4: +X4 +X9 = 1
B5: +Xa = 1
F0: +Xb -Xc -Xd -Xe -Xf -X10 = 0
F1: -X0 -X1 -X2 +Xc +Xd -X11 = 0
F2: +X0 -X3 -X4 -X5 -X6 -X7 +Xe +Xf +X10 -X12 = 0
F3: +X1 +X2 -X8 -X9 -X13 = 0
F4: +X3 +X4 +X5 +X8 -Xa -X14 = 0
F5: +X6 +X7 +X9 +Xa -X15 = 0
F6: -Xb +X11 +X12 +X13 +X14 +X15 = 0
Bounds
X0 <= 6
X1 <= 1
X2 <= 1
X3 <= 1
X4 <= 1
X5 <= 6
X6 <= 1
X7 <= 1
X8 <= 6
X9 <= 1
Xa <= 1
Xb <= 6
Xc <= 1
Xd <= 1
Xe <= 1
Xf <= 1
X10 <= 6
X11 <= 6
X12 <= 6
X13 <= 6
X14 <= 6
X15 <= 6
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15
End
