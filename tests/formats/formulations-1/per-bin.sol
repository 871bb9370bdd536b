Optimal - objective value 15.00000000
      1 X25                    5                       3
      3 X10                    1                       0
      5 Xd                     4                       0
      9 X14                    4                       0
     16 X21                    4                       0
     26 X1e                    1                       0
     27 X22                    1                       0
     29 X27                    5                       0
     54 X36                    5                       0
