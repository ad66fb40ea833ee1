/** Small files whose optimum, worked out from the format's rules, changes when one rule is misread. */
export interface Quirk {
  format: 'mps' | 'lp' | 'nl';
  text: string;
  optimum: number;
  /** It is outside the plain subset, so it must be rewritten for the solvers. */
  rewritten?: true;
  /** HiGHS cannot hold it. */
  scipOnly?: true;
  /** `.nl` cannot hold it. */
  notInNl?: true;
}

const lines = (text: string) => `${text.replaceAll('|', '\n')}\n`;

/** Optimizes x over one row r, of the given type and with the right side 4. */
function mps(sense: string, type: string, rest: string, column = '    x obj 1 r 1') {
  const head = sense === 'MIN' ? '' : `OBJSENSE${sense === 'MAX' ? '|    MAX' : ` ${sense}`}|`;
  return lines(
    `* a comment|NAME quirk|${head}ROWS| N  obj| ${type}  r|COLUMNS|${column}|RHS|    RHS r 4|${rest}|ENDATA`.replace(
      '||',
      '|',
    ),
  );
}
const INTEGER = "    M1 'MARKER' 'INTORG'|    x obj 1 r 1|    M2 'MARKER' 'INTEND'";

/** Maximizes 3x + y + 2z, with x + y + z <= 4, x <= 1, y <= 2 and z <= 1.5. That is 7.5 when nothing is added. */
const three = (rest: string) =>
  mps(
    'MAX',
    'L',
    `BOUNDS| UP BND x 1| UP BND y 2| UP BND z 1.5|${rest}`,
    '    x obj 3 r 1|    y obj 1 r 1|    z obj 2 r 1',
  );
const threeLp = (rest: string, row = '') =>
  lines(
    `Maximize| 3 x + y + 2 z|Subject To| r: x + y + z <= 4|${row}|Bounds| x <= 1| y <= 2| z <= 1.5|${rest}|End`,
  );
const SPECIAL = { rewritten: true, scipOnly: true } as const;
const SEMI = { rewritten: true, notInNl: true } as const;
const INDICATOR = { ...SPECIAL, notInNl: true } as const;

