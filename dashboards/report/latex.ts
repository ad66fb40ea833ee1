import type { Cell, Table } from '../charts/table.js';
import { type FigureWidth, parseFigureWidth } from './figure-width.js';
import { latexCell, latexLabel, latexText } from './latex-text.js';

/** A float cannot break across pages, so a longer table goes on in another. */
const MAX_LINES = 36;
/** About as many letters as fit across a page, in the smaller and the larger of the two type sizes. */
const LETTERS_PER_LINE = { footnotesize: 122, small: 92 };
const MIN_LABEL_LETTERS = 20;
/** How much wider bold letters are. */
const BOLD_WIDTH = 1.2;

/** A long heading goes on two lines, which keeps the columns as narrow as their numbers allow. */
function headingLines(heading: string): string[] {
  const [first = '', ...rest] = heading.split(' ');
  return heading.length > 10 && rest.length > 0 ? [first, rest.join(' ')] : [heading];
}

function latexHeading(heading: string): string {
  const lines = headingLines(heading).map(latexText);
  return `\\textbf{${lines.length > 1 ? `\\shortstack[r]{${lines.join('\\\\')}}` : lines[0]}}`;
}

const lettersOf = ({ text, tone }: Cell): number =>
  Math.ceil((tone === 'best' ? BOLD_WIDTH : 1) * text.length);

/** Lets a grid's long name break after its separators. */
const breakableLabel = (text: string): string => latexLabel(text).replace(/[:/]/g, '$&\\allowbreak{}');

/** How many letters the column of names may have beside the others, and how many it would need. */
function labelLetters({ headings, labelColumn, groups }: Table): { room: number; needed: number } {
  const widths = headings.map((heading, column) =>
    groups
      .flatMap(({ rows }) => rows)
      .reduce(
        (widest, { cells }) => Math.max(widest, lettersOf(cells[column]!)),
        Math.ceil(BOLD_WIDTH * Math.max(...headingLines(heading).map(({ length }) => length))),
      ),
  );
  const others = widths.reduce((sum, width, column) => (column === labelColumn ? sum : sum + width + 2), 0);
  return {
    room: Math.max(MIN_LABEL_LETTERS, LETTERS_PER_LINE.footnotesize - others),
    needed: widths[labelColumn]!,
  };
}

/** A float that continues another has the same number. */
function captionLines(
  kind: 'table' | 'figure',
  caption: readonly string[],
  label: string,
  isFirst: boolean,
): string[] {
  return isFirst
    ? [`\\caption{${latexLabel(caption.join(' '))}}`, `\\label{${kind.slice(0, 3)}:${label}}`]
    : [`\\addtocounter{${kind}}{-1}`, `\\caption[]{The ${kind} continues here.}`];
}

