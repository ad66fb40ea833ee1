/** A small mixed-integer model, its optimum by enumeration, and the many ways in which LP and MPS can spell it. */
import type { Random } from '../../../support/random.js';

/** Keywords of both formats, and names that look like numbers or comments. */
const AWKWARD =
  `gen bin end st max min free bound int semi sos inf infinity inflow nano e1 E2x name RHS rhs RANGES
  BOUNDS OBJSENSE ENDATA MARKER S1 obj x[1,2] x(a,b) x#1 a.b $x débit quadobjvar __proto__`.split(/\s+/);
const REACH = 4;

interface Column {
  name: string;
  integer: boolean;
  /** It may also be 0. */
  semi: boolean;
  lower: number;
  upper: number;
  cost: number;
}

export interface SmallModel {
  maximize: boolean;
  constant: number;
  /** The last one is continuous, and the others are integers. */
  columns: Column[];
  rows: { name: string; coefficients: number[]; lower: number; upper: number }[];
}

const pickWith =
  (random: Random) =>
  <T>(...items: T[]): T =>
    items[random.integer(0, items.length - 1)];

export function smallModel(random: Random): SmallModel {
  const pick = pickWith(random);
  const unused = [...AWKWARD];
  const awkwardness = pick(0, 0, 0.3, 1);
  const name = (plain: string) =>
    random.next() < awkwardness ? unused.splice(random.integer(0, unused.length - 1), 1)[0] : plain;
  const nonzero = () => pick(-3, -2, -1.5, -1, 1, 1, 2, 2.5, 3);
  const columns = [0, 1, 2, 3].map((i): Column => {
    const semi = random.next() < 0.08;
    const [lower, upper] = semi
      ? [2, 3]
      : pick(
          [0, 1],
          [0, Infinity],
          [0, 3],
          [-2, 1],
          [-Infinity, 2],
          [-Infinity, Infinity],
          [-3, -1],
          [1, Infinity],
          [2, 2],
        );
    return { name: name(`x${i}`), integer: i < 3, semi, lower, upper, cost: nonzero() };
  });
  // The rows are laid around a point, so that the model is feasible.
  const point = columns.map(({ lower, upper }) =>
    random.integer(Math.max(lower, -REACH), Math.min(upper, REACH)),
  );
  const rows = [0, 1, 2].map((i) => {
    const coefficients = columns.map((_, j) => (j === i || random.next() < 0.7 ? nonzero() : 0));
    const value = coefficients.reduce((total, a, j) => total + a * point[j], 0);
    const [below, above] = pick([Infinity, 1.25], [0.75, Infinity], [1.25, 2.25], [0, 0], [Infinity, 3.75]);
    return { name: name(`row${i}`), coefficients, lower: value - below, upper: value + above };
  });
  columns.forEach((_, i) => {
    const coefficients = columns.map((_, j) => Number(i === j));
    rows.push({ name: `box${i}`, coefficients, lower: -REACH - 0.5, upper: REACH + 0.5 });
  });
  return { maximize: pick(true, false), constant: pick(0, 0, 0, 0, 7, -2.5), columns, rows };
}

/** Tries every value of the integers. The continuous variable is then best at an end of its interval, or at 0. */
export function optimumOf({ maximize, constant, columns, rows }: SmallModel): number {
  const allows = ({ semi, lower, upper }: Column, value: number) =>
    (value >= lower - 1e-9 && value <= upper + 1e-9) || (semi && value === 0);
  const dot = (coefficients: number[], point: number[]) =>
    point.reduce((total, x, j) => total + coefficients[j] * x, 0);
  let points: number[][] = [[]];
  for (const column of columns.slice(0, 3)) {
    const values = Array.from({ length: 2 * REACH + 1 }, (_, i) => i - REACH).filter((value) =>
      allows(column, value),
    );
    points = points.flatMap((point) => values.map((value) => [...point, value]));
  }
  const last = columns[3];
  const objectives = points.flatMap((point) => {
    const ends = rows.flatMap(({ coefficients, lower, upper }) =>
      [lower, upper].map((side) => (side - dot(coefficients, point)) / coefficients[3]),
    );
    return [0, last.lower, last.upper, ...ends]
      .filter((value) => Number.isFinite(value) && allows(last, value))
      .map((value) => [...point, value])
      .filter((whole) =>
        rows.every(
          ({ coefficients: a, lower, upper }) =>
            dot(a, whole) >= lower - 1e-9 && dot(a, whole) <= upper + 1e-9,
        ),
      )
      .map(
        (whole) =>
          constant +
          dot(
            columns.map(({ cost }) => cost),
            whole,
          ),
      );
  });
  return maximize ? Math.max(...objectives) : Math.min(...objectives);
}

/** `usually(a, b, c)` is mostly a, and otherwise any of the rest; how often is drawn once a file. */
function choices(random: Random) {
  const pick = pickWith(random);
  const wildness = pick(0, 0, 0.05, 0.2, 0.6);
  const usually = <T>(usual: T, ...others: T[]): T => (random.next() < wildness ? pick(...others) : usual);
  const number = (value: number) =>
    usually(
      String(value),
      value.toExponential(),
      value.toFixed(3),
      value.toExponential(3).toUpperCase(),
      String(value).replace(/^(-?)0\./, '$1.'),
    );
  return { pick, usually, number };
}

