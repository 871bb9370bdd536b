Minimize
Z: +14.5 X13 +9 X14 +712 X15 +106.8 X16 -1.5 X17 +569.6 X18
Subject To
B0: +X5 +Xb +X15 >= 3
B1: +X3 +X7 +X9 +Xd +Xf +X16 -X17 >= 1
B2: +X11 +X18 >= 2
F0: -X0 -X1 -X2 +2 X13 +2 X14 = 0
F1: +X0 -X3 -X4 -X5 = 0
F2: +X3 +X4 -X6 -X7 = 0
F3: +X5 +X6 -X8 -Xd = 0
F4: +X7 +X8 -Xd -2 Xe = 0
F5: +X1 -X9 -Xa -Xb = 0
F6: +X9 +Xa -Xc -2 Xf = 0
F7: +Xb +Xc -2 X10 = 0
F8: +X2 -2 X11 -2 X12 = 0
F9: +Xd +Xe -X13 = 0
Fa: +Xf +X10 +X11 +X12 -X14 = 0
Bounds
X0 <= 4
X1 <= 4
X2 <= 4
X3 <= 3
X4 <= 4
X5 <= 3
X6 <= 4
X7 <= 3
X8 <= 4
X9 <= 3
Xa <= 4
Xb <= 3
Xc <= 4
Xd <= 3
Xe <= 4
Xf <= 3
X10 <= 4
X11 <= 2
X12 <= 4
X13 <= 1
X14 <= 2
X15 <= 3
X16 <= 1
X17 <= 2
X18 <= 2
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16 X17 X18
End
