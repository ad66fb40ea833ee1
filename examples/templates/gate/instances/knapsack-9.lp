Maximize
 profit: 34 x1 + 59 x2 + 65 x3 + 18 x4 + 42 x5 + 18 x6 + 54 x7 + 72 x8 + 58 x9
Subject To
 weight: 18 x1 + 46 x2 + 58 x3 + 14 x4 + 26 x5 + 17 x6 + 41 x7 + 58 x8 + 38 x9 <= 158
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9
End