const MPS: Record<string, Omit<Quirk, 'format'>> = {
  'a range on a G row': { text: mps('MAX', 'G', 'RANGES|    RNG r -3'), optimum: 7 },
  'a range on an L row': { text: mps('MIN', 'L', 'RANGES|    RNG r -3'), optimum: 1 },
  'a positive range on an E row': { text: mps('MAX', 'E', 'RANGES|    RNG r 3'), optimum: 7 },
  'a negative range on an E row': { text: mps('MIN', 'E', 'RANGES|    RNG r -3'), optimum: 1 },
  'a constant in the objective': { text: mps('MIN', 'G', '    RHS obj 10'), optimum: -6 },
  'a second set of right sides': { text: mps('MIN', 'G', '    OTHER r 9'), optimum: 4, rewritten: true },
  'markers without bounds': { text: mps('MAX', 'L', '', INTEGER), optimum: 1, rewritten: true },
  'markers with a lower bound': {
    text: mps('MAX', 'L', 'BOUNDS| LO BND x 0', INTEGER),
    optimum: 4,
    rewritten: true,
  },
  'markers with an upper bound': {
    text: mps('MAX', 'L', 'BOUNDS| UP BND x 2.5', INTEGER),
    optimum: 2,
    rewritten: true,
  },
  'markers with MI': { text: mps('MAX', 'L', 'BOUNDS| MI BND x', INTEGER), optimum: 4, rewritten: true },
  'UP 1 before LO': {
    text: mps('MAX', 'L', 'BOUNDS| UP BND x 1| LO BND x -2', INTEGER),
    optimum: 1,
    rewritten: true,
  },
  'a negative UP after LO': { text: mps('MIN', 'L', 'BOUNDS| LO BND x -5| UP BND x -2'), optimum: -5 },
  'two upper bounds': {
    text: mps('MAX', 'L', 'BOUNDS| UP BND x 2| UP BND x 3'),
    optimum: 3,
    rewritten: true,
  },
  'BV with a value': { text: mps('MAX', 'L', 'BOUNDS| BV BND x 1'), optimum: 1, rewritten: true },
  'LI and UI': { text: mps('MAX', 'L', 'BOUNDS| LI BND x -1| UI BND x 3'), optimum: 3, rewritten: true },
  FX: { text: mps('MAX', 'L', 'BOUNDS| FX BND x -1.5'), optimum: -1.5 },
  '1e30 for infinity': { text: mps('MAX', 'L', 'BOUNDS| UP BND x 1e30'), optimum: 4, rewritten: true },
  'bounds without a set': { text: mps('MAX', 'L', 'BOUNDS| UP x 3'), optimum: 3, rewritten: true },
  "Fortran's exponent": { text: mps('MAX', 'L', 'BOUNDS| UP BND x 0.25D1'), optimum: 2.5, rewritten: true },
  'OBJSENSE on one line': { text: mps('MAX ', 'L', ''), optimum: 4, rewritten: true },
  'OBJSENSE spelt out': { text: mps('MAXIMIZE', 'L', ''), optimum: 4, rewritten: true },
  'a second N row': {
    text: mps('MIN', 'N  other| G', '', '    x obj 1 r 1|    x other -5'),
    optimum: 4,
    rewritten: true,
  },
  QUADOBJ: {
    text: mps('MIN', 'G', 'BOUNDS| FX BND y 2|QUADOBJ|    x x 2|    x y 3', '    x obj 1 r 1|    y obj 0'),
    optimum: 44,
    scipOnly: true,
  },
  QMATRIX: {
    text: mps(
      'MIN',
      'G',
      'BOUNDS| FX BND y 2|QMATRIX|    x x 2|    x y 3|    y x 3',
      '    x obj 1 r 1|    y obj 0',
    ),
    optimum: 44,
    scipOnly: true,
    rewritten: true,
  },
  QCMATRIX: { text: mps('MAX', 'L', 'QCMATRIX   r|    x x 3'), optimum: 1, scipOnly: true },
  "PuLP's comment on the sense": {
    text: `*SENSE:Maximize\n${mps('MIN', 'L', '')}`,
    optimum: 4,
    rewritten: true,
  },
  'OBJSENSE against that comment': {
    text: `*SENSE:Maximize\n${mps('MIN ', 'L', '')}`,
    optimum: 0,
    rewritten: true,
  },
  'a fraction': { text: mps('MAX', 'L', 'BOUNDS| UP BND x 9/4'), optimum: 2.25, rewritten: true },
  'comments after the fields': {
    text: mps('MAX', 'L', 'BOUNDS| UP BND x 3 *why', '    x obj 1 $a|    x r 1 * b'),
    optimum: 3,
    rewritten: true,
  },
  'a row that starts with $': {
    text: mps('MAX', 'L $q| L', '    RHS $q 3', '    x obj 1 $q 1'),
    optimum: 3,
    rewritten: true,
  },
  'an entry given twice': {
    text: mps('MAX', 'L', '', '    x obj 1 r 1|    x r 3'),
    optimum: 1,
    rewritten: true,
  },
  'a column called NAME, not indented': {
    text: mps('MAX', 'L', '', 'x obj 1 r 1|NAME obj 2 r 1'),
    optimum: 8,
    rewritten: true,
  },
  'free fields that fit the fixed columns': {
    text: mps('MAX', 'L', '', '    x obj 1   r         2'),
    optimum: 2,
    rewritten: true,
  },
  'a QSECTION of the objective': {
    text: mps(
      'MIN',
      'G',
      'BOUNDS| FX BND y 2|QSECTION obj|    x x 2|    y x 3',
      '    x obj 1 r 1|    y obj 0',
    ),
    optimum: 44,
    ...SPECIAL,
  },
  'a QSECTION of a row': { text: mps('MAX', 'L', 'QSECTION r|    x x 6'), optimum: 1, ...SPECIAL },
  'a cone whose first column is free': {
    text: mps(
      'MIN',
      'G',
      'BOUNDS| FR BND t| FX BND y 3|CSECTION k 0 QUAD| t| x| y',
      '    t obj 1|    x r 1|    y obj 0',
    ),
    optimum: 5,
    ...SPECIAL,
  },
  'a rotated cone': {
    text: mps(
      'MIN',
      'G',
      'BOUNDS| FX BND y 4|CSECTION k 0.0 RQUAD| t| y| x',
      '    t obj 1|    x r 1|    y obj 0',
    ),
    optimum: 2,
    ...SPECIAL,
  },
  'a set of type 1': { text: three('SOS| S1 s|    x 1|    y 2'), optimum: 6, ...SPECIAL },
  'a set of type 2, as CPLEX writes it': {
    text: three('SOS| S2 SOS s 1|    s x 1|    s z 3|    s y 2'),
    optimum: 5,
    ...SPECIAL,
  },
  'a set without weights': { text: three('SOS| S2|    x|    z|    y'), optimum: 6, ...SPECIAL },
  "Xpress's sets": { text: three('SETS| S1 a| S1 b|    a x 1 z 2|    b y 1'), optimum: 5, ...SPECIAL },
  'a set between markers': {
    text: mps(
      'MAX',
      'L',
      'BOUNDS| UP BND x 1| UP BND y 2',
      " S1 s 'MARKER' 'SOSORG'|    x obj 3 r 1|    y obj 1 r 1|    s 'MARKER' 'SOSEND'",
    ),
    optimum: 3,
    ...SPECIAL,
  },
  'an indicator row with a range': {
    text: mps(
      'MIN',
      'L',
      'RANGES|    RNG r 1|BOUNDS| BV BND z|INDICATORS| IF r z 0',
      '    x obj 1 r 1|    z obj 5',
    ),
    optimum: 3,
    ...INDICATOR,
  },
  'an indicator that is fixed': {
    text: mps('MIN', 'G', 'BOUNDS| FX BND z 0|INDICATORS| IF r z 1', '    x obj 1 r 1|    z obj -9'),
    optimum: 0,
    ...INDICATOR,
  },
  'a semi-continuous column at 0': {
    text: mps('MAX', 'L', 'BOUNDS| SC BND x 9| LO BND x 5'),
    optimum: 0,
    ...SEMI,
  },
  'a semi-continuous column without an upper bound': {
    text: mps('MIN', 'G', 'BOUNDS| LO BND x 5| SC BND x'),
    optimum: 5,
    ...SEMI,
  },
  'SC without a lower bound': {
    text: mps('MAX', 'L', 'BOUNDS| SC BND x 0.5'),
    optimum: 0.5,
    rewritten: true,
  },
  'a semi-integer column': { text: mps('MIN', 'G', 'BOUNDS| LO BND x 4.5| SI BND x 9'), optimum: 5, ...SEMI },
  'fixed columns with spaces in names': {
    text: lines(
      'NAME|ROWS| N  THE COST| G  ROW 1|COLUMNS|    X 1       THE COST           3.0   ROW 1              2.0|' +
        'RHS|              ROW 1              4.0|ENDATA',
    ),
    optimum: 6,
    rewritten: true,
  },
};

