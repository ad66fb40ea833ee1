/** Reads OSiL, the XML format in which MINLPLib is published (Fourer, Ma and Martin, "OSiL: an instance language for optimization"). */
import { constant, polynomial, sum } from '../expression.js';
import type { Expression, Sense, Term, Variable } from '../model.js';
import { constantTerm, linearTerm, mergeTerms } from '../polynomial.js';
import { words } from './names.js';
import { expressionOf, type OsilElement, quadraticTerm } from './osil-expressions.js';
import { OsilMatrix } from './osil-matrix.js';
import {
  asBound,
  distinctNames,
  type Draft,
  MAX_VARIABLES_OR_ROWS,
  quote,
  type Reading,
  uncheckedReading,
} from './reading.js';
import { type DraftSet, SpecialTable } from './special-table.js';
import { boundsOf } from './written.js';
import { walkXml } from './xml-elements.js';

/** D is semi-continuous, and J semi-integer. */
const TYPES = new Map<string, Variable['type']>([
  ['C', 'continuous'],
  ['D', 'continuous'],
  ['B', 'binary'],
  ['I', 'integer'],
  ['J', 'integer'],
]);

/** The elements that only hold others. */
const CONTAINERS = words(
  'objectives start rowIdx colIdx value quadraticCoefficients nonlinearExpressions specialOrderedSets',
);

interface Body {
  readonly terms: Term[];
  readonly nonlinear: Expression[];
}

const wholeBody = ({ terms, nonlinear }: Body): Expression =>
  sum([...nonlinear, polynomial(mergeTerms(terms))]);

/** How many variables or rows an element stands for, when `present` of them have been read. */
function multiplicity(element: OsilElement, present: number, what: string): number {
  const count = element.whole('mult', 1, Infinity, 1);
  return present + count <= MAX_VARIABLES_OR_ROWS
    ? count
    : element.fail(`the file is past the limit of ${MAX_VARIABLES_OR_ROWS} ${what}`);
}

function checkCount(element: OsilElement, attribute: string, found: number): void {
  const promised = element.whole(attribute, 0, Infinity, found);
  if (promised !== found) element.fail(`${attribute} is ${promised}, but it holds ${found}`);
}

/** The name of the child of `<instanceData>` that an element is or lies in. */
function sectionOf({ outermost: [, data, section] }: OsilElement): string | undefined {
  return data === 'instanceData' ? section : undefined;
}

class OsilReader {
  private sense: Sense | null = null;
  private uncheckedFeature: string | null = null;
  private readonly variables: Draft<Variable>[] = [];
  private readonly rows: (Body & { name: string | undefined; lower: number; upper: number })[] = [];
  private readonly objective: Body = { terms: [], nonlinear: [] };
  private readonly matrix = new OsilMatrix();
  private readonly special = new SpecialTable();
  private members: DraftSet['members'] = [];

  /** What each element does, by its parent's name and its own. Elements are met as they close. */
  private readonly actions = new Map<string, (element: OsilElement) => unknown>(
    Object.entries({
      'variables var': (element) => this.addVariables(element),
      'instanceData variables': (element) => checkCount(element, 'numberOfVariables', this.variables.length),
      'obj coef': (element) =>
        this.objective.terms.push(linearTerm(element.finite(null), this.variableIn(element))),
      'objectives obj': (element) => this.addObjective(element),
      'constraints con': (element) => this.addRows(element),
      'instanceData constraints': (element) => checkCount(element, 'numberOfConstraints', this.rows.length),
      'instanceData linearConstraintCoefficients': (element) =>
        this.matrix.addTo(this.rows, this.variables.length, element),
      'quadraticCoefficients qTerm': (element) =>
        this.bodyOf(element).terms.push(quadraticTerm(element, this.variables.length)),
      'nonlinearExpressions nl': (element) => this.addNonlinear(element),
      'sos var': (element) =>
        this.members.push({ variable: this.variableIn(element), weight: this.members.length + 1 }),
      'specialOrderedSets sos': (element) => this.addSet(element),
    } satisfies Record<string, (element: OsilElement) => unknown>),
  );

