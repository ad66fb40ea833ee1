/** The CPLEX LP format, in the part of it that SCIP, HiGHS and Gurobi read alike. */
import type { Program, Term, Variable } from '../model.js';
import { constantTerm, linearTerm, scaleTerms } from '../polynomial.js';
import { LP_KEYWORDS, type NameRules, Names, titleOf } from './names.js';
import { quadraticParts, rowParts } from './quadratic-parts.js';
import { allRows, declaredVariables, weightsOf } from './special-parts.js';
import { boundsOf, declaredType, sidesOf, wrap, type WrittenProgram } from './written.js';

/**
 * Readers that call strtod on each word take `inflow` and `nano` for numbers, and `e1` for an exponent. SCIP adds
 * a variable `indslack_ROW` for an indicator row.
 */
const NAME_RULES: NameRules = {
  allowed: /^(?!inf|nan|e\d|e$|indslack_)[a-z_]\w{0,199}$/i,
  reserved: LP_KEYWORDS,
};

function boundLine(variable: Variable, name: string): string {
  const [lower, upper] = boundsOf(variable);
  if (lower === upper) return ` ${name} = ${lower}`;
  if (lower === -Infinity && upper === Infinity) return ` ${name} free`;
  return ` ${lower === -Infinity ? '-inf' : lower} <= ${name} <= ${upper === Infinity ? '+inf' : upper}`;
}

export function writeLp(program: Program): WrittenProgram {
  const names = new Names(NAME_RULES, program);
  // A square is `x * x`, since the readers disagree on the spaces in `x ^ 2`.
  const piece = ({ coefficient, variables }: Term): string =>
    `${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} ${variables.map((i) => names.variables[i]).join(' * ')}`.trim();
  const bracket = (terms: readonly Term[], close: string): string[] =>
    terms.length === 0 ? [] : ['+ [', ...terms.map(piece), close];

  // The objective lists every variable, which declares the unused ones and fixes the order of columns.
  const objective = quadraticParts('lp', program.objective, null);
  const costs = program.variables.map((_, index) => linearTerm(0, index));
  for (const term of objective.linear) costs[term.variables[0]!] = term;
  // Not every reader takes a bare number there, so a constant is the cost of a variable fixed to 1.
  const one = objective.constant === 0 ? null : names.add('one');
  const objectivePieces = [
    ...costs.map(piece),
    ...(one ? [`${piece(constantTerm(objective.constant))} ${one}`] : []),
    ...bracket(scaleTerms(2, objective.quadratic), '] / 2'),
  ];
  const lines = [
    `\\ ${titleOf(program)}`,
    program.sense === 'maximize' ? 'Maximize' : 'Minimize',
    ` ${names.add('objective')}: ${wrap(objectivePieces)}`,
    'Subject To',
  ];

  for (const { row, condition } of allRows(program)) {
    const { constant, linear, quadratic } = rowParts('lp', { row, condition });
    const arrow = condition ? `${names.variables[condition.variable]} = ${condition.value} -> ` : '';
    const pieces = [...linear.map(piece), ...bracket(quadratic, ']')];
    const body = pieces.length > 0 ? wrap(pieces) : piece(linearTerm(0, 0));
    for (const { relation, value, suffix } of sidesOf(row.lower - constant, row.upper - constant)) {
      lines.push(` ${names.add(row.name + suffix)}: ${arrow}${body} ${relation} ${value}`);
    }
  }

  lines.push('Bounds');
  const declared = declaredVariables('lp', program);
  declared.forEach((variable, i) => lines.push(boundLine(variable, names.variables[i]!)));
  if (one) lines.push(` ${one} = 1`);
  for (const [type, section] of Object.entries({ binary: 'Binaries', integer: 'Generals' })) {
    const listed = names.variables.filter((_, i) => declaredType(declared[i]!) === type);
    if (listed.length > 0) lines.push(section, ` ${wrap(listed)}`);
  }
  const semiContinuous = names.variables.filter((_, i) => declared[i]!.semi);
  if (semiContinuous.length > 0) lines.push('Semi-Continuous', ` ${wrap(semiContinuous)}`);
  program.special?.sets.forEach((set, i) => {
    const members = weightsOf(set).map(
      (weight, place) => `${names.variables[set.members[place]!]}:${weight}`,
    );
    lines.push(`${i === 0 ? 'SOS\n' : ''} ${names.add(set.name)}: S${set.type}:: ${wrap(members)}`);
  });
  lines.push('End\n');
  return {
    content: lines.join('\n'),
    columns: names.variables.map((name, variable) => ({ name, variable })),
  };
}
