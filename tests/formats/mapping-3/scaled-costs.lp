Minimize
Z: +31 X12 +47 X13 +57 X14
Subject To
B0: +X4 +Xc +X17 >= 3
B1: +X1 +X3 +X7 +Xb +X10 +X15 >= 2
B2: +X0 +X5 +X6 +X8 +X9 +Xd +Xe +X11 +X16 >= 5
F0: +X12 +X13 +X14 -X15 -X16 -X17 = 0
F1: -X0 -X1 +X15 +X16 -X18 = 0
F2: -X2 -X3 -X4 +X17 -X19 = 0
F3: +X0 +X2 -X5 -X1a = 0
F4: +X1 -X6 -X1b = 0
F5: +X3 +X5 -X7 -X8 -X1c = 0
F6: +X6 -X9 -X1d = 0
F7: +X4 -Xa -Xb -Xc -X1e = 0
F8: +X7 +X8 +X9 +Xa -Xd -Xe -X1f = 0
F9: +Xb -Xf -X10 -X20 = 0
Fa: +Xd +Xf -X11 -X21 = 0
Fb: +Xc +Xe +X10 +X11 -X22 = 0
Fc: -X12 +X18 +X19 +X1a +X1b +X1c -X23 = 0
Fd: -X13 +X1d +X1e +X1f +X23 -X24 = 0
Fe: -X14 +X20 +X21 +X22 +X24 = 0
Bounds
X0 <= 5
X1 <= 2
X2 <= 10
X3 <= 2
X4 <= 3
X5 <= 5
X6 <= 5
X7 <= 2
X8 <= 5
X9 <= 5
Xa <= 10
Xb <= 2
Xc <= 3
Xd <= 5
Xe <= 5
Xf <= 10
X10 <= 2
X11 <= 5
X12 <= 10
X13 <= 10
X14 <= 10
X15 <= 2
X16 <= 5
X17 <= 3
X18 <= 10
X19 <= 10
X1a <= 10
X1b <= 10
X1c <= 10
X1d <= 10
X1e <= 10
X1f <= 10
X20 <= 10
X21 <= 10
X22 <= 10
X23 <= 10
X24 <= 10
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16 X17 X18 X19 X1a X1b X1c X1d X1e X1f
X20 X21 X22 X23 X24
End
