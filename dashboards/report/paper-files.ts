import { compareNames, groupBy, isWrong } from '../../analysis/arms.js';
import { csvText } from '../../exchange/export/csv.js';
import { formatResults } from '../../exchange/export/format-results.js';
import { distinctRuns, type Study } from '../../analysis/study.js';
import type { Database } from '../../store/database.js';
import { readResultRows, type ResultRow } from '../../store/result-rows.js';
import type { Sweep } from '../../store/sweeps.js';
import type { StyleOf } from '../charts/arm-style.js';
import { instanceTable } from '../charts/tables.js';
import type { Item, Records } from './contents.js';
import { fileStem } from './file-names.js';
import { latexDocument, type LatexPart, latexTable } from './latex.js';
import { svgText, svgToPdf } from './render.js';

/** Three panels across; scaled to the width of a page, its text is about 7 points. */
const FIGURE_WIDTH = 840;
const MAX_INSTANCE_TABLES = 100;

function csvOf(records: Records): string {
  const header = Object.keys(records[0] ?? {});
  return csvText(
    header,
    records.map((record) => header.map((key) => record[key] ?? null)),
  );
}

/** Those with a wrong answer come first, since they are the ones that a paper shows. */
function defaultInstances(rows: ReadonlyMap<string, readonly ResultRow[]>): string[] {
  const wrong = new Set([...rows].filter(([, runs]) => runs.some(isWrong)).map(([name]) => name));
  return [...rows.keys()]
    .sort((a, b) => Number(wrong.has(b)) - Number(wrong.has(a)) || compareNames(a, b))
    .slice(0, MAX_INSTANCE_TABLES);
}

export interface PaperRequest {
  readonly sweep: Sweep;
  readonly study: Study;
  readonly notes: readonly string[];
  readonly items: readonly Item[];
  readonly styleOf: StyleOf;
  readonly instances?: readonly string[];
}

/** Every file of a report but its page, by its path in the report's folder. */
export async function* paperFiles(
  database: Database,
  request: PaperRequest,
): AsyncGenerator<[string, string | Buffer]> {
  const { sweep, study, notes, items, styleOf } = request;
  const parts: LatexPart[] = [];
  const labelOf = (stem: string): string => `${fileStem(sweep.name)}-${stem}`;
  for (const { stem, title, chart, table, records } of items) {
    if (chart) {
      const svg = svgText(chart({ width: FIGURE_WIDTH, styleOf }));
      yield [`figures/${stem}.svg`, svg];
      yield [`figures/${stem}.pdf`, await svgToPdf(svg)];
      parts.push({ kind: 'figure', file: `figures/${stem}`, title });
    }
    if (table) {
      yield [`tables/${stem}.tex`, latexTable(table, labelOf(stem))];
      parts.push({ kind: 'table', file: `tables/${stem}`, title });
    }
    if (records) yield [`data/${stem}.csv`, csvOf(records())];
  }

  const ids = new Set(distinctRuns(study.arms).map(({ id }) => id));
  const rows = (await readResultRows(database, sweep.id, { pending: true })).filter(({ run }) =>
    ids.has(run),
  );
  yield ['data/runs.csv', formatResults(rows, 'csv')];
  const byInstance = groupBy(rows, ({ instance }) => instance);
  for (const [index, name] of [...new Set(request.instances ?? defaultInstances(byInstance))].entries()) {
    const file = `tables/instances/${fileStem(name)}`;
    yield [
      `${file}.tex`,
      latexTable(instanceTable(byInstance.get(name) ?? [], study), labelOf(`instance-${fileStem(name)}`)),
    ];
    if (request.instances || index === 0) parts.push({ kind: 'table', file, title: name });
  }
  yield ['report.tex', latexDocument(sweep.name, notes, parts)];
}
