/** Recognizes, by their names and their form, the files of a report from an earlier release, which wrote no manifest. */
import { globSync } from 'tinyglobby';
import { type FolderContent, readExisting } from '../../support/own-folder.js';
import { isOwnPdf } from './render.js';

const TABLES = 'ranking|race|outcomes|option-effects|statistics|speed-ratios|bound-quality';
const FIGURES =
  '(?:solved-against-time|performance-profiles|bound-quality|option-effects|scatter|heat-map|time-against)(?:-[\\w-]+)?';

/** Each line of such a document is one of these, or a note, which is plain text. */
const DOCUMENT_LINE = new RegExp(
  `^(?:${[
    /\\documentclass(\[twocolumn\])?\{article\}/,
    /\\usepackage\[(margin=2cm|paperwidth=\d+bp,paperheight=\d+bp,margin=51bp,columnsep=5mm)\]\{geometry\}/,
    /\\usepackage\{booktabs,graphicx\}|\\extrafloats\{500\}|\\sloppy|\\clearpage|\\centering/,
    /\\renewenvironment\{(table|figure)\*\}.*|\\makeatletter.*\\makeatother/,
    /\\(begin|end)\{(document|figure)\}(\[htbp\])?|\\(section\*|caption)\{.*\}/,
    /\\(input|includegraphics\[.*\])\{(tables|figures)\/[\w/-]+\}/,
  ]
    .map(({ source }) => source)
    .join('|')})$`,
);

/** hullsweep writes no comment, and escapes each percent sign. */
const hasComment = (text: string): boolean => /(?<!\\)%/.test(text);

function isDocument(text: string): boolean {
  const [, head, inputs] =
    /^(\\documentclass.*\{geometry\}\n\\usepackage\{booktabs,graphicx\}\n.*?\\begin\{document\}\n\\section\*[^\n]*)\n(?:[^\n]+\n\n)*(\\(?:input|begin).*\\end\{document\})\n$/s.exec(
      text,
    ) ?? [];
  return (
    inputs !== undefined &&
    !hasComment(text) &&
    `${head}\n${inputs}`.split('\n').every((line) => DOCUMENT_LINE.test(line))
  );
}

const isPage = (text: string): boolean =>
  /^<!doctype html>\n<html lang="en"><head>.{0,2000} · hullsweep report<\/title>/s.test(text) &&
  text.endsWith('</main></body></html>\n');

/** A float's label ends with the file's own name, so a copy under another name is the user's. */
const isFloat = (text: string, label: string): boolean =>
  /^\\begin\{(table|figure)\*?\}\[(htbp|tp)\]\n\\centering\n.*\n\\end\{\1\*?\}\n$/s.test(text) &&
  new RegExp(`^\\\\label\\{(tab|fig):[\\w-]+-${label}\\}$`, 'm').test(text) &&
  !hasComment(text);

const isChart = (text: string): boolean =>
  /^<\?xml [^\n]*\n<svg xmlns="[^"]*" class="chart" .*<\/svg>\n$/s.test(text);

const startsWith =
  (heading: RegExp) =>
  (text: string): boolean =>
    heading.test(text);

/** For each kind of file, its path, and a test of its text that is also given the path's group. */
const KINDS: readonly (readonly [path: string, hasForm: (text: string, stem: string) => boolean])[] = [
  ['report\\.html', isPage],
  ['report\\.tex', isDocument],
  [`tables/(${TABLES})\\.tex`, isFloat],
  ['tables/instances/([\\w-]+)\\.tex', (text, stem) => isFloat(text, `instance-${stem}`)],
  [`figures/(${FIGURES})\\.tex`, isFloat],
  [`figures/${FIGURES}\\.svg`, isChart],
  ['data/runs\\.csv', startsWith(/^instance,reformulation,epsilon,solver,mode,seed,/)],
  ['data/instances\\.csv', startsWith(/^Instance,[^\n]*: verdict/)],
  ['data/option-effects\\.csv', startsWith(/^option,/)],
  ['data/heat-map-[\\w-]+\\.csv', startsWith(/^xOption,yOption,/)],
  [
    `data/(?:${TABLES}|solved-against-time|performance-profiles|time-against-[\\w-]+)\\.csv`,
    startsWith(/^(rank,)?solver,reformulation,epsilon,|^\s*$/),
  ],
];

function kindsOf(path: string): ((text: string) => boolean)[] {
  return KINDS.flatMap(([pattern, hasForm]) => {
    const match = new RegExp(`^${pattern}$`).exec(path);
    return match ? (text: string) => hasForm(text, match[1] ?? '') : [];
  });
}

/** Empty unless the folder has such a report's page or document. Earlier releases pruned nothing, so it may hold several reports. */
export function findReleasedReport(folder: string): FolderContent {
  const recognized = (paths: readonly string[]): [string, Buffer][] =>
    readExisting(
      folder,
      paths.filter((path) => kindsOf(path).length > 0),
    ).filter(([path, content]) => kindsOf(path).some((hasForm) => hasForm(content.toString())));
  const heads = recognized(['report.html', 'report.tex']);
  if (heads.length === 0) return new Map();
  const others = recognized(globSync(['{tables,figures,data}/*', 'tables/instances/*'], { cwd: folder }));
  const printed = others.flatMap(([path]) => (path.endsWith('.svg') ? path.replace(/svg$/, 'pdf') : []));
  return new Map([...heads, ...others, ...readExisting(folder, printed).filter(([, pdf]) => isOwnPdf(pdf))]);
}
