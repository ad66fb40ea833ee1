/** Free MPS with OBJSENSE, QUADOBJ and QCMATRIX, in the part of it that SCIP, HiGHS and Gurobi read alike. */
import type { Program, Term, Variable } from '../model.js';
import { MPS_KEYWORDS, type NameRules, Names, titleOf } from './names.js';
import { type QuadraticParts, quadraticParts, rowParts } from './quadratic-parts.js';
import { allRows, type ConditionalRow, declaredVariables, weightsOf } from './special-parts.js';
import { boundsOf, declaredType, type Side, sidesOf, type WrittenProgram } from './written.js';

/** In the SOS section, S1 and S2 start a set. SCIP adds a variable `indslack_ROW` for an indicator row. */
function nameRules({ special }: Program): NameRules {
  return {
    allowed: /^(?!indslack_)[a-z_][\w.,()[\]#-]{0,199}$/i,
    reserved: new Set([...MPS_KEYWORDS, 'marker', 'rng', 'bnd', ...(special ? ['s1', 's2'] : [])]),
  };
}

const ROW_TYPES = { '<=': 'L', '>=': 'G', '=': 'E' } as const;

/** Short names fall in the columns of fixed MPS, so that a reader's guess at the dialect changes nothing. */
function card(type: string, first: string, second = '', value: number | string = ''): string {
  return ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value}`.trimEnd();
}

function marker(kind: string): string {
  return card('', 'MARKER', "'MARKER'", `${' '.repeat(15)}'${kind}'`);
}

/** Both bounds are always given, the lower first: readers differ on every default of an integer. */
function boundCards(variable: Variable & { semi?: true }, name: string): string[] {
  const [lower, upper] = boundsOf(variable);
  const bound = (type: string, value?: number): string => card(type, 'BND', name, value);
  // HiGHS takes SC for continuous even between markers.
  if (variable.semi)
    return [bound('LO', lower), bound(variable.type === 'continuous' ? 'SC' : 'SI', Math.min(upper, 1e30))];
  if (declaredType(variable) === 'binary') return [bound('BV')];
  if (lower === upper) return [bound('FX', lower)];
  if (lower === -Infinity && upper === Infinity) return [bound('FR')];
  return [
    lower === -Infinity ? bound('MI') : bound('LO', lower),
    upper === Infinity ? bound('PL') : bound('UP', upper),
  ];
}

/** Only an ordinary linear row may have a range. Its side nearer to zero is written exactly; the other is a sum. */
function mpsSides(
  { row, condition }: ConditionalRow,
  { constant, quadratic }: QuadraticParts,
): (Side & { range?: number })[] {
  const [lower, upper] = [row.lower - constant, row.upper - constant];
  const sides = sidesOf(lower, upper);
  if (sides.length < 2 || quadratic.length > 0 || condition || lower > upper) return sides;
  return [{ ...sides[Math.abs(lower) <= Math.abs(upper) ? 0 : 1]!, suffix: '', range: upper - lower }];
}

export function writeMps(program: Program): WrittenProgram {
  const names = new Names(nameRules(program), program);
  const entry = (i: number, j: number, value: number): string =>
    card('', names.variables[i]!, names.variables[j], value);
  // QUADOBJ is one triangle of Q in x'Qx/2; QCMATRIX is the whole of Q in x'Qx.
  const triangle = ({ coefficient, variables: [i, j] }: Term): string =>
    entry(i!, j!, i === j ? 2 * coefficient : coefficient);
  const whole = ({ coefficient, variables: [i, j] }: Term): string[] =>
    i === j ? [entry(i!, j!, coefficient)] : [entry(i!, j!, coefficient / 2), entry(j!, i!, coefficient / 2)];

  const columns = program.variables.map((): string[] => []);
  const addLinear = (rowName: string, terms: readonly Term[]): void => {
    for (const { coefficient, variables } of terms) {
      columns[variables[0]!]!.push(card('', names.variables[variables[0]!]!, rowName, coefficient));
    }
  };
  const objective = quadraticParts('mps', program.objective, null);
  const objectiveName = names.add('objective');
  addLinear(objectiveName, objective.linear);
  const rows = [card('N', objectiveName)];
  const rightSides = objective.constant === 0 ? [] : [card('', 'RHS', objectiveName, -objective.constant)];
  const ranges: string[] = [];
  const matrices: string[] = [];
  const indicators: string[] = [];
  for (const item of allRows(program)) {
    const { row, condition } = item;
    const parts = rowParts('mps', item);
    for (const { relation, value, suffix, range } of mpsSides(item, parts)) {
      const name = names.add(row.name + suffix);
      rows.push(card(ROW_TYPES[relation], name));
      addLinear(name, parts.linear);
      if (value !== 0) rightSides.push(card('', 'RHS', name, value));
      if (range !== undefined) ranges.push(card('', 'RNG', name, range));
      if (condition) indicators.push(card('IF', name, names.variables[condition.variable], condition.value));
      if (parts.quadratic.length > 0)
        matrices.push(`QCMATRIX   ${name}`, parts.quadratic.flatMap(whole).join('\n'));
    }
  }

  const isInteger = (index: number): boolean =>
    (program.variables[index]?.type ?? 'continuous') !== 'continuous';
  const columnCards = columns.flatMap((cards, i) => [
    ...(isInteger(i) && !isInteger(i - 1) ? [marker('INTORG')] : []),
    cards.join('\n') || card('', names.variables[i]!, objectiveName, 0),
    ...(isInteger(i) && !isInteger(i + 1) ? [marker('INTEND')] : []),
  ]);
  const sets = (program.special?.sets ?? []).flatMap((set) => [
    card(`S${set.type}`, names.add(set.name)),
    ...weightsOf(set).map((weight, place) => card('', names.variables[set.members[place]!]!, '', weight)),
  ]);
  const optional = (section: string, cards: string[]): string[] =>
    cards.length > 0 ? [section, ...cards] : [];
  const lines = [
    [`NAME          ${titleOf(program)}`],
    program.sense === 'maximize' ? ['OBJSENSE', '    MAX'] : [],
    ['ROWS', ...rows, 'COLUMNS', ...columnCards, 'RHS', ...rightSides],
    optional('RANGES', ranges),
    [
      'BOUNDS',
      ...declaredVariables('mps', program).flatMap((variable, i) =>
        boundCards(variable, names.variables[i]!),
      ),
    ],
    optional('SOS', sets),
    optional('QUADOBJ', objective.quadratic.map(triangle)),
    matrices,
    optional('INDICATORS', indicators),
    ['ENDATA\n'],
  ];
  return {
    content: lines.flat().join('\n'),
    columns: names.variables.map((name, variable) => ({ name, variable })),
  };
}
