/** Reads AMPL's `.nl` format, text or binary. Its variables are named `v0`, `v1`, ... and the rows `c0`, ... */
import { constant, constantValue, polynomial, product, sum } from '../expression.js';
import type { Expression, Sense, Term } from '../model.js';
import { linearTerm } from '../polynomial.js';
import { NlExpressions } from './nl-expressions.js';
import { type NlHeader, readNlHeader } from './nl-header.js';
import { BinarySource, finiteReal, indexBelow, type NlSource, TextSource } from './nl-source.js';
import { isPlainNlText, PLAIN_SUFFIX } from './plain-nl.js';
import { asBound, quote, type Reading, uncheckedReading } from './reading.js';
import { type DraftSet, SpecialTable } from './special-table.js';
import { boundsOf } from './written.js';

const MAX_BINARY_HEADER_BYTES = 4096;
/** The low bits of a suffix's kind say what it belongs to, where 0 is variables. */
const SUFFIX_OWNER = 3;
const REAL_SUFFIX = 4;

interface Sides {
  readonly lower: number;
  readonly upper: number;
}

/** The nonlinear and the linear parts of the rows, or of the objectives. */
class Bodies {
  readonly nonlinear = new Map<number, Expression>();
  readonly linear = new Map<number, Term[]>();

  whole(index: number): Expression {
    return sum([this.nonlinear.get(index) ?? constant(0), polynomial(this.linear.get(index) ?? [])]);
  }
}

class NlReader {
  private readonly expressions: NlExpressions;
  private readonly rows = new Bodies();
  private readonly objectives = new Bodies();
  private sense: Sense = 'minimize';
  private sides: Sides[] = [];
  private bounds: Sides[] = [];
  private nonzeros = 0;
  private lastLetter = '';
  private isPlain = true;
  private readonly start = new Map<number, number>();
  private readonly variableSuffixes = new Map<string, Map<number, number>>();

  constructor(
    private readonly source: NlSource,
    private readonly header: NlHeader,
  ) {
    this.expressions = new NlExpressions(source, header.types.length);
  }

  /** `hasPlainLayout` says whether the text is laid out as all readers need it. */
  read(hasPlainLayout: () => boolean): Reading {
    const { source, header, rows, objectives } = this;
    for (let letter; (letter = source.letter()) !== null;) this.segment((this.lastLetter = letter));
    const counts = [
      ['bounds of variables', this.bounds.length, header.types.length],
      ['bounds of rows', this.sides.length, header.rows],
      ['objectives', objectives.nonlinear.size, header.objectives],
      // This count shows that a file was cut short. The G segments come last, so with them all it was not.
      ...(header.objectives > 0 && objectives.linear.size === header.objectives && this.lastLetter === 'G'
        ? []
        : [['entries of J and G segments', this.nonzeros, header.nonzeros] as const]),
    ] as const;
    for (const [what, found, promised] of counts) {
      if (found !== promised) source.fail(`the file has ${found} ${what}, and its header says ${promised}`);
    }
    if (this.expressions.uncheckedFeature)
      return uncheckedReading(this.sense, this.expressions.uncheckedFeature);
    const variables = header.types.map((type, i) => {
      const [lower, upper] = boundsOf({ name: '', type, ...this.bounds[i]! });
      this.isPlain &&= lower === this.bounds[i]!.lower && upper === this.bounds[i]!.upper;
      return { name: `v${i}`, type, lower, upper };
    });
    const program = {
      variables,
      sense: this.sense,
      objective: objectives.whole(0),
      rows: this.sides.map((sides, i) => ({ name: `c${i}`, body: rows.whole(i), ...sides })),
      ...this.sets().finish(variables),
    };
    const isPlain =
      this.isPlain &&
      this.expressions.isPlain &&
      // AMPL solvers take the first of several objectives; SCIP refuses the file.
      header.objectives <= 1 &&
      this.nonzeros === header.nonzeros &&
      [...rows.nonlinear].every(([i, body]) => i < header.nonlinearRows || constantValue(body) === 0);
    return { program, start: this.start, isPlain: () => isPlain && hasPlainLayout() };
  }

  /** The variables with one value of `sosno` form a set, of type 2 if it is negative. `ref` holds their weights. */
  private sets(): SpecialTable {
    const byNumber = new Map<number, DraftSet>();
    const fail = (cause: string): never => this.source.fail(`in the suffixes sosno and ref, ${cause}`);
    for (const [variable, number] of this.variableSuffixes.get('sosno') ?? []) {
      if (number === 0) continue;
      const set = byNumber.get(number) ?? {
        name: `sos${number}`,
        type: number > 0 ? 1 : 2,
        members: [],
        fail,
      };
      set.members.push({ variable, weight: this.variableSuffixes.get('ref')?.get(variable) ?? 0 });
      byNumber.set(number, set);
    }
    const table = new SpecialTable();
    for (const set of byNumber.values()) table.sets.push(set);
    return table;
  }

