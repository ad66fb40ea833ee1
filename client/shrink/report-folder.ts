import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FileContent } from '../../store/artifacts.js';
import { pointIn } from '../../store/check-again.js';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../support/errors.js';
import { readUserFile } from '../../support/text-file.js';
import { type ModelFile, type Point, SMALL_MODEL } from './model-file.js';
import type { Summary } from './report.js';

/** Holds the summary and the names of the report's files, so that a later report replaces those and no others. */
const INDEX = 'shrink.json';

function earlierFiles(folder: string): unknown[] {
  try {
    const { files } = JSON.parse(readFileSync(join(folder, INDEX), 'utf8')) as { files?: unknown };
    return Array.isArray(files) ? files : [];
  } catch {
    return [];
  }
}

/** Refuses a folder in which a report could overwrite the user's own files. */
export function checkReportFolder(folder: string): void {
  try {
    if (!existsSync(folder) || readdirSync(folder).length === 0 || earlierFiles(folder).length > 0) return;
  } catch (error) {
    throw new InputError({
      place: '--out',
      cause: codeOf(error) === 'ENOTDIR' ? `${folder} is a file; name a folder` : messageOf(error),
    });
  }
  throw new InputError({ place: '--out', cause: `${folder} holds other files; name a new or empty folder` });
}

export interface EarlierReport {
  readonly summary: Summary;
  readonly source: ModelFile['source'];
  readonly points: Point[];
}

/** The small model and the witness that an earlier search on this run left in the folder. */
export function readEarlierReport(folder: string, run: number): EarlierReport {
  const files = earlierFiles(folder);
  const read = (name: string): Buffer | undefined =>
    files.includes(name) ? readUserFile(join(folder, name)) : undefined;
  const fileName = ['yaml', 'lp', 'mps', 'nl', 'osil', 'qplib']
    .map((ending) => `${SMALL_MODEL}.${ending}`)
    .find((name) => files.includes(name));
  const summary = fileName && (JSON.parse(String(read(INDEX))) as Summary);
  if (!fileName || !summary || summary.run !== run)
    throw new InputError({ place: '--resume', cause: `${folder} holds no report on run ${run}` });
  const source = { fileName, bytes: read(fileName)!, columnNames: read(`${SMALL_MODEL}.col`) };
  const witness = read('witness.json');
  const point = witness && pointIn(witness);
  return { summary, source, points: point ? [point] : [] };
}

/** All files are written before any is moved into place, so a full disk leaves the previous report whole. */
export function writeReport(folder: string, summary: Summary, files: readonly FileContent[]): string[] {
  const names = [...files.map(({ name }) => name), INDEX];
  const all = [
    ...files,
    { name: INDEX, content: `${JSON.stringify({ ...summary, files: names }, null, 2)}\n` },
  ];
  const draft = (name: string): string => join(folder, `.${name}.new`);
  try {
    mkdirSync(folder, { recursive: true });
    const earlier = earlierFiles(folder);
    for (const { name, content } of all) writeFileSync(draft(name), content);
    for (const name of names) renameSync(draft(name), join(folder, name));
    for (const name of readdirSync(folder))
      if (earlier.includes(name) && !names.includes(name)) rmSync(join(folder, name));
  } catch (error) {
    throw new EnvironmentError(`cannot write the report in ${folder}: ${messageOf(error)}`);
  }
  return names;
}
