import type { Database } from '../store/database.js';
import { countReplaced } from '../store/result-rows.js';
import { counted, numberText } from './wording.js';

/** Says how many of a sweep's measurements were replaced by later ones; null when none was. */
export async function readReplacedNote(database: Database, sweepId: number): Promise<string | null> {
  const { total, wrong } = await countReplaced(database, sweepId);
  if (total === 0) return null;
  const wrongText = wrong === 0 ? 'none was' : `${numberText(wrong)} ${wrong === 1 ? 'was' : 'were'}`;
  return `In this sweep, retry, --fresh or a changed cause replaced ${counted(total, 'measurement')}, of which ${wrongText} wrong. Only the latest measurements count.`;
}
