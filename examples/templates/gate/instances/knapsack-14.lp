Maximize
 profit: 72 x1 + 57 x2 + 16 x3 + 50 x4 + 74 x5 + 33 x6 + 26 x7 + 28 x8 + 37 x9 + 56 x10 + 54 x11 + 59 x12 + 76 x13 + 66 x14
Subject To
 weight: 60 x1 + 46 x2 + 15 x3 + 41 x4 + 58 x5 + 26 x6 + 12 x7 + 10 x8 + 19 x9 + 52 x10 + 47 x11 + 40 x12 + 58 x13 + 57 x14 <= 270
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14
End
