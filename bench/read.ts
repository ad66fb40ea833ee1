/** How the readers' time grows with a file, and how soon they refuse one that is past a limit. */
import { readInstance } from '../gdp/instance.js';
import { InputError } from '../support/errors.js';
import { alternate, atMost, digits, type Figure, secondsOf } from './support/figure.js';

const COLUMNS = 10_000;

const each = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

const osil = (data: string): string => `<osil><instanceData>${data}</instanceData></osil>`;
const osilRow = (expression: string): string =>
  `<constraints><con ub="1"/></constraints><nonlinearExpressions><nl idx="0">${expression}</nl></nonlinearExpressions>`;

/** Files of n columns that use what each reader has beyond a plain linear model. */
const FILES: Record<string, (n: number) => string> = {
  lp: (n) =>
    `Minimize\n${each(n, (i) => ` + 2 x${i}`)}\nSubject To\n${each(n, (i) => ` z${i} = 1 -> x${i} >= 1`)}
SOS\n S2::\n${each(n, (i) => ` x${i}:${i}`)}\nEnd\n`,
  mps: (n) =>
    `NAME\nROWS\n N obj\n${each(n, (i) => ` G r${i}`)}\nCOLUMNS\n${each(n, (i) => ` x${i} obj 2 r${i} 1`)}
SOS\n S2 s\n${each(n, (i) => ` x${i} ${i}`)}\nCSECTION k 0 QUAD\n${each(n, (i) => ` x${i}`)}\nENDATA\n`,
  osil: (n) =>
    osil(
      `<variables>${each(n, (i) => `<var name="x${i}"/>`)}</variables>` +
        osilRow(`<sum>${each(n, (i) => `<exp><variable idx="${i}"/></exp>`)}</sum>`),
    ),
  qplib: (n) =>
    `p\nQBL\nminimize\n${n}\n${n}\n${n}\n${each(n, (i) => `${i + 1} 1 2.5`)}\n1\n0\n0\n${n}
${each(n, (i) => `${i + 1} ${i + 1} 1`)}\n1e30\n0\n0\n1\n0\n${'0\n'.repeat(8)}`,
};

const PAST_A_LIMIT: [what: string, format: string, text: string][] = [
  ['a million levels', 'osil', osil(osilRow('<exp>'.repeat(1_000_000)))],
  ['10¹² variables', 'osil', osil('<variables><var mult="1e12"/></variables>')],
  ['10¹² variables', 'qplib', 'p\nQBN\nminimize\n1e12\n'],
];

const reading = (format: string, text: string) => {
  const bytes = Buffer.from(text);
  return () => secondsOf(() => readInstance(bytes, `model.${format}`).flat?.portable);
};

function refusing(format: string, text: string): () => Promise<number> {
  const bytes = Buffer.from(text);
  return () =>
    secondsOf(() => {
      try {
        readInstance(bytes, `model.${format}`);
      } catch (error) {
        if (error instanceof InputError && error.message.includes('limit')) return;
        throw error;
      }
      throw new Error(`a .${format} file past a limit was read`);
    });
}

export async function run(): Promise<Figure[]> {
  const figures: Figure[] = [];
  const milliseconds = (...seconds: number[]): string =>
    `${seconds.map((s) => digits(1000 * s)).join(' and ')} ms`;
  for (const [format, file] of Object.entries(FILES)) {
    const [small = NaN, large = NaN] = await alternate(5, [
      reading(format, file(COLUMNS)),
      reading(format, file(10 * COLUMNS)),
    ]);
    figures.push(
      atMost(`.${format}: time at ten times the columns`, large / small, 15, '×', milliseconds(large, small)),
    );
  }
  for (const [what, format, text] of PAST_A_LIMIT) {
    const [refused = NaN, read = NaN] = await alternate(5, [
      refusing(format, text),
      reading(format, FILES[format]!(COLUMNS)),
    ]);
    const name = `.${format}: refusing ${what}, against reading ${COLUMNS} columns`;
    figures.push(atMost(name, refused / read, 1, '×', milliseconds(refused, read)));
  }
  return figures;
}
