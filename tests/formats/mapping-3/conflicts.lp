Minimize
Z: +1 X1a
Subject To
B0: +X1 +X4 +X7 +X9 +Xc +Xf +X13 +X16 +X1c >= 9
B1: +X0 +X3 +X6 +Xb +Xe +X12 +X15 +X18 +X19 +X1b >= 12
B2: +X1e = 1
B3: +X10 +X1d = 1
F0: +X1a -X1b -X1c -X1d -X1e = 0
F1: -X0 +X1b -X1f = 0
F2: -X1 -X2 +X1c = 0
F3: +X0 -X3 -X20 = 0
F4: +X1 -X4 -X5 = 0
F5: +X3 -X6 -X21 = 0
F6: +X4 -X7 -X8 = 0
F7: +X7 -X9 -Xa = 0
F8: +X6 -Xb +X1d -X22 = 0
F9: +X9 -Xc -Xd = 0
Fa: +Xb -Xe +X1e -X23 = 0
Fb: +X2 +X5 +X8 +Xa +Xc +Xd -Xf -X10 -X11 = 0
Fc: +Xe -X12 -X24 = 0
Fd: +Xf -X13 -X14 = 0
Fe: +X12 -X15 -X25 = 0
Ff: +X13 -X16 -X17 = 0
F10: +X15 -X18 -X26 = 0
F11: +X18 -X19 -X27 = 0
F12: +X10 +X11 +X14 +X16 +X17 +X19 -X28 = 0
F13: -X1a +X1f +X20 +X21 +X22 +X23 +X24 +X25 +X26 +X27 +X28 = 0
Bounds
X0 <= 12
X1 <= 9
X2 <= 23
X3 <= 12
X4 <= 9
X5 <= 23
X6 <= 12
X7 <= 9
X8 <= 23
X9 <= 9
Xa <= 23
Xb <= 12
Xc <= 9
Xd <= 23
Xe <= 12
Xf <= 9
X10 <= 1
X11 <= 23
X12 <= 12
X13 <= 9
X14 <= 23
X15 <= 12
X16 <= 9
X17 <= 23
X18 <= 12
X19 <= 12
X1a <= 23
X1b <= 12
X1c <= 9
X1d <= 1
X1e <= 1
X1f <= 23
X20 <= 23
X21 <= 23
X22 <= 23
X23 <= 23
X24 <= 23
X25 <= 23
X26 <= 23
X27 <= 23
X28 <= 23
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16 X17 X18 X19 X1a X1b X1c X1d X1e X1f
X20 X21 X22 X23 X24 X25 X26 X27 X28
End
