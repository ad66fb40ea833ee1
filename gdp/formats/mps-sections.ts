/** The program that an MPS file is being read into, and what the lines of the standard sections do to it. */
import { polynomial } from '../expression.js';
import type { Program, Row, Sense, Term } from '../model.js';
import { constantTerm, mergeTerms } from '../polynomial.js';
import { MpsBounds, parseBound } from './mps-bounds.js';
import { fail, finiteNumberOf, numberOf } from './mps-lines.js';
import { asBound, ColumnTable, type DraftColumn, quote } from './reading.js';
import { type DraftSet, SpecialTable } from './special-table.js';

interface DraftRow {
  readonly name: string;
  readonly type: string;
  readonly terms: Term[];
  rightSide: number;
  range: number | null;
  /** From INDICATORS: the row holds only under one of these. */
  conditions?: { readonly variable: number; readonly value: 0 | 1 }[];
}

interface DraftCone {
  readonly name: string;
  /** Of a body that is at most 0. */
  readonly terms: readonly Term[];
  /** The columns that must not be negative. */
  readonly leading: readonly DraftColumn[];
}

/** A range R gives [b, b + |R|] on a G row and [b - |R|, b] on an L row; on an E row its sign picks the side. */
function toRow({ name, type, terms, rightSide, range }: DraftRow): Row {
  const width = range === null ? (type === 'E' ? 0 : Infinity) : Math.abs(asBound(range));
  const upwards = type === 'G' || (type === 'E' && (range ?? 0) >= 0);
  const near = asBound(rightSide);
  const far = (upwards ? 1 : -1) * width + (width === Infinity ? 0 : near);
  return {
    name,
    body: polynomial(mergeTerms(terms)),
    lower: upwards ? near : far,
    upper: upwards ? far : near,
  };
}

export class MpsProgram {
  /** From OBJSENSE: undefined without that section, and null while it waits for its word. */
  sense: Sense | null | undefined;
  objectiveName: string | null = null;
  uncheckedFeature: string | null = null;
  line = 0;
  readonly columns = new ColumnTable();
  readonly special = new SpecialTable();
  readonly cones: DraftCone[] = [];
  private readonly rows = new Map<string, DraftRow>();
  private readonly bounds = new MpsBounds();
  private readonly firstSets = new Map<string, string>();
  private inIntegerMarkers = false;
  /** The set between SOSORG and SOSEND markers that is open. */
  private markedSet: DraftSet | null = null;

  readonly isName = (word: string): boolean => this.rows.has(word) || !!this.columns.find(word);

  row(name: string): DraftRow {
    return this.rows.get(name) ?? fail(`unknown row ${quote(name)}`);
  }

  column(name: string): DraftColumn {
    return this.columns.find(name) ?? fail(`unknown column ${quote(name)}`);
  }

  setSense(fields: readonly string[]): void {
    const word = fields.join(' ');
    if (this.sense !== null) fail('the sense is given twice');
    if (!/^(max|min)(imi[sz]e|imum)?$/i.test(word)) fail(`expected MAX or MIN, found ${quote(word)}`);
    this.sense = /^max/i.test(word) ? 'maximize' : 'minimize';
  }

  addRow(fields: readonly string[]): void {
    const [type, name] = [fields[0]!.toUpperCase(), fields[1]];
    if (!name || fields.length > 2 || !/^[NLGE]$/.test(type)) fail('expected N, L, G or E, and a name');
    if (this.rows.has(name)) fail(`a second row is named ${quote(name)}`);
    this.rows.set(name, { name, type, terms: [], rightSide: 0, range: null });
    if (type === 'N') this.objectiveName ??= name;
  }

  /** `type` is S1 or S2. */
  addSet(type: string, name = `SOS${this.special.sets.length + 1}`): DraftSet {
    const { line } = this;
    const set: DraftSet = {
      name,
      type: type.endsWith('2') ? 2 : 1,
      members: [],
      fail: (cause) => fail(cause, line),
    };
    this.special.sets.push(set);
    return set;
  }

