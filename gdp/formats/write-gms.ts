/** A scalar GAMS model that runs as it is. */
import { constantValue, variablesOf } from '../expression.js';
import type { Expression, Program, Variable } from '../model.js';
import { degreeOf } from '../polynomial.js';
import { usesAny } from './identities.js';
import { bracketNegative, type Dialect, infix } from './infix.js';
import { type NameRules, Names, titleOf, words } from './names.js';
import { refuseSpecial } from './special-parts.js';
import {
  boundsOf,
  checkSides,
  declarationsOf,
  declaredType,
  sidesOf,
  wrap,
  type WrittenProgram,
} from './written.js';

const NAME_RULES: NameRules = {
  allowed: /^[a-z]\w{0,62}$/i,
  foldsCase: true,
  reserved: words(`abort acronym acronyms alias all and assign binary break card continue diag display do else
    elseif embeddedcode endembeddedcode continueembeddedcode pauseembeddedcode endfor endif endloop endwhile eps
    eq eqv equation equations execute execute_load execute_loaddc execute_loadhandle execute_loadpoint
    execute_unload execute_unloaddi execute_unloadidx file files for free function functions gdxload ge gt if imp
    inf integer le logic loop lt maximizing minimizing model models na ne negative no nonnegative not option
    options or ord parameter parameters positive procedure procedures prod put putclear putclose puthd putheader
    putpage puttl put_utility put_utilities repeat sameas sand scalar scalars semicont semiint set sets singleton
    smax smin solve sor sos1 sos2 sum system table tables then undf until using variable variables while xor yes
    lp mip qcp miqcp nlp minlp min max exp log power sqr sqrt abs sin cos tan tanh dnlp`),
};

/** `x**y` is exp(y log x), undefined for x < 0; `power` takes any base. */
const GAMS: Dialect = {
  format: 'gms',
  constantPower(base, exponent) {
    if (exponent === 2) return `sqr(${base})`;
    return Number.isInteger(exponent)
      ? `power(${base}, ${exponent})`
      : `${base}**${bracketNegative(exponent)}`;
  },
  sqrt: (argument) => `sqrt(${argument})`,
  lacking: [],
};

const RELATIONS = { '<=': '=l=', '>=': '=g=', '=': '=e=' } as const;
const KEYWORDS = { continuous: 'Variables', binary: 'Binary Variables', integer: 'Integer Variables' };

/** GAMS judges by how a body is written, so a product that happens to cancel must not make the model linear. */
function writtenDegree(body: Expression): number {
  if (body.kind === 'polynomial') return degreeOf(body.terms);
  if (body.kind === 'sum')
    return body.operands.reduce((highest, part) => Math.max(highest, writtenDegree(part)), 0);
  if (body.kind === 'product') return body.operands.reduce((total, part) => total + writtenDegree(part), 0);
  return body.kind === 'power' && constantValue(body.exponent) === 2
    ? 2 * writtenDegree(body.base)
    : Infinity;
}

function modelType({ objective, rows, variables }: Program): string {
  const degree = rows.reduce(
    (highest, row) => Math.max(highest, writtenDegree(row.body)),
    writtenDegree(objective),
  );
  const discrete = variables.some(({ type }) => type !== 'continuous');
  if (degree <= 1) return discrete ? 'MIP' : 'LP';
  // GAMS refuses a function with a kink in an NLP.
  const bodies = [objective, ...rows.map(({ body }) => body)];
  if (!discrete && bodies.some((body) => usesAny(body, ['abs', 'min', 'max']))) return 'DNLP';
  return (discrete ? 'MI' : '') + (degree === 2 ? 'QCP' : 'NLP');
}

/** An integer's bounds are always given: by default it is not negative, and in old versions at most 100. */
function boundLines(variable: Variable, name: string): string[] {
  const [lower, upper] = boundsOf(variable);
  const type = declaredType(variable);
  if (type === 'binary') return [];
  if (lower === upper) return [`${name}.fx = ${lower};`];
  return Object.entries({ lo: lower, up: upper })
    .filter(([, value]) => type === 'integer' || Number.isFinite(value))
    .map(([side, value]) => `${name}.${side} = ${String(value).replace('Infinity', 'inf')};`);
}

export function writeGms(program: Program): WrittenProgram {
  refuseSpecial('gms', program);
  const { variables } = program;
  const names = new Names(NAME_RULES, program);
  const [model, objective] = [names.add('program'), names.add('objective')];
  const equations = [names.add('define_objective')];
  const definitions = [
    `${equations[0]}.. ${objective} =e= ${infix(program.objective, null, names.variables, GAMS)};`,
  ];
  for (const row of program.rows) {
    checkSides('gms', row);
    const padding = variablesOf(row.body).length === 0 ? ` + 0*${objective}` : '';
    const body = infix(row.body, row, names.variables, GAMS) + padding;
    for (const { relation, value, suffix } of sidesOf(row.lower, row.upper)) {
      equations.push(names.add(row.name + suffix));
      definitions.push(`${equations.at(-1)}.. ${body} ${RELATIONS[relation]} ${value};`);
    }
  }

  const { statements, columns } = declarationsOf(program, names.variables, KEYWORDS);
  const direction = program.sense === 'maximize' ? 'maximizing' : 'minimizing';
  const sections = [
    // Without $offdigit, a number of 17 digits is a compilation error.
    [`* ${titleOf(program)}`, '$offlisting', '$offdigit'],
    [...statements, `Free Variable ${objective};`],
    variables.flatMap((variable, i) => boundLines(variable, names.variables[i]!)),
    [`Equations ${wrap(equations, ', ')};`],
    definitions,
    [`Model ${model} / all /;`, `Solve ${model} using ${modelType(program)} ${direction} ${objective};\n`],
  ];
  return { content: sections.map((lines) => lines.join('\n')).join('\n\n'), columns };
}
