/** From the text of a `gdp/1` file to a model. */
import { parse as parsePath } from 'node:path';
import { inspect, parseDocument, type Document, type Path } from '../support/document.js';
import { InputError, type Problem } from '../support/errors.js';
import { loadLibrary } from '../support/load-library.js';
import { unknownName } from '../support/nearest-name.js';
import { buildModelSchema, hasPlainShape } from './model-shape.js';
import { SOLVER_INFINITY } from './interval.js';
import type {
  BigMDocument,
  DisjunctionDocument,
  ModelDocument,
  RowDocument,
  VariableDocument,
} from './model-shape.js';
import type { BigM, Disjunction, Model, Row, Variable } from './model.js';
import { parseExpression, parseRow } from './parse-expression.js';
import { parseProposition } from './parse-logic.js';
import type { Monomials } from './plain-terms.js';
import { isName, LOGIC_WORDS, nameKey, TextError } from './tokens.js';

const MAX_PROBLEMS = 100;

const NAME_RULE =
  'a name starts with a letter or _, goes on with letters, digits, _, . and [indices], ' +
  `and is none of ${[...LOGIC_WORDS].join(', ')}`;

class ModelReader {
  private readonly variables: Variable[] = [];
  private readonly indices = new Map<string, number>();
  private readonly monomials: Monomials = new Map();
  private readonly reported = new Set<string>();

  constructor(
    private readonly document: Document,
    private readonly problems: Problem[],
  ) {}

  read(content: ModelDocument, fallbackName: string): Model {
    for (const [name, entry] of Object.entries(content.variables ?? {})) {
      this.declare(name, entry ?? {}, ['variables', name]);
    }
    this.declareDisjuncts(content.disjunctions, []);
    content.booleans?.forEach((name, i) => this.declare(name, { type: 'binary' }, ['booleans', i]));
    if (this.variables.length === 0) this.refuse(['variables'], 'the model has no variables');

    const sense = content.maximize === undefined ? 'minimize' : 'maximize';
    if ((content.minimize === undefined) === (content.maximize === undefined)) {
      this.refuse([sense], 'give exactly one of minimize and maximize');
    }
    const objective = this.parsed([sense], (lookup) => parseExpression(String(content[sense] ?? 0), lookup));
    const rows = this.rows(content.constraints, [], '');
    const disjunctions = this.disjunctions(content.disjunctions, [], '');
    const logic = (content.logic ?? []).flatMap((text, i) => {
      const proposition = this.parsed(['logic', i], (lookup) => parseProposition(text, lookup), 'Boolean');
      return proposition ? { name: `logic[${i}]`, proposition } : [];
    });
    const bigM = this.bigM(content.bigM, []);
    if (!objective || this.problems.length > 0) throw new InputError(this.problems);
    const name = String(content.name ?? fallbackName);
    return { name, variables: this.variables, sense, objective, rows, disjunctions, logic, ...bigM };
  }

  private refuse(path: Path, cause: string): void {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(this.document.problem(path, cause));
    else
      throw new InputError([...this.problems, this.document.problem(path, 'and more problems from here on')]);
  }

  private declare(name: string, entry: VariableDocument, path: Path): void {
    if (!isName(name)) this.refuse(path, `${JSON.stringify(name)} cannot be a name: ${NAME_RULE}`);
    if (this.indices.has(nameKey(name))) {
      return this.refuse(
        path,
        `the name ${JSON.stringify(name)} is taken; variables, disjuncts and Booleans share one set of names`,
      );
    }
    const type = entry.type ?? 'continuous';
    const lower = Math.max(entry.lower ?? -Infinity, type === 'binary' ? 0 : -Infinity);
    const upper = Math.min(entry.upper ?? Infinity, type === 'binary' ? 1 : Infinity);
    if (lower > upper) this.refuse(path, `the lower bound ${lower} is above the upper bound ${upper}`);
    this.indices.set(nameKey(name), this.variables.length);
    this.variables.push({ name, type, lower, upper });
  }