const LP: Record<string, Omit<Quirk, 'format'>> = {
  'short keywords, no labels': {
    text: lines('\\ a comment|max|2x + y|st|x + y =< 4|x < 3|end'),
    optimum: 7,
    rewritten: true,
  },
  'a constant before a section': {
    text: lines('Minimize| obj: x + 3|Subject To| c: x >= 1|End'),
    optimum: 4,
    rewritten: true,
  },
  'a row over several lines': {
    text: lines('Maximize| x|Subject To| c:|+1 x|+1 x|<= 5|End'),
    optimum: 2.5,
    rewritten: true,
  },
  'an empty objective': {
    text: lines('Minimize| obj:|Subject To| c: x >= 1|End'),
    optimum: 0,
    rewritten: true,
  },
  'each form of bound': {
    text: lines(
      'Minimize| a + b - c + d - f|Subject To| r: a >= -1|Bounds| a free| -2 <= b| -inf <= c <= -3| d = 4| f <= 5|End',
    ),
    optimum: -1,
  },
  'integers and empty sections': {
    text: lines('max| x + y|st| c: x + 0.1 y <= 3.7|bounds|bin| y|gen| x|semi|end'),
    optimum: 4,
    rewritten: true,
  },
  'a range': { text: lines('Minimize| x|Subject To| c: 2 <= x + 1 <= 5|End'), optimum: 1, rewritten: true },
  'names with brackets': {
    text: lines('Maximize| x[1,2]|Subject To| c[0]: x[1,2] <= 5|End'),
    optimum: 5,
    rewritten: true,
  },
  'a name like a number': {
    text: lines('Maximize| inflow|Subject To| c: inflow <= 5|End'),
    optimum: 5,
    rewritten: true,
  },
  'a halved objective': {
    text: lines('Minimize| x + [ 2 x^2 + 6 x * y ] / 2|Subject To| c: x >= 4|Bounds| y = 2|End'),
    optimum: 44,
    rewritten: true,
    scipOnly: true,
  },
  'a name that SCIP also uses': {
    text: lines('Minimize| quadobjvar + [ 2 x^2 ] / 2|Subject To| c: x >= 2| d: quadobjvar >= 1|End'),
    optimum: 5,
    scipOnly: true,
    rewritten: true,
  },
  'a plain quadratic row': {
    text: lines('Maximize| x|Subject To| c: x + [ 3 x * x ] <= 4|End'),
    optimum: 1,
    scipOnly: true,
  },
  'a halved row': {
    text: lines('Maximize| x|Subject To| c: x + [ 6 x^2 ] / 2 <= 4|End'),
    optimum: 1,
    ...SPECIAL,
  },
  fractions: { text: lines('Maximize| 3/2 x|Subject To| c: x <= 9/4|End'), optimum: 3.375, rewritten: true },
  'no objective': { text: lines('Subject To| c: x >= 1|End'), optimum: 0, rewritten: true },
  'variables named like headings, as PuLP writes them': {
    text: lines(
      'Maximize|OBJ: bin + end + max|Subject To|c: end <= 2.5|d: max <= 1.5|Bounds|end free|Generals|end|max|Binaries|bin|End',
    ),
    optimum: 4,
    rewritten: true,
  },
  'a variable and a heading of one name': {
    text: lines('max| bin + x|st| bin <= 2.5| x <= 5|gen| bin|bin| x|end'),
    optimum: 3,
    rewritten: true,
  },
  'a variable named inf': {
    text: lines('Minimize| inf|Subject To| c: inf >= 2|Bounds| inf <= +inf|End'),
    optimum: 2,
    rewritten: true,
  },
  'a binary that is also a general': {
    text: threeLp('Binaries| y|Generals| y'),
    optimum: 7,
    rewritten: true,
  },
  'a set of type 2, out of order': { text: threeLp('SOS| s: S2:: x:-1 z:3 y:2'), optimum: 5, ...SPECIAL },
  'two sets without names': {
    text: threeLp('SOS| S1:: x:1 y:1| S1 :: x : 1 z : 2'),
    optimum: 5,
    ...SPECIAL,
    notInNl: true,
  },
  'an indicator row that is an equality': {
    text: threeLp('Binaries| x', ' c: x = 1 -> y + z = 1.5'),
    optimum: 6,
    ...INDICATOR,
  },
  'a semi-continuous variable': { text: threeLp(' y >= 1.75|Semi-Continuous| y'), optimum: 7.25, ...SEMI },
  'a spaced square': {
    text: lines('Maximize| x|Subject To| c: x + [ 3 x ^ 2 ] <= 4|End'),
    optimum: 1,
    scipOnly: true,
    rewritten: true,
  },
};