  addEntries(fields: readonly string[]): void {
    const last = fields.at(-1)!;
    if (
      fields[1] === "'MARKER'" ||
      (/^['"]?MARKER/i.test(fields.at(-2) ?? '') && /^['"]?(INT|SOS)/i.test(last))
    )
      return this.addMarker(fields);
    const column = this.columns.findOrAdd(fields[0]!);
    if (this.inIntegerMarkers) {
      column.variable.type = 'integer';
      this.bounds.binaryByDefault.add(column);
    }
    const members = this.markedSet?.members;
    if (members && members.at(-1)?.variable !== column.alone[0])
      members.push({ variable: column.alone[0], weight: members.length + 1 });
    for (const [row, word] of this.pairs(fields.slice(1))) {
      row.terms.push({ coefficient: finiteNumberOf(word), variables: column.alone });
    }
  }

  setSides(section: 'RHS' | 'RANGES', fields: readonly string[]): void {
    const hasSetName = fields.length % 2 === 1;
    const pairs = this.pairs(hasSetName ? fields.slice(1) : fields);
    if (!this.isFirstSet(section, hasSetName ? fields[0]! : '')) return;
    for (const [row, word] of pairs) {
      if (section === 'RANGES') row.range = numberOf(word);
      else row.rightSide = row.name === this.objectiveName ? finiteNumberOf(word) : numberOf(word);
    }
  }

  setBound(fields: readonly string[]): void {
    const bound = parseBound(fields, this.columns);
    if (!this.isFirstSet('BOUNDS', bound.set)) return;
    const column = this.columns.findOrAdd(bound.column);
    this.bounds.set(column, bound, this.line);
    if (bound.type === 'SC' || bound.type === 'SI') this.special.semiContinuous.add(column.alone[0]);
  }

  finish(sense: Sense): Omit<Program, 'name'> {
    const { objectiveName, special } = this;
    const { variables } = this.columns;
    this.bounds.finish();
    const goal = objectiveName === null ? null : this.row(objectiveName);
    const objective = polynomial(goal ? mergeTerms([...goal.terms, constantTerm(-goal.rightSide)]) : []);
    const rows: Row[] = [];
    for (const draft of this.rows.values()) {
      if (draft.type === 'N') continue;
      const row = toRow(draft);
      if (!draft.conditions) rows.push(row);
      else for (const condition of draft.conditions) special.indicatorRows.push({ ...condition, row });
    }
    for (const { name, terms, leading } of this.cones) {
      rows.push({ name, body: polynomial(mergeTerms(terms)), lower: -Infinity, upper: 0 });
      for (const { variable } of leading) variable.lower = Math.max(variable.lower, 0);
    }
    return { variables, sense, objective, rows, ...special.finish(variables) };
  }

  private addMarker(fields: readonly string[]): void {
    const kind = fields
      .slice(2)
      .findLast((field) => /^['"]?(INT|SOS)/i.test(field))
      ?.replace(/['"]/g, '')
      .toUpperCase();
    if (kind === 'INTORG' || kind === 'INTEND') this.inIntegerMarkers = kind === 'INTORG';
    else if (kind === 'SOSORG')
      this.markedSet = this.addSet(fields.length > 3 ? fields[0]! : 'S1', fields.at(-3));
    else if (kind === 'SOSEND') this.markedSet = null;
    else fail("expected 'INTORG' or 'INTEND'");
  }

  private pairs(fields: readonly string[]): [DraftRow, string][] {
    if (fields.length !== 2 && fields.length !== 4)
      fail('expected a name, then one or two rows, each with a number');
    const first: [DraftRow, string] = [this.row(fields[0]!), fields[1]!];
    return fields.length === 2 ? [first] : [first, [this.row(fields[2]!), fields[3]!]];
  }

  /** A file may hold several sets of right sides, ranges or bounds, of which the first counts. */
  private isFirstSet(section: string, name: string): boolean {
    if (!this.firstSets.has(section)) this.firstSets.set(section, name);
    return this.firstSets.get(section) === name;
  }
}
