NAME          ARCPACK
ROWS
 N  Z
 G  B0
 E  F0
 E  F1
 E  F2
 E  F3
COLUMNS
    X0        F1        -1             F2        1
    X0        B0        1
    X1        F3        -1             F0        1
    X1        Z         1
    X2        F0        -1             F1        1
    X2        B0        1
    X3        F1        -1             F3        1
    X4        F2        -1             F3        1
RHS
    R         B0        3
BOUNDS
 UP B         X0        3
 UP B         X1        3
 UP B         X2        3
 UP B         X3        3
 UP B         X4        3
ENDATA
