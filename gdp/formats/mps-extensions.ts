/** The sections that solvers have added to MPS. Each function starts one, and returns the reader of its lines. */
import type { Term } from '../model.js';
import { fail, finiteNumberOf } from './mps-lines.js';
import type { MpsProgram } from './mps-sections.js';
import { type DraftColumn, pairOf, parseNumber, quote } from './reading.js';

export type LineReader = (fields: readonly string[]) => void;

/**
 * The entries of Q in a row's quadratic part:
 *
 * | section           | the part is | listed       |
 * | ----------------- | ----------- | ------------ |
 * | QUADOBJ, QSECTION | x'Qx / 2    | one triangle |
 * | QMATRIX           | x'Qx / 2    | all of Q     |
 * | QCMATRIX          | x'Qx        | all of Q     |
 */
export function quadraticSection(mps: MpsProgram, section: string, rowName: string | null): LineReader {
  const isTriangle = section === 'QUADOBJ' || section === 'QSECTION';
  const factor = section === 'QCMATRIX' ? 1 : 0.5;
  const listed = new Set<string>();
  return (fields) => {
    if (fields.length !== 3 && fields.length !== 5) fail('expected two columns and a number');
    const { terms } = mps.row(rowName ?? fail('the file has no objective row'));
    for (let i = 1; i < fields.length; i += 2) {
      const [first, second] = [mps.column(fields[0]!), mps.column(fields[i]!)];
      if (section === 'QSECTION' && first !== second) {
        if (listed.has(`${second.alone[0]} ${first.alone[0]}`))
          fail(
            'a QSECTION with both triangles is ambiguous, since some solvers add them; list one, or use QMATRIX',
          );
        listed.add(`${first.alone[0]} ${second.alone[0]}`);
      }
      const times = isTriangle && first !== second ? 2 : 1;
      terms.push({
        coefficient: times * factor * finiteNumberOf(fields[i + 1]),
        variables: pairOf(first, second),
      });
    }
  };
}

/**
 * MOSEK's cones, as quadratic rows. QUAD is x₁ ≥ √(x₂² + ...), so x₂² + ... − x₁² ≤ 0 and x₁ ≥ 0. RQUAD is
 * x₃² + ... − 2x₁x₂ ≤ 0 and x₁, x₂ ≥ 0.
 */
export function coneSection(mps: MpsProgram, [name, ...rest]: readonly string[]): LineReader {
  const type = rest.at(-1)?.toUpperCase() ?? fail('expected the name of a cone, a number and its type');
  if (type !== 'QUAD' && type !== 'RQUAD')
    return () => (mps.uncheckedFeature ??= `a cone of the type ${quote(type)}`);
  const leading: DraftColumn[] = [];
  const terms: Term[] = [];
  mps.cones.push({ name: name!, terms, leading });
  return (fields) => {
    if (fields.length > 1) fail('expected one column of the cone');
    const column = mps.column(fields[0]!);
    const leadingCount = type === 'QUAD' ? 1 : 2;
    if (leading.length === leadingCount) terms.push({ coefficient: 1, variables: pairOf(column, column) });
    else if (leading.push(column) === leadingCount)
      terms.push({ coefficient: -leadingCount, variables: pairOf(leading[0]!, column) });
  };
}

/** A set starts with `S1 name` or `S1 SOS name priority`. A member is `[set] column [weight]` or `column:weight`. */
export function setSection(mps: MpsProgram): LineReader {
  const byName = new Map<string, ReturnType<MpsProgram['addSet']>>();
  const isNumber = (word = ''): boolean => parseNumber(word) !== null;
  return (line) => {
    const [first = '', second, third] = line;
    const isMemberNamedLikeAType = mps.columns.find(first)
      ? isNumber(second)
      : byName.has(first) && !!mps.columns.find(second ?? '');
    if (/^S[12]$/i.test(first) && !isMemberNamedLikeAType) {
      const set = mps.addSet(first, second === 'SOS' && third !== undefined ? third : second);
      return void byName.set(set.name, set);
    }
    const fields = line.flatMap((field) =>
      mps.columns.find(field) ? field : field.split(':').filter(Boolean),
    );
    const namesSet = fields.length > 2 || (fields.length === 2 && !isNumber(fields[1]));
    const { members } =
      (namesSet ? byName.get(fields[0]!) : undefined) ??
      mps.special.sets.at(-1) ??
      fail('expected S1 or S2, which start a set');
    for (let i = Number(namesSet); i < fields.length; i += 2) {
      const weight = i + 1 < fields.length ? finiteNumberOf(fields[i + 1]) : members.length + 1;
      members.push({ variable: mps.column(fields[i]!).alone[0], weight });
    }
  };
}

export function indicatorSection(mps: MpsProgram): LineReader {
  return ([word, rowName, column, given = '1', ...rest]) => {
    const value = parseNumber(given);
    if (word!.toUpperCase() !== 'IF' || !column || rest.length > 0 || (value !== 0 && value !== 1))
      return fail('expected IF, a row, a column, and 0 or 1');
    const row = mps.row(rowName!);
    if (row.type === 'N') fail(`the row ${quote(row.name)} is no constraint`);
    (row.conditions ??= []).push({ variable: mps.column(column).alone[0], value });
  };
}