/** Maximizes v2 + 2 v1, with v2 = v0^2 + 3 v0 defined, v2 <= 10, v0 in [0, 5], and v1 whole in [0, 2.5]. */
export const DEFINED_VARIABLE_NL = lines(
  'g3 1 1 0| 2 1 1 0 0| 1 1| 0 0| 1 1 1| 0 0 0 1| 0 1 0 0 0| 1 2| 0 0| 1 0 0 0 0|S0 1 priority|1 3|' +
    'V2 1 0|0 3|o5|v0|n2|C0|v2|O0 1|v2|x1|0 1.5|r|1 10|b|0 0 5|0 0 2.5|k1|1|J0 1|0 0|G0 2|0 0|1 2',
);

const withFormat = (format: Quirk['format'], quirks: Record<string, Omit<Quirk, 'format'>>) =>
  Object.entries(quirks).map(([name, quirk]): [string, Quirk] => [
    `.${format}: ${name}`,
    { format, ...quirk },
  ]);

export const QUIRKS = [
  ...withFormat('mps', MPS),
  ...withFormat('lp', LP),
  ...withFormat('nl', {
    'a defined variable': { text: DEFINED_VARIABLE_NL, optimum: 14, scipOnly: true },
    // Only one of v0 and v1 may be positive, and v0 = 2 is worth more.
    'a set in suffixes': {
      text: DEFINED_VARIABLE_NL.replace(
        'S0 1 priority\n1 3\n',
        lines('S0 2 sosno|0 1|1 1|S4 2 ref|0 0.25|1 0.5'),
      ),
      optimum: 10,
      ...SPECIAL,
    },
    'a suffix by which SCIP would drop a row': {
      text: DEFINED_VARIABLE_NL.replace('S0 1 priority\n1 3\n', lines('S1 1 check|0 0|S1 1 enforce|0 0')),
      optimum: 14,
      ...SPECIAL,
    },
    "AMPL's own form of a square": {
      text: DEFINED_VARIABLE_NL.replace('o5\nv0\nn2', 'o77\nv0'),
      optimum: 14,
      ...SPECIAL,
    },
    'an empty line': { text: DEFINED_VARIABLE_NL.replace('C0', '\nC0'), optimum: 14, ...SPECIAL },
  }),
];
