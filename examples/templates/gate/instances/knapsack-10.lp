Maximize
 profit: 20 x1 + 35 x2 + 17 x3 + 52 x4 + 26 x5 + 71 x6 + 65 x7 + 46 x8 + 38 x9 + 66 x10
Subject To
 weight: 13 x1 + 15 x2 + 15 x3 + 33 x4 + 20 x5 + 57 x6 + 52 x7 + 29 x8 + 26 x9 + 48 x10 <= 154
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10
End
