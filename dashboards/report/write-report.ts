import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isWrong } from '../../analysis/arms.js';
import { FILTER_KEYS, instancesOf } from '../../analysis/filter.js';
import { isDoubt, readRunList } from '../../analysis/judged-runs.js';
import { readArms } from '../../analysis/read-arms.js';
import { counted, studyOf } from '../../analysis/study.js';
import type { BuildTimeChoice } from '../../analysis/times.js';
import type { Database } from '../../store/database.js';
import type { Sweep } from '../../store/sweeps.js';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../support/errors.js';
import { distinctStyles } from '../charts/arm-style.js';
import { checkChoices, type Choices } from './check-choices.js';
import { readItems } from './contents.js';
import { reportHtml } from './report-html.js';

export interface ReportOptions extends Choices {
  /** Writes `report.html` alone, which is quick. */
  readonly htmlOnly?: boolean;
  readonly buildTime?: BuildTimeChoice;
}

export interface WrittenReport {
  readonly htmlFile: string;
  /** Absolute paths, the page's among them. */
  readonly files: readonly string[];
  /** What a reader must know before trusting it. */
  readonly notes: readonly string[];
}

const MAX_WRONG_LISTED = 100;
const MAX_DOUBTS_LISTED = 20;

async function save(file: string, content: string | Buffer): Promise<string> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
    return file;
  } catch (error) {
    if (['EEXIST', 'ENOTDIR'].includes(codeOf(error) ?? ''))
      throw new InputError({
        file: dirname(file),
        cause: 'the report needs a folder here, and a file is in the way',
      });
    throw new EnvironmentError(`cannot write the report: ${messageOf(error)}`);
  }
}

export async function writeReport(
  database: Database,
  sweep: Sweep,
  folder: string,
  options: ReportOptions = {},
): Promise<WrittenReport> {
  const { filter = {}, buildTime, baseline = 'bigm', instances } = options;
  const arms = await readArms(database, sweep.id);
  const study = studyOf(arms, filter, buildTime);
  checkChoices(arms, study.arms, options);
  const [items, wrong, doubts] = await Promise.all([
    readItems(database, study, baseline),
    readRunList(database, sweep.id, study.arms, { keep: isWrong, most: MAX_WRONG_LISTED }),
    readRunList(database, sweep.id, study.arms, { keep: isDoubt, most: MAX_DOUBTS_LISTED }),
  ]);
  const chosen = FILTER_KEYS.flatMap((key) =>
    filter[key]?.length ? [`${key} ${filter[key].join(', ')}`] : [],
  );
  const notes = [...(chosen.length > 0 ? [`Only ${chosen.join('; ')}.`] : []), ...study.notes];
  const summary = `${counted(study.runs, 'run')} on ${counted(instancesOf(study.arms).size, 'instance')}.`;
  const styleOf = distinctStyles(study.formulations);
  const html = reportHtml({ sweep: sweep.name, summary, notes, styleOf, items, wrong, doubts });
  const htmlFile = await save(resolve(folder, 'report.html'), html);
  const files = [htmlFile];
  if (!options.htmlOnly) {
    const { paperFiles } = await import('./paper-files.js');
    for await (const [name, content] of paperFiles(database, {
      sweep,
      study,
      notes,
      items,
      styleOf,
      instances,
    }))
      files.push(await save(resolve(folder, name), content));
  }
  return { htmlFile, files, notes };
}
