/** One small file in each of the formats in which MINLPLib and QPLIB are published. */

export const osil = (data: string) => `<?xml version="1.0" encoding="UTF-8"?>
<osil xmlns="os.optimizationservices.org">
<instanceHeader><name>small</name><description>x &amp; y</description></instanceHeader>
<instanceData>
${data}
</instanceData>
</osil>
`;

const VARIABLES = `<variables numberOfVariables="4">
<var name="x" lb="-INF" ub="3"/>
<var name="n" type="I" ub="INF"/>
<var name="lot" type="C" lb="2" ub="6"/>
<var name="b" type="B"/>
</variables>`;

/** The matrix [[1, 1, 0, 0], [0, 2, 1, 3]]. */
export const BY_ROWS = `<start><el>0</el><el>2</el><el>5</el></start>
<colIdx><el mult="2" incr="1">0</el><el mult="3" incr="1">1</el></colIdx>
<value><el mult="2">1</el><el>2</el><el>1</el><el>3</el></value>`;
export const BY_COLUMNS = `<start><el>0</el><el>1</el><el mult="3" incr="1">3</el></start>
<rowIdx><el mult="2">0</el><el mult="3">1</el></rowIdx>
<value><el mult="2">1</el><el>2</el><el>1</el><el>3</el></value>`;

/**
 * Maximizes 10 + 4x + 3n + b − x² − ln(lot), with x + n + 1 ≤ 5.5 and 2n + lot + 3b + nb ≤ 9. The best point is
 * x = 1.5, n = 3, lot = 2, b = 0.
 */
export const smallOsil = (matrix = BY_ROWS) =>
  osil(`${VARIABLES}
<objectives numberOfObjectives="1">
<obj maxOrMin="max" constant="10" numberOfObjCoef="3"><coef idx="0">4</coef><coef idx="1">3</coef><coef idx="3">1</coef></obj>
</objectives>
<constraints numberOfConstraints="2">
<con name="first" ub="5.5" constant="1"/>
<con name="second" ub="9"/>
</constraints>
<linearConstraintCoefficients numberOfValues="5">
${matrix}
</linearConstraintCoefficients>
<quadraticCoefficients numberOfQuadraticTerms="2">
<qTerm idx="-1" idxOne="0" idxTwo="0" coef="-1"/>
<qTerm idx="1" idxOne="3" idxTwo="1"/>
</quadraticCoefficients>
<nonlinearExpressions numberOfNonlinearExpressions="1">
<nl idx="-1"><negate><ln><variable idx="2"/></ln></negate></nl>
</nonlinearExpressions>`);
export const OSIL_OPTIMUM = 10 + 6 + 9 - 2.25 - Math.log(2);

/** Minimizes x² + 3xn − 4x − 2b + 5, with x + n ≥ 2.5, nb ≤ 0.5, x in [0, 2] and n whole. The best point is x = 0, n = 3, b = 0. */
export const SMALL_QPLIB = `! a comment
small
QGQ
minimize
3 # variables
2 # rows
2 # quadratic terms of the objective
1 1 2.0
2 1 6.0
0.0 # default linear coefficient
2
1 -4.0
3 -2.0
5.0 # constant
1 # quadratic terms of rows
2 3 2 2.0
2 # linear terms of rows
1 1 1.0
1 2 1.0

1.0E+19 # infinity
-1.0E+19 # default lower side
1
1 2.5
1.0E+19 # default upper side
1
2 0.5
0.0 # default lower bound
0
1.0E+19 # default upper bound
1
1 2.0
0 # default type
2
2 1
3 2
0.0 # starting point
0
0.0
0
0.0
0
1 # names of variables
2 trucks
0 # names of rows
`;
