import { type Formulation } from '../../analysis/arms.js';
import type { Table } from '../charts/tables.js';

const GREEK = [
  ...'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi'
    .split(' ')
    .map((name, index) => [0x3b1 + index, name] as const),
  ...'pi rho varsigma sigma tau upsilon varphi chi psi omega'
    .split(' ')
    .map((name, index) => [0x3c0 + index, name] as const),
];

const COMMANDS = new Map<string, string>([
  ...[...'#$%&_{}'].map((sign) => [sign, `\\${sign}`] as const),
  ...GREEK.map(([code, name]) => [String.fromCodePoint(code), `$\\${name}$`] as const),
  ...Object.entries({
    '\\': '\\textbackslash{}',
    '~': '\\textasciitilde{}',
    '^': '\\textasciicircum{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
    '"': '\\texttt{\\char34}',
    '`': '\\textasciigrave{}',
    // At the start of a row, these two would be read as arguments of the line break before it.
    '[': '{[}',
    '*': '{*}',
    '’': "'",
    '–': '--',
    '—': '---',
    '×': '$\\times$',
    '∞': '$\\infty$',
    ß: '\\ss{}',
    ø: '\\o{}',
    Ø: '\\O{}',
    æ: '\\ae{}',
    Æ: '\\AE{}',
    ł: '\\l{}',
    Ł: '\\L{}',
  }),
]);

/** Combining marks, each followed by the command that sets it. */
const ACCENTS = new Map(
  [
    '\u0300`',
    "\u0301'",
    '\u0302^',
    '\u0303~',
    '\u0304=',
    '\u0306u',
    '\u0307.',
    '\u0308"',
    '\u030ar',
    '\u030bH',
    '\u030cv',
    '\u0327c',
  ].map((pair) => [pair[0], pair[1]]),
);

function letterCommand(letter: string): string {
  const known = COMMANDS.get(letter);
  if (known) return known;
  if (/[ -~]/.test(letter)) return letter;
  const [base = '', mark, more] = letter.normalize('NFD');
  if (/[A-Za-z]/.test(base) && ACCENTS.has(mark) && !more) return `\\${ACCENTS.get(mark)}{${base}}`;
  // pdflatex stops at a letter that its fonts lack.
  return `{[}U+${letter.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}]`;
}

/** Any text, as ASCII that pdflatex prints and never runs. */
function latexText(text: string): string {
  return [...text.replace(/\s+/g, ' ')]
    .map((letter, index, letters) =>
      letter === '-' && letters[index + 1] === '-' ? '-{}' : letterCommand(letter),
    )
    .join('');
}

/** `1.5e-7` as mathematics, without its dollars. */
function latexNumber(text: string): string {
  const [digits, power] = text.split('e');
  if (power === undefined) return text;
  return `${digits === '1' ? '' : `${digits} \\times `}10^{${Number(power)}}`;
}

function latexCell(text: string): string {
  const [, sign = '', number] = /^(< )?(-\d[\d.]*(?:e[+-]\d+)?|[\d.]+e[+-]\d+)$/.exec(text) ?? [];
  return number === undefined ? latexText(text) : `$${sign}${latexNumber(number)}$`;
}

function latexArm({ reformulation, epsilon }: Formulation): string {
  const suffix = epsilon === null ? '' : ` ($\\varepsilon = ${latexNumber(epsilon.toExponential())}$)`;
  return latexText(reformulation) + suffix;
}

/** Two words or more go on two lines, which keeps the columns as narrow as their numbers allow. */
function latexHeading(heading: string): string {
  const [first = '', ...rest] = heading.split(' ').map(latexText);
  return heading.length > 10 && rest.length > 0
    ? `\\textbf{\\shortstack[r]{${first}\\\\${rest.join(' ')}}}`
    : `\\textbf{${latexText(heading)}}`;
}

/** A float cannot break across pages, so a longer table goes on in another. */
const MAX_LINES = 36;

/** A `table` float that needs the booktabs package and no other. */
export function latexTable({ caption, headings, groups }: Table, label: string): string {
  const floats: string[][] = [[]];
  for (const { title, rows } of groups) {
    const heading = `\\midrule\n\\multicolumn{${headings.length + 1}}{l}{\\textbf{Solver: ${latexText(title)}}} \\\\`;
    rows.forEach(({ arm, cells }, index) => {
      const needed = index === 0 ? Math.min(rows.length + 1, MAX_LINES) : 1;
      if (floats.at(-1)!.length + needed > MAX_LINES) floats.push([]);
      const lines = floats.at(-1)!;
      if (index === 0 || lines.length === 0) lines.push(heading);
      lines.push(`${[latexArm(arm), ...cells.map(({ text }) => latexCell(text))].join(' & ')} \\\\`);
    });
  }
  const float = (lines: string[], index: number): string[] => [
    '\\begin{table}[htbp]',
    '\\centering',
    ...(index === 0
      ? [`\\caption{${latexText(caption)}}`, `\\label{tab:${label}}`]
      : [`\\caption{Table~\\ref{tab:${label}}, continued.}`]),
    '\\smallskip',
    headings.length > 6 ? '\\footnotesize\\setlength{\\tabcolsep}{3pt}' : '\\small',
    `\\begin{tabular}{l${'r'.repeat(headings.length)}}`,
    '\\toprule',
    `${['Reformulation', ...headings].map(latexHeading).join(' & ')} \\\\`,
    ...lines,
    '\\bottomrule',
    '\\end{tabular}',
    '\\end{table}',
    '',
  ];
  return floats.flatMap(float).join('\n');
}

export interface LatexPart {
  readonly kind: 'figure' | 'table';
  /** Relative to the document, without its ending. */
  readonly file: string;
  readonly title: string;
}

/** A document that shows how each figure and table is included. */
export function latexDocument(title: string, notes: readonly string[], parts: readonly LatexPart[]): string {
  const include = ({ kind, file, title }: LatexPart): string =>
    kind === 'table'
      ? `\\input{${file}}`
      : `\\begin{figure}[htbp]\n\\centering\n\\includegraphics[width=\\linewidth,height=0.85\\textheight,keepaspectratio]{${file}}\n\\caption{${latexText(title)}.}\n\\end{figure}`;
  return [
    '\\documentclass{article}',
    '\\usepackage[margin=2cm]{geometry}',
    '\\usepackage{booktabs,graphicx}',
    '\\begin{document}',
    `\\section*{${latexText(title)}}`,
    ...notes.map((note) => `${latexText(note)}\n`),
    // LaTeX holds only so many floats that wait for a page.
    ...parts.map((part, index) => include(part) + (index % 6 === 5 ? '\n\\clearpage' : '')),
    '\\end{document}',
    '',
  ].join('\n');
}