export function spellLp({ maximize, constant, columns, rows }: SmallModel, random: Random): string {
  const { pick, usually, number } = choices(random);
  // PuLP indents no names, and its capital headings set them apart. The other writers indent.
  const likePulp = usually(false, true);
  const indent = likePulp ? '' : pick(' ', '  ', usually(' ', '\t'));
  const heading = (usual: string, ...others: string[]) =>
    likePulp ? usual : usually(usual, usual.toUpperCase(), usual.toLowerCase(), ...others);
  const signed = (value: number) => `${value < 0 ? '-' : '+'}${usually(' ', '')}`;
  const term = (value: number, name: string): string =>
    usually(false, true)
      ? `${signed(value - 4)}${Math.abs(value - 4)} ${name} + 4 ${name}`
      : `${signed(value)}${Math.abs(value) === 1 ? usually('', '1 ') : `${number(Math.abs(value))} `}${name}`;
  const sum = (coefficients: number[]) =>
    coefficients
      .flatMap((value, j) => (value === 0 ? [] : term(value, columns[j].name)))
      .reduce((text, piece) => text + usually(' ', '\n ', ' \\ a comment\n ') + piece)
      .replace(/^\+ ?/, usually('', '+ '));
  const [atMost, atLeast] = [() => usually('<=', '<', '=<'), () => usually('>=', '>', '=>')];

  const rowLines = rows.flatMap(({ name, coefficients, lower, upper }) => {
    const line = (label: string, relation: string, side: number) => {
      const shift = usually(0, 0, 2);
      return `${indent}${label}:${usually(' ', '')}${sum(coefficients)}${shift ? ` + ${shift}` : ''} ${relation} ${number(side + shift)}`;
    };
    if (lower === upper) return line(name, '=', lower);
    if (lower === -Infinity) return line(name, atMost(), upper);
    if (upper === Infinity) return line(name, atLeast(), lower);
    if (usually(false, true))
      return `${indent}${name}: ${number(lower)} <= ${sum(coefficients)} <= ${number(upper)}`;
    return [
      line(name, atLeast(), lower),
      line(`second_${coefficients.join('').replace(/\W/g, '')}_${name.length}`, atMost(), upper),
    ];
  });

  const binaries = columns.filter(
    ({ integer, lower, upper }) => integer && lower === 0 && upper === 1 && pick(true, true, false),
  );
  const limit = (value: number) =>
    Number.isFinite(value)
      ? number(value)
      : (value < 0 ? '-' : '+') + usually('inf', 'Infinity', 'INF', '1e30');
  const boundLines = columns.flatMap((column) => {
    const { name, lower, upper } = column;
    if (binaries.includes(column)) return usually([], [`0 <= ${name} <= 1`], [`${name} <= 5`]);
    const both = [`${limit(lower)} ${atMost()} ${name} ${atMost()} ${limit(upper)}`];
    const [low, high] = [`${name} ${atLeast()} ${limit(lower)}`, `${name} ${atMost()} ${limit(upper)}`];
    if (lower === upper) return usually([`${name} = ${number(lower)}`], both);
    if (lower === -Infinity && upper === Infinity)
      return usually([`${name} ${pick('free', 'Free')}`], both, [low]);
    if (lower === 0) return usually(upper === Infinity ? [] : [high], both);
    return usually(both, [low, high], [high, low], [`${limit(upper)} >= ${name} >= ${limit(lower)}`]);
  });
  const list = (title: string, listed: Column[]) =>
    listed.length > 0 || usually(false, true)
      ? [[title, indent + listed.map(({ name }) => name).join(likePulp ? '\n' : pick(' ', `\n${indent}`))]]
      : [];
  const lists = [
    ...list(
      heading('Generals', 'gen', 'General', 'int', 'Integers'),
      columns.filter((c) => c.integer && !binaries.includes(c)),
    ),
    ...list(heading('Binaries', 'bin', 'Binary'), binaries),
    ...list(
      heading('Semi-Continuous', 'semi', 'semis'),
      columns.filter(({ semi }) => semi),
    ),
  ];
  return [
    usually('\\ a model', '\\* a model *\\', ''),
    maximize
      ? heading('Maximize', 'max', 'Maximise', 'maximum')
      : heading('Minimize', 'min', 'Minimise', 'minimum'),
    `${indent}goal: ${sum(columns.map(({ cost }) => cost))}${constant ? ` ${signed(constant)}${Math.abs(constant)}` : ''}`,
    heading('Subject To', 'st', 's.t.', 'such that', 'ST.'),
    ...rowLines,
    heading('Bounds', 'bound'),
    ...boundLines.map((line) => indent + line),
    ...usually(lists, lists.toReversed()).flat(),
    heading('End'),
    '',
  ].join(usually('\n', '\r\n', '\n\n'));
}