  visit(element: OsilElement): Expression | undefined {
    const { name, parent, depth } = element;
    if (!parent && name !== 'osil')
      element.fail('this is not an OSiL file, whose outermost element is <osil>');
    const section = sectionOf(element);
    // Past a thing that a model cannot hold, only the sense is still wanted.
    if (section === undefined || (this.uncheckedFeature && name !== 'obj')) return undefined;
    if (section === 'nonlinearExpressions' && depth > 3) {
      const expression = expressionOf(element, this.variables.length);
      if (!expression) this.uncheckedFeature = `the operator ${quote(name)}`;
      return expression ?? constant(0);
    }
    const action = this.actions.get(`${parent!.name} ${name}`);
    if (action) action(element);
    else if (name === 'el' && parent!.parent?.name === 'linearConstraintCoefficients')
      this.matrix.addElement(element, parent!.name);
    else if (!CONTAINERS.has(name)) this.uncheckedFeature = `the element ${quote(name)}`;
    return undefined;
  }

  finish(): Reading {
    const { variables, rows } = this;
    const sense = this.sense ?? 'minimize';
    if (this.uncheckedFeature) return uncheckedReading(sense, this.uncheckedFeature);
    distinctNames(
      variables.map(({ name }) => name),
      (i) => `v${i}`,
    ).forEach((name, i) => (variables[i]!.name = name));
    const program = {
      variables,
      sense,
      objective: wholeBody(this.objective),
      rows: rows.map((row, i) => ({
        name: row.name || `c${i}`,
        body: wholeBody(row),
        lower: row.lower,
        upper: row.upper,
      })),
      ...this.special.finish(variables),
    };
    // Only a command that asks for this format gets the file itself.
    return { program, isPlain: () => true };
  }

  private variableIn(element: OsilElement): number {
    return element.whole('idx', 0, this.variables.length);
  }

  /** The index -1 is the objective. */
  private bodyOf(element: OsilElement): Body {
    return this.rows[element.whole('idx', -1, this.rows.length)] ?? this.objective;
  }

  private addVariables(element: OsilElement): void {
    const { name = '', type: letter = 'C' } = element.attributes;
    const type =
      TYPES.get(letter) ?? element.fail(`expected the type C, B, I, D or J, found ${quote(letter)}`);
    const given = {
      name,
      type,
      lower: asBound(element.real('lb', 0)),
      upper: asBound(element.real('ub', Infinity)),
    };
    const [lower, upper] = boundsOf(given);
    for (let left = multiplicity(element, this.variables.length, 'variables'); left > 0; left--) {
      if (letter === 'D' || letter === 'J') this.special.semiContinuous.add(this.variables.length);
      this.variables.push({ name, type, lower, upper });
    }
  }

  private addObjective(element: OsilElement): void {
    const { maxOrMin = 'min' } = element.attributes;
    if (maxOrMin !== 'min' && maxOrMin !== 'max')
      element.fail(`maxOrMin must be max or min, not ${quote(maxOrMin)}`);
    if (this.sense || element.real('mult', 1) !== 1) this.uncheckedFeature ??= 'several objectives';
    this.sense ??= `${maxOrMin}imize`;
    this.objective.terms.push(constantTerm(element.finite('constant', 0)));
  }

  private addRows(element: OsilElement): void {
    const [lower, upper] = [asBound(element.real('lb', -Infinity)), asBound(element.real('ub', Infinity))];
    const offset = constantTerm(element.finite('constant', 0));
    for (let left = multiplicity(element, this.rows.length, 'rows'); left > 0; left--) {
      this.rows.push({ name: element.attributes.name, lower, upper, terms: [offset], nonlinear: [] });
    }
  }

  private addNonlinear(element: OsilElement): void {
    if (element.children.length !== 1)
      element.fail(`expected one expression, found ${element.children.length}`);
    this.bodyOf(element).nonlinear.push(element.children[0]!);
  }

  private addSet(element: OsilElement): void {
    const { sets } = this.special;
    const { name = `sos${sets.length + 1}`, type } = element.attributes;
    const order = element.whole(type === undefined ? 'order' : 'type', 1, 3);
    sets.push({
      name,
      type: order === 1 ? 1 : 2,
      members: this.members,
      fail: (cause) => element.fail(cause),
    });
    this.members = [];
  }
}

export function readOsil(text: string, file: string): Reading {
  const reader = new OsilReader();
  walkXml<Expression>(text, file, (element) => reader.visit(element));
  return reader.finish();
}
