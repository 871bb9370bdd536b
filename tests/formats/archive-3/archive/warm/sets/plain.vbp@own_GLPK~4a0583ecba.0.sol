c Problem:    
c Rows:       6
c Columns:    6
c Non-zeros:  15
c Status:     INTEGER OPTIMAL
c Objective:  Z = 3 (MINimum)
c
s mip 6 6 o 3
i 1 3
i 2 2
i 3 0
i 4 0
i 5 0
i 6 0
j 1 3
j 2 3
j 3 2
j 4 0
j 5 1
j 6 2
e o f