export function spellMps({ maximize, constant, columns, rows }: SmallModel, random: Random): string {
  const { pick, usually, number: plainNumber } = choices(random);
  const number = (value: number) =>
    usually(plainNumber(value), plainNumber(value), value.toExponential().replace('e', 'D'));
  const gap = pick(null, null, ' ', '   ', usually('  ', '\t'));
  const card = (type: string, ...fields: string[]) => {
    const widths = [8, 8, 13, 8, 12];
    const line = gap
      ? ` ${[type, ...fields].join(gap)}`
      : ` ${type.padEnd(2)} ${fields.map((f, i) => f.padEnd(widths[i])).join('  ')}`;
    return line.trimEnd() + usually('', '', '', ' $ a comment', '\n* a comment');
  };
  const pairCards = (owner: string[], pairs: string[][]) => {
    const perLine = pick(1, 2);
    return pairs.flatMap((_, i) =>
      i % perLine ? [] : card('', ...owner, ...pairs.slice(i, i + perLine).flat()),
    );
  };
  const heading = (name: string) => usually(name, name, name.toLowerCase());

  const typed = rows.map(({ name, lower, upper }) => {
    if (lower === upper) return { name, type: 'E', side: lower, range: null };
    if (upper - lower === Infinity)
      return {
        name,
        type: lower > -Infinity ? 'G' : 'L',
        side: lower > -Infinity ? lower : upper,
        range: null,
      };
    const width = upper - lower;
    const [type, side, range] = pick(
      ['G', lower, pick(width, -width)],
      ['L', upper, pick(width, -width)],
      ['E', lower, width],
      ['E', upper, -width],
    ) as [string, number, number];
    return { name, type, side, range };
  });
  const freeRow = usually(false, true);
  const boundCards: string[] = [];
  const boundSet = usually(['BND'], ['BOUND'], ['b'], []);
  const columnCards = columns.flatMap(({ name, integer, semi, lower, upper, cost }, j) => {
    const bound = (type: string, value?: number) =>
      boundCards.push(card(type, ...boundSet, name, ...(value === undefined ? [] : [number(value)])));
    const isBinary = integer && lower === 0 && upper === 1;
    const marked = integer && !((isBinary || semi || Number.isFinite(upper)) && usually(false, true));
    const low = () =>
      lower === -Infinity
        ? usually(
            () => bound('MI'),
            () => bound('LO', -1e30),
          )()
        : bound('LO', lower);
    const high = () => {
      if (semi) return bound(integer && (!marked || pick(true, false)) ? 'SI' : 'SC', upper);
      return upper === Infinity
        ? usually(
            () => bound('PL'),
            () => bound('UP', 1e30),
          )()
        : bound(integer && !marked ? 'UI' : 'UP', upper);
    };
    if (isBinary)
      usually(
        () => bound('BV'),
        high,
        () => marked || bound('BV'),
      )();
    else if (lower === upper && (marked || !integer)) bound('FX', lower);
    else if (lower === -Infinity && upper === Infinity && pick(true, false)) bound('FR');
    else if (lower === 0 && pick(true, false)) high();
    else
      for (const step of usually([low, high], [high, low], upper === Infinity ? [low] : [low, high])) step();
    const pairs = rows.flatMap((row) =>
      row.coefficients[j] ? [[row.name, number(row.coefficients[j])]] : [],
    );
    const cards = pairCards([name], [['goal', number(cost)], ...(freeRow ? [['spare', '9']] : []), ...pairs]);
    return marked
      ? [card('', `M${j}`, "'MARKER'", "'INTORG'"), ...cards, card('', `N${j}`, "'MARKER'", "'INTEND'")]
      : cards;
  });

  const word = maximize ? 'MAX' : 'MIN';
  const [beforeName, afterName] = usually<string[][]>(
    [[], maximize ? ['OBJSENSE', `    ${word}`] : []],
    [[], [`OBJSENSE ${word}`]],
    [[], ['OBJSENSE', `  ${word}IMIZE`]],
    [['OBJSENSE', ` ${word}`], []],
    [[`*SENSE:${maximize ? 'Maximize' : 'Minimize'}`], []],
  );
  const sides = typed.filter(({ side }) => side !== 0).map(({ name, side }) => [name, number(side)]);
  const sections = [
    [
      heading('RHS'),
      ...pairCards(usually(['RHS1'], ['RHS'], ['box0'], []), [
        ...sides,
        ...(constant ? [['goal', number(-constant)]] : []),
      ]),
    ],
    [
      heading('RANGES'),
      ...pairCards(
        usually(['RNG'], ['RANGES'], []),
        typed.flatMap(({ name, range }) => (range ? [[name, number(range)]] : [])),
      ),
    ],
    [heading('BOUNDS'), ...boundCards],
  ];
  return [
    ...beforeName,
    usually('NAME          small', 'NAME', 'NAME a small model'),
    ...afterName,
    heading('ROWS'),
    card('N', 'goal'),
    ...(freeRow ? [card('N', 'spare')] : []),
    ...typed.map(({ type, name }) => card(type, name)),
    heading('COLUMNS'),
    ...columnCards,
    ...usually(sections, sections, sections.toReversed()).flat(),
    'ENDATA',
    '',
  ].join(usually('\n', '\r\n'));
}
