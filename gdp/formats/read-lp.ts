/** Reads the CPLEX LP format. */
import { polynomial } from '../expression.js';
import type { Program, Row } from '../model.js';
import { mergeTerms } from '../polynomial.js';
import { LpExpressions } from './lp-expressions.js';
import { isPlainLp } from './plain-lp.js';
import { asBound, type Draft, parseNumber, type Reading, uncheckedReading } from './reading.js';
import { type DraftSet, SpecialTable } from './special-table.js';
import { boundsOf } from './written.js';

type Interval = Draft<Pick<Row, 'lower' | 'upper'>>;

function relation(lp: LpExpressions): string {
  return lp.peek().kind === 'relation' ? lp.next().text : lp.expected('"+", "-", "<=", ">=" or "="');
}

function limit(interval: Interval, relation: string, value: number, side: 'left' | 'right'): void {
  const [below, above] = side === 'right' ? ['<', '>'] : ['>', '<'];
  if (!relation.includes(below)) interval.lower = asBound(value);
  if (!relation.includes(above)) interval.upper = asBound(value);
}

function label(lp: LpExpressions): string | null {
  if (lp.peek(1).text !== ':') return null;
  const { text } = lp.next();
  lp.next();
  return text;
}

function readRow(lp: LpExpressions, name: string): Row {
  const sides = { lower: -Infinity, upper: Infinity };
  const hasLeftSide = lp.atLeftSide();
  if (hasLeftSide) {
    const value = lp.value();
    limit(sides, relation(lp), value, 'left');
  }
  const terms = lp.sum(false);
  if (!hasLeftSide || lp.peek().kind === 'relation') limit(sides, relation(lp), lp.value(), 'right');
  const endsHere = lp.peek().startsLine || lp.peek(1).text === ':' || lp.atSectionEnd();
  if (!endsHere) lp.fail('the right side of a row must be one number');
  return { name, body: polynomial(mergeTerms(terms)), ...sides };
}

/** The `z = 1 ->` before an indicator row. CPLEX's `<->` and `<-` give `other arrow`. */
function readCondition(lp: LpExpressions): { variable: number; value: 0 | 1 } | 'other arrow' | null {
  if (lp.peek().kind !== 'name' || lp.peek(1).text !== '=') return null;
  if (lp.peek(3).text === '<' && lp.peek(4).text.startsWith('-')) return 'other arrow';
  if (lp.peek(3).text !== '->') return null;
  const value = parseNumber(lp.peek(2).text);
  if (value !== 0 && value !== 1) return lp.fail('the variable of an indicator row must equal 0 or 1');
  const [variable] = lp.column().alone;
  for (let i = 0; i < 3; i++) lp.next();
  return { variable, value };
}

/** `name: S1:: x:1 y:2`, where the name may be missing. */
function readSet(lp: LpExpressions, number: number): DraftSet {
  const start = lp.peek();
  const atType = (offset: number): boolean =>
    /^s[12]$/i.test(lp.peek(offset).text) &&
    lp.peek(offset + 1).text === ':' &&
    lp.peek(offset + 2).text === ':';
  const name = (atType(0) ? null : label(lp)) ?? `SOS${number}`;
  if (!atType(0)) lp.expected('"S1::" or "S2::"');
  const type = lp.next().text.endsWith('2') ? 2 : 1;
  for (let i = 0; i < 2; i++) lp.next();
  const members: DraftSet['members'] = [];
  while (!lp.atSectionEnd() && !atType(0) && !(lp.peek(1).text === ':' && atType(2))) {
    const [variable] = lp.column().alone;
    if (!lp.accept(':')) lp.expected('":" and a weight');
    const weight = lp.value();
    if (!Number.isFinite(weight)) lp.fail('a weight must be finite', start);
    members.push({ variable, weight });
  }
  return { name, type, members, fail: (cause) => lp.fail(cause, start) };
}

function readBound(lp: LpExpressions): void {
  const left = lp.atLeftSide() ? { value: lp.value(), relation: relation(lp) } : null;
  const { variable } = lp.column();
  if (left) limit(variable, left.relation, left.value, 'left');
  if (lp.peek().kind === 'relation') limit(variable, relation(lp), lp.value(), 'right');
  else if (left) return;
  else if (lp.accept('free')) [variable.lower, variable.upper] = [-Infinity, Infinity];
  else lp.expected('"<=", ">=", "=" or "free"');
}

/** A variable that is listed as both stays binary, as in SCIP and HiGHS. */
function readDiscrete(lp: LpExpressions, type: 'binary' | 'integer'): void {
  const { variable } = lp.column();
  if (variable.type !== 'binary') variable.type = type;
  else if (type === 'integer') lp.readerVersion = 2;
}

function readObjective(lp: LpExpressions): Pick<Program, 'sense' | 'objective'> | Reading {
  const wanted = '"Minimize" or "Maximize"';
  const sense = lp.sectionAhead()?.section;
  if (sense === 'rows') return { sense: 'minimize', objective: polynomial([]) };
  if (sense !== 'minimize' && sense !== 'maximize') return lp.expected(wanted);
  lp.startSection(wanted);
  if (lp.peek().text === 'multi' && lp.peek(2).text === 'objectives')
    return uncheckedReading(sense, 'several objectives');
  label(lp);
  return { sense, objective: polynomial(mergeTerms(lp.sum(true))) };
}

export function readLp(text: string, file: string): Reading {
  const lp = new LpExpressions(text, file);
  const goal = readObjective(lp);
  if ('program' in goal) return goal;
  const rows: Row[] = [];
  const special = new SpecialTable();
  for (;;) {
    const start = lp.peek();
    const section = lp.startSection(
      start.kind === 'end' ? '"End"' : '"+", "-" or a section such as "Subject To"',
    );
    if (section === 'end') break;
    if (section === 'minimize' || section === 'maximize') lp.fail('a second objective', start);
    while (!lp.atSectionEnd()) {
      if (section === 'rows') {
        const name = label(lp) ?? `R${rows.length + special.indicatorRows.length + 1}`;
        const condition = readCondition(lp);
        if (condition === 'other arrow') return uncheckedReading(goal.sense, 'a row with "<->" or "<-"');
        if (condition) special.indicatorRows.push({ ...condition, row: readRow(lp, name) });
        else rows.push(readRow(lp, name));
      } else if (section === 'bounds') readBound(lp);
      else if (section === 'binary' || section === 'integer') readDiscrete(lp, section);
      else if (section === 'semi') special.semiContinuous.add(lp.column().alone[0]);
      else if (section === 'sets') special.sets.push(readSet(lp, special.sets.length + 1));
      else return uncheckedReading(goal.sense, section);
    }
  }
  if (lp.peek().kind !== 'end') lp.expected('nothing after "End"');

  const { variables } = lp.columns;
  for (const variable of variables) [variable.lower, variable.upper] = boundsOf(variable);
  const program = { variables, ...goal, rows, ...special.finish(variables) };
  return { program, isPlain: () => isPlainLp(text), readerVersion: lp.readerVersion };
}
