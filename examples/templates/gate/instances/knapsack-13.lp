Maximize
 profit: 51 x1 + 32 x2 + 61 x3 + 44 x4 + 76 x5 + 62 x6 + 70 x7 + 69 x8 + 47 x9 + 30 x10 + 47 x11 + 60 x12 + 32 x13
Subject To
 weight: 49 x1 + 26 x2 + 57 x3 + 32 x4 + 60 x5 + 54 x6 + 57 x7 + 51 x8 + 43 x9 + 11 x10 + 39 x11 + 59 x12 + 25 x13 <= 281
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13
End
