Minimize
Z: +1 X30
Subject To
B0: +X32 +X1 +X2 +X7 +X3e +X2d +X24 +X2c +X1b +X23 +X2a +X14 +X1a +X21 +X28 +Xf
 +X13 +X18 +X1f >= 9
B1: +X0 +X5 +Xa +Xe +X11 +X16 +X1d +X26 +X2f +X31 +X40 >= 12
B2: +X35 = 1
B3: +X4 +X9 +Xc +X33 = 1
F0: +X30 -X31 -X32 -X33 -X34 -X35 = 0
F1: -X0 +X31 -X36 = 0
F2: -X1 -X2 -X3 -X4 +X32 = 0
F3: +X0 -X5 -X37 = 0
F4: +X1 -X6 -X7 = 0
F5: +X2 +X6 -X8 -X9 = 0
F6: +X5 -Xa -X38 = 0
F7: +X7 -Xb -Xc = 0
F8: -Xd -Xe +X33 = 0
F9: +X3 +X8 +Xb +Xd -Xf -X10 +X34 = 0
Fa: +Xa -X11 -X39 = 0
Fb: +X4 -X12 -X13 = 0
Fc: +Xf +X10 +X12 -X14 -X15 = 0
Fd: +Xe +X11 -X16 +X35 -X3a = 0
Fe: +X9 -X17 -X18 = 0
Ff: +X13 +X17 -X19 -X1a = 0
F10: +X14 +X15 +X19 -X1b -X1c = 0
F11: +X16 -X1d -X3b = 0
F12: +Xc -X1e -X1f = 0
F13: +X18 +X1e -X20 -X21 = 0
F14: +X1a +X20 -X22 -X23 = 0
F15: +X1b +X1c +X22 -X24 -X25 = 0
F16: +X1d -X26 -X3c = 0
F17: +X1f -X27 -X28 = 0
F18: +X21 +X27 -X29 -X2a = 0
F19: +X23 +X29 -X2b -X2c = 0
F1a: +X24 +X25 +X2b -X2d -X2e = 0
F1b: +X26 -X2f -X3d = 0
F1c: +X28 +X2a +X2c +X2d +X2e -X3e -X3f = 0
F1d: +X2f -X40 -X41 = 0
F1e: -X30 +X36 +X37 +X38 +X39 +X3a +X3b +X3c +X3d +X3e +X3f +X40 +X41 = 0
Bounds
X0 <= 12
X1 <= 9
X2 <= 9
X3 <= 23
X4 <= 1
X5 <= 12
X6 <= 23
X7 <= 9
X8 <= 23
X9 <= 1
Xa <= 12
Xb <= 23
Xc <= 1
Xd <= 23
Xe <= 12
Xf <= 9
X10 <= 23
X11 <= 12
X12 <= 23
X13 <= 9
X14 <= 9
X15 <= 23
X16 <= 12
X17 <= 23
X18 <= 9
X19 <= 23
X1a <= 9
X1b <= 9
X1c <= 23
X1d <= 12
X1e <= 23
X1f <= 9
X20 <= 23
X21 <= 9
X22 <= 23
X23 <= 9
X24 <= 9
X25 <= 23
X26 <= 12
X27 <= 23
X28 <= 9
X29 <= 23
X2a <= 9
X2b <= 23
X2c <= 9
X2d <= 9
X2e <= 23
X2f <= 12
X30 <= 9
X31 <= 12
X32 <= 9
X33 <= 1
X34 <= 23
X35 <= 1
X36 <= 23
X37 <= 23
X38 <= 23
X39 <= 23
X3a <= 23
X3b <= 23
X3c <= 23
X3d <= 23
X3e <= 9
X3f <= 23
X40 <= 12
X41 <= 23
General
X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Xa Xb Xc Xd Xe Xf
X10 X11 X12 X13 X14 X15 X16 X17 X18 X19 X1a X1b X1c X1d X1e X1f
X20 X21 X22 X23 X24 X25 X26 X27 X28 X29 X2a X2b X2c X2d X2e X2f
X30 X31 X32 X33 X34 X35 X36 X37 X38 X39 X3a X3b X3c X3d X3e X3f
X40 X41
End
