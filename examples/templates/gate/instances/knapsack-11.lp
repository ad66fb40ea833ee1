Maximize
 profit: 26 x1 + 63 x2 + 53 x3 + 36 x4 + 41 x5 + 55 x6 + 56 x7 + 68 x8 + 65 x9 + 30 x10 + 61 x11
Subject To
 weight: 25 x1 + 47 x2 + 44 x3 + 18 x4 + 33 x5 + 48 x6 + 40 x7 + 50 x8 + 47 x9 + 14 x10 + 48 x11 <= 207
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11
End
