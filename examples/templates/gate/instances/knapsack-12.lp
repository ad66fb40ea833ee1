Maximize
 profit: 35 x1 + 31 x2 + 24 x3 + 73 x4 + 53 x5 + 52 x6 + 28 x7 + 21 x8 + 18 x9 + 20 x10 + 42 x11 + 46 x12
Subject To
 weight: 25 x1 + 29 x2 + 16 x3 + 56 x4 + 35 x5 + 40 x6 + 19 x7 + 15 x8 + 14 x9 + 11 x10 + 35 x11 + 45 x12 <= 170
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12
End
