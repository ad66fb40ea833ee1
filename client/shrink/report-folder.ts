import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FileContent } from '../../store/artifacts.js';
import { pointIn } from '../../store/check-again.js';
import { codeOf, InputError, messageOf } from '../../support/errors.js';
import { OwnFolder, readExisting } from '../../support/own-folder.js';
import { readUserFile } from '../../support/text-file.js';
import { type ModelFile, type Point, SMALL_MODEL } from './model-file.js';
import type { Summary } from './report.js';

/** Holds the summary and the names of the report's files. */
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

/** Takes the place of the earlier report. One from before there were manifests is known by its index. */
export function writeReport(folder: string, summary: Summary, files: readonly FileContent[]): string[] {
  const names = [...files.map(({ name }) => name), INDEX];
  const findUnlisted = (): Map<string, Buffer> =>
    new Map(readExisting(folder, earlierFiles(folder).map(String)));
  new OwnFolder(folder, 'shrink', { findUnlisted }).replace([
    ...files.map(({ name, content }) => ({ path: name, content })),
    { path: INDEX, content: `${JSON.stringify({ ...summary, files: names }, null, 2)}\n` },
  ]);
  return names;
}