  private segment(letter: string): void {
    const { source, header, expressions } = this;
    const row = (): number => indexBelow(source, header.rows, 'row');
    const objective = (): number => indexBelow(source, header.objectives, 'objective');
    switch (letter) {
      case 'C':
        return void this.rows.nonlinear.set(row(), expressions.read().expression);
      case 'O': {
        const [index, maximizes] = [objective(), source.integer() !== 0];
        if (index === 0 && maximizes) this.sense = 'maximize';
        return void this.objectives.nonlinear.set(index, expressions.read().expression);
      }
      case 'J':
        return void this.rows.linear.set(row(), this.linearPart());
      case 'G':
        return void this.objectives.linear.set(objective(), this.linearPart());
      case 'V':
        return this.definedVariable();
      case 'r':
        return void (this.sides = Array.from({ length: header.rows }, () => this.interval()));
      case 'b':
        return void (this.bounds = header.types.map(() => this.interval()));
      case 'k':
        return this.repeat(() => source.integer());
      case 'x':
        return this.repeat(() => this.startValue());
      case 'd':
        return this.repeat(() => [source.integer(), source.real()]);
      case 'S':
        return this.suffix();
      case 'F':
        this.isPlain = false;
        return void [source.integer(), source.integer(), source.integer(), source.name()];
      case 'L':
        expressions.uncheckedFeature ??= 'logical constraints';
        return void [source.integer(), expressions.read()];
      default:
        source.fail(`unknown segment ${quote(letter)}`);
    }
  }

  private count(): number {
    return indexBelow(this.source, Infinity, 'the count');
  }

  private repeat(readItem: () => unknown, count = this.count()): void {
    for (let i = 0; i < count; i++) readItem();
  }

  private linearPart(): Term[] {
    const terms: Term[] = [];
    this.repeat(() => {
      const index = indexBelow(this.source, this.header.types.length, 'variable');
      terms.push(linearTerm(finiteReal(this.source), index));
    });
    this.nonzeros += terms.length;
    return terms;
  }

  private startValue(): void {
    const [index, value] = [this.source.integer(), this.source.real()];
    if (this.header.types[index] && Number.isFinite(value)) this.start.set(index, value);
    else this.isPlain = false;
  }

  private definedVariable(): void {
    const { source, header, expressions } = this;
    const index = indexBelow(source, header.types.length + header.definedVariables, 'defined variable');
    if (index < header.types.length) source.fail(`variable ${index} cannot be defined`);
    const [count] = [this.count(), source.integer()];
    const operands: ReturnType<NlExpressions['read']>[] = [];
    this.repeat(() => {
      const [reference, factor] = [expressions.reference(), constant(finiteReal(source))];
      operands.push(expressions.apply({ build: (one) => product([factor, ...one]), operands: [reference] }));
    }, count);
    operands.push(expressions.read());
    expressions.defined.set(index, expressions.apply({ build: sum, operands }));
  }

  private suffix(): void {
    const { source } = this;
    const [kind, count, name] = [source.integer(), this.count(), source.name()];
    if (count > 0 && name === 'sos')
      this.expressions.uncheckedFeature ??= 'the sets of piecewise-linear terms';
    this.isPlain &&= PLAIN_SUFFIX.test(name);
    const values = new Map<number, number>();
    const ofVariables = (kind & SUFFIX_OWNER) === 0;
    this.repeat(() => {
      const index = ofVariables ? indexBelow(source, this.header.types.length, 'variable') : source.integer();
      values.set(index, kind & REAL_SUFFIX ? source.real() : source.integer());
    }, count);
    if (ofVariables) this.variableSuffixes.set(name, values);
  }

  private interval(): Sides {
    const { source } = this;
    const bound = (): number => asBound(source.real());
    const kind = source.letter() ?? source.fail('the file ends inside a list of bounds');
    if (!/[0-5]/.test(kind)) source.fail(`expected a kind of bound from 0 to 5, found ${quote(kind)}`);
    if (kind === '5') {
      this.expressions.uncheckedFeature ??= 'complementarity conditions';
      this.repeat(() => source.integer(), 2);
    }
    const lower = '024'.includes(kind) ? bound() : -Infinity;
    return { lower, upper: kind === '4' ? lower : '01'.includes(kind) ? bound() : Infinity };
  }
}

export function isBinaryNl(bytes: Uint8Array): boolean {
  // In UTF-16 text, a zero byte would follow.
  return bytes[0] === 'b'.charCodeAt(0) && bytes[1] !== 0;
}

export function readNl(content: string | Uint8Array, file: string): Reading {
  if (typeof content === 'string') {
    const header = readNlHeader(content, content.length, file);
    return new NlReader(new TextSource(content, header.length, file), header).read(() =>
      isPlainNlText(content.slice(header.length)),
    );
  }
  const start = Buffer.from(content.subarray(0, MAX_BINARY_HEADER_BYTES)).toString('latin1');
  const header = readNlHeader(start, content.length, file);
  // Gurobi's driver reads only the text form.
  return new NlReader(new BinarySource(content, header.length, file, header.littleEndian), header).read(
    () => false,
  );
}
