Minimize
Z: +1 X1c +1 X1d
Subject To
B0: +X1 +X4 +X7 +X9 +Xc +X10 +X13 +X16 +X19 +X1f >= 9
B1: +X0 +X3 +X6 +Xa +Xb +Xe +Xf +X12 +X15 +X18 +X1b +X1e >= 12
B2: +X21 = 1
B3: +X20 = 1
F0: +X1c +X1d -X1e -X1f -X20 -X21 = 0
F1: -X0 +X1e -X22 = 0
F2: -X1 -X2 +X1f -X23 = 0
F3: +X0 -X3 -X24 = 0
F4: +X1 -X4 -X5 -X25 = 0
F5: +X3 -X6 -X26 = 0
F6: +X4 -X7 -X8 -X27 = 0
F7: -X9 -Xa +X20 -X28 -X29 = 0
F8: +X6 -Xb -X2a = 0
F9: +X7 +X9 -Xc -Xd -X2b = 0
Fa: -Xe +X21 -X2c -X2d = 0
Fb: +Xa +Xb -Xf -X2e = 0
Fc: +Xc -X10 -X11 -X2f = 0
Fd: +Xe +Xf -X12 -X30 = 0
Fe: +X10 -X13 -X14 -X31 = 0
Ff: +X12 -X15 -X32 = 0
F10: +X13 -X16 -X17 -X33 = 0
F11: +X15 -X18 -X34 = 0
F12: +X16 -X19 -X1a -X35 = 0
F13: +X18 -X1b -X36 = 0
F14: +X2 +X5 +X8 +Xd +X11 +X14 +X17 +X19 +X1a -X37 = 0
F15: +X1b -X38 = 0
F16: -X1c +X22 +X24 +X26 +X28 +X2a +X2c +X2e +X30 +X32 +X34 +X36 +X38 = 0
F17: -X1d +X23 +X25 +X27 +X29 +X2b +X2d +X2f +X31 +X33 +X35 +X37 = 0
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
Xa <= 12
Xb <= 12
Xc <= 9
Xd <= 23
Xe <= 12
Xf <= 12
X10 <= 9
X11 <= 23
X12 <= 12
X13 <= 9
X14 <= 23
X15 <= 12
X16 <= 9
X17 <= 23
X18 <= 12
X19 <= 9
X1a <= 23
X1b <= 12
X1c <= 23
X1d <= 23
X1e <= 12
X1f <= 9
X20 <= 1
X21 <= 1
X22 <= 23
X23 <= 23
X24 <= 23
X25 <= 23
X26 <= 23
X27 <= 23
X28 <= 23
X29 <= 23
X2a <= 23
X2b <= 23
X2c <= 23
X2d <= 23
X2e <= 23
X2f <= 23
X30 <= 23
X31 <= 23
X32 <= 23
X33 <= 23
X34 <= 23
X35 <= 23
X36 <= 23
X37 <= 23
X38 <= 23
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16 X17 X18 X19 X1a X1b X1c X1d X1e X1f
X20 X21 X22 X23 X24 X25 X26 X27 X28 X29 X2a X2b X2c X2d X2e X2f
X30 X31 X32 X33 X34 X35 X36 X37 X38
End
