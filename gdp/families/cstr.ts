/**
 * A series of stirred tank reactors for A + B → 2B, of least total volume (Ovalle et al., as Gusev and Bernal
 * Neira state it). The feed enters the last stage and the product leaves stage 1; each stage is a reactor or a
 * bypass, and one reactor receives the recycle.
 */
import type { DisjunctionDocument, VariableDocument } from '../model-shape.js';
import { upTo } from './parts.js';
import type { Family, ParameterValues } from './types.js';

const COMPONENTS = ['A', 'B'] as const;
const FEED = { A: 0.99, B: 0.01, total: 1 };
const RATE_CONSTANT = 2;
const PURITY = 0.95;

const each = (row: (component: 'A' | 'B') => string): string[] => COMPONENTS.map(row);

function variablesOf(stages: readonly number[]): Record<string, VariableDocument> {
  const variables: Record<string, VariableDocument> = {};
  const declare = (names: readonly string[], lower: number, upper: number): void => {
    for (const name of names) variables[name] = { lower, upper };
  };
  for (const n of stages) {
    declare(
      [...each((i) => `F${i}${n}`), ...each((i) => `FR${i}${n}`), `Q${n}`, `QFR${n}`, `V${n}`, `c${n}`],
      0,
      10,
    );
    declare(
      each((i) => `r${i}${n}`),
      -10,
      10,
    );
    declare([`t${n}`], 0, 100);
  }
  declare(['PA', 'PB', 'RA', 'RB', 'QP', 'QR'], 0, 10);
  return variables;
}

function balances(n: number, isLast: boolean): string[] {
  return [
    ...each((i) => `F${i}${n} - ${isLast ? FEED[i] : `F${i}${n + 1}`} - FR${i}${n} - r${i}${n}*V${n} == 0`),
    `Q${n} - ${isLast ? FEED.total : `Q${n + 1}`} - QFR${n} == 0`,
    `Q${n}^2 == t${n}`,
    ...(n > 1 ? [`V${n} == V${n - 1}`] : []),
  ];
}

function choices(n: number): DisjunctionDocument[] {
  const noRecycle = [...each((i) => `FR${i}${n} == 0`), `QFR${n} == 0`];
  const reactor = [
    `rA${n}*t${n} + ${RATE_CONSTANT}*FA${n}*FB${n} == 0`,
    `rB${n} + rA${n} == 0`,
    `c${n} == V${n}`,
  ];
  return [
    {
      name: `unit${n}`,
      disjuncts: [
        { name: `Reactor${n}`, constraints: reactor },
        { name: `Bypass${n}`, constraints: [...noRecycle, ...each((i) => `r${i}${n} == 0`), `c${n} == 0`] },
      ],
    },
    {
      name: `recycle${n}`,
      disjuncts: [
        { name: `Recycle${n}`, constraints: [...each((i) => `FR${i}${n} == R${i}`), `QFR${n} == QR`] },
        { name: `NoRecycle${n}`, constraints: noRecycle },
      ],
    },
  ];
}

const instanceName = ({ stages }: ParameterValues): string => `cstr-${stages}`;

export const cstr: Family = {
  name: 'cstr',
  parameters: { stages: { kind: 'integer', min: 1, max: 200, default: 5 } },
  rowKinds: { nonlinear: true, nonPolynomial: false },
  instanceName,
  valuesOf(name) {
    const match = /^cstr-(\d+)$/.exec(name);
    return match && { stages: Number(match[1]) };
  },
  generate(values) {
    const stages = upTo(Number(values.stages));
    const feeds = stages.map((n) => `Feed${n}`);
    return {
      format: 'gdp/1',
      name: instanceName(values),
      variables: variablesOf(stages),
      minimize: stages.map((n) => `c${n}`).join(' + '),
      constraints: [
        ...stages.flatMap((n) => balances(n, n === stages.length)),
        ...each((i) => `F${i}1 - P${i} - R${i} == 0`),
        'Q1 - QP - QR == 0',
        ...each((i) => `P${i}*Q1 == F${i}1*QP`),
        `${PURITY}*QP == PB`,
      ],
      disjunctions: stages.flatMap(choices),
      booleans: feeds,
      logic: [
        `exactly(1, ${feeds.join(', ')})`,
        `exactly(1, ${stages.map((n) => `Recycle${n}`).join(', ')})`,
        ...stages.map((n) => `Reactor${n} iff not (${feeds.slice(0, n).join(' or ')}) or Feed${n}`),
        ...stages.map((n) => `Recycle${n} implies Reactor${n}`),
      ],
    };
  },
};