/** Table floats that need the booktabs package and no other. Names too long for the page are wrapped. */
export function latexTable(table: Table, label: string, { table: environment }: FigureWidth): string {
  const { caption, headings, labelColumn, groups } = table;
  const { room, needed } = labelLetters(table);
  const wraps = needed > room;
  function cellOf({ text, tone }: Cell, column: number): string {
    if (column !== labelColumn) return latexCell(text, tone === 'best');
    return wraps ? `\\raggedright ${breakableLabel(text)}` : latexLabel(text);
  }
  const floats = [{ lines: [] as string[], height: 0 }];
  for (const { title, kind, rows } of groups) {
    const name = `\\multicolumn{${headings.length}}{l}{\\textbf{${latexLabel(`${kind}: ${title}`)}}} \\\\`;
    for (const [index, { cells }] of rows.entries()) {
      // A group that fits on one float is not split.
      const lines = index === 0 ? Math.min(rows.length + 1, MAX_LINES) : 1;
      if (floats.at(-1)!.height + lines > MAX_LINES) floats.push({ lines: [], height: 0 });
      const float = floats.at(-1)!;
      if (index === 0 || float.height === 0) {
        float.lines.push(title ? `\\midrule\n${name}` : '\\midrule');
        float.height++;
      }
      float.lines.push(`${cells.map(cellOf).join(' & ')} \\\\`);
      float.height += Math.ceil(cells[labelColumn]!.text.length / room) || 1;
    }
  }
  const alignments = headings.map((_, column) =>
    column > labelColumn
      ? 'r'
      : column === labelColumn && wraps
        ? `p{${(0.45 * room + 3).toFixed(1)}em}`
        : 'l',
  );
  const isWide =
    headings.length > 6 || room - needed < LETTERS_PER_LINE.footnotesize - LETTERS_PER_LINE.small;
  const padding = room - needed > 2 * headings.length ? 6 : 3;
  return floats
    .flatMap(({ lines }, index) => [
      `\\begin{${environment}}[${environment === 'table' ? 'htbp' : 'tp'}]`,
      '\\centering',
      ...captionLines('table', caption, label, index === 0),
      '\\medskip',
      isWide ? `\\footnotesize\\setlength{\\tabcolsep}{${padding}pt}` : '\\small',
      `\\begin{tabular}{${alignments.join('')}}`,
      '\\toprule',
      `${headings.map(latexHeading).join(' & ')} \\\\`,
      ...lines,
      '\\bottomrule',
      '\\end{tabular}',
      `\\end{${environment}}`,
      '',
    ])
    .join('\n');
}

/** A float for each image of a figure. An image is included at its own size, so that its text keeps its size. */
export function latexFigure(
  files: readonly string[],
  caption: readonly string[],
  label: string,
  { figure: environment }: FigureWidth,
): string {
  return files
    .flatMap((file, index) => [
      `\\begin{${environment}}[${environment === 'figure' ? 'htbp' : 'tp'}]`,
      '\\centering',
      `\\includegraphics{${file}}`,
      ...captionLines('figure', caption, label, index === 0),
      `\\end{${environment}}`,
      '',
    ])
    .join('\n');
}

const MARGIN_POINTS = 51;

/** A document that includes these files, given without their endings, on a page that fits the figures. */
export function latexDocument(
  title: string,
  { findings, notes }: { findings: readonly string[]; notes: readonly string[] },
  inputs: readonly string[],
  width: FigureWidth,
): string {
  const textWidth = Math.ceil(Math.max(width.points, parseFigureWidth().points));
  const paperWidth = textWidth + 2 * MARGIN_POINTS;
  // A float that spans two columns cannot go on the first page, so where all do, the document has one column.
  const twoColumns = width.table === 'table*' && width.figure === 'figure';
  const unstarred = ['table', 'figure'].map(
    (kind) => `\\renewenvironment{${kind}*}[1][]{\\begin{${kind}}[!htbp]}{\\end{${kind}}}`,
  );
  return [
    `\\documentclass${twoColumns ? '[twocolumn]' : ''}{article}`,
    `\\usepackage[paperwidth=${paperWidth}bp,paperheight=${Math.round(Math.SQRT2 * paperWidth)}bp,margin=${MARGIN_POINTS}bp,columnsep=5mm]{geometry}`,
    '\\usepackage{booktabs,graphicx}',
    '\\extrafloats{500}',
    ...(twoColumns ? [] : unstarred),
    '\\makeatletter\\setlength{\\@fptop}{0pt}\\setlength{\\@dblfptop}{0pt}\\makeatother',
    '\\sloppy',
    '\\begin{document}',
    `\\section*{${latexText(title)}}`,
    // In two columns the ranking comes on the second page, so the first says what it found.
    ...(twoColumns && findings.length > 0 ? [`${breakableLabel(findings.join(' '))}\n`] : []),
    ...notes.map((note) => `${latexLabel(note)}\n`),
    ...inputs.map((file) => `\\input{${file}}`),
    '\\end{document}',
    '',
  ].join('\n');
}
