Minimize
Z: +1 Xa
Subject To
B0: +X0 +X5 +X7 +Xb >= 4
B1: +Xc +X2 +Xd >= 2
B2: +Xe = 1
B3: +X6 +X9 >= 2
F0: +Xa -Xb -Xc -Xd -Xe -Xf = 0
F1: -X0 -X1 +Xb -X10 = 0
F2: -X2 -X3 +Xc -X11 = 0
F3: +X0 -X4 -X5 -X12 = 0
F4: +X1 +X2 +X3 +X4 -X6 +Xd +Xe +Xf -X13 = 0
F5: +X5 -X7 -X8 -X14 = 0
F6: +X6 +X7 +X8 -X9 -X15 = 0
F7: +X9 -X16 = 0
F8: -Xa +X10 +X11 +X12 +X13 +X14 +X15 +X16 = 0
Bounds
X0 <= 4
X1 <= 9
X2 <= 2
X3 <= 9
X4 <= 9
X5 <= 4
X6 <= 2
X7 <= 4
X8 <= 9
X9 <= 2
Xa <= 9
Xb <= 4
Xc <= 2
Xd <= 2
Xe <= 1
Xf <= 9
X10 <= 9
X11 <= 9
X12 <= 9
X13 <= 9
X14 <= 9
X15 <= 9
X16 <= 9
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16
End