  private declareDisjuncts(entries: DisjunctionDocument[] | null | undefined, above: Path): void {
    entries?.forEach(({ disjuncts }, k) =>
      disjuncts.forEach(({ name, disjunctions }, i) => {
        const path = [...above, 'disjunctions', k, 'disjuncts', i];
        this.declare(name, { type: 'binary' }, [...path, 'name']);
        this.declareDisjuncts(disjunctions, path);
      }),
    );
  }

  /** Reports an unknown name once, and reads on. */
  private parsed<T>(
    path: Path,
    parse: (lookup: (name: string) => number) => T,
    what = 'variable',
  ): T | undefined {
    const fits = (variable: Variable): boolean => what === 'variable' || variable.type === 'binary';
    const lookup = (name: string): number => {
      const index = this.indices.get(nameKey(name));
      if (index !== undefined && fits(this.variables[index]!)) return index;
      if (!this.reported.has(name)) {
        this.reported.add(name);
        const known = this.variables.filter(fits).map((variable) => variable.name);
        this.refuse(
          path,
          index === undefined
            ? unknownName(what, name, known)
            : `${name} is not a Boolean or a binary variable`,
        );
      }
      return 0;
    };
    try {
      return parse(lookup);
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      this.refuse(path, error.message);
      return undefined;
    }
  }

  /** The `bigM` field of the row, disjunct or model at `owner`; no field where the file gives no M. */
  private bigM(entry: BigMDocument | null | undefined, owner: Path): { bigM?: BigM } {
    if (entry === null || entry === undefined) return {};
    const path = [...owner, 'bigM'];
    if (typeof entry === 'number' && entry < 0) this.refuse(path, 'an M for both sides cannot be negative');
    const sides = Object.entries(typeof entry === 'number' ? { lower: entry, upper: entry } : entry).filter(
      (side): side is [string, number] => typeof side[1] === 'number',
    );
    if (sides.some(([, size]) => Math.abs(size) >= SOLVER_INFINITY))
      this.refuse(path, `solvers read an M of ${SOLVER_INFINITY.toExponential()} or more as infinite`);
    return sides.length > 0 ? { bigM: Object.fromEntries(sides) } : {};
  }

  private rows(entries: (string | RowDocument)[] | null | undefined, above: Path, prefix: string): Row[] {
    return (entries ?? []).flatMap((entry, i) => {
      const path = [...above, 'constraints', i];
      const isPlain = typeof entry === 'string';
      const row = this.parsed(isPlain ? path : [...path, 'row'], (lookup) =>
        parseRow(isPlain ? entry : entry.row, lookup, this.monomials),
      );
      const bigM = isPlain ? null : this.bigM(entry.bigM, path);
      return row ? { name: `${prefix}constraints[${i}]`, ...row, ...bigM } : [];
    });
  }

  private disjunctions(
    entries: DisjunctionDocument[] | null | undefined,
    above: Path,
    prefix: string,
  ): Disjunction[] {
    return (entries ?? []).map((entry, k) => ({
      name: String(entry.name ?? `${prefix}disjunctions[${k}]`),
      exclusive: entry.exclusive ?? true,
      disjuncts: entry.disjuncts.map(({ name, bigM, constraints, disjunctions }, i) => {
        const path = [...above, 'disjunctions', k, 'disjuncts', i];
        return {
          name,
          indicator: this.indices.get(nameKey(name))!,
          rows: this.rows(constraints, path, `${name}.`),
          disjunctions: this.disjunctions(disjunctions, path, `${name}.`),
          ...this.bigM(bigM, path),
        };
      }),
    }));
  }
}

/** The variables come in this order: those declared, the disjuncts' Booleans depth first, then `booleans`. */
export function parseModel(text: string, file: string): Model {
  const document = parseDocument(text, file);
  const { value, problems } = hasPlainShape(document.value)
    ? { value: document.value, problems: [] }
    : inspect(document, buildModelSchema(loadLibrary('zod').z));
  if (!value) throw new InputError(problems);
  return new ModelReader(document, problems).read(value, parsePath(file).name);
}
