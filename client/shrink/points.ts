/** Where the candidates for a witness come from: the store, and a file of the user's. */
import { examinePoint } from '../../gdp/check.js';
import type { Model } from '../../gdp/model.js';
import { pointIn } from '../../store/check-again.js';
import { type RunVerdict, readBestSolutions } from '../../results/run-verdict.js';
import type { Store } from '../../store/remove-sweep.js';
import { InputError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import type { Point } from './model-file.js';

const STORED_POINTS = 3;

export async function storedPoints({ database, artifacts }: Store, run: RunVerdict): Promise<Point[]> {
  const files = await readBestSolutions(database, run, STORED_POINTS);
  const contents = await Promise.all(files.map((file) => artifacts.get(file)));
  return contents.flatMap((content) => pointIn(content) ?? []);
}

/** Reads a run's `solution.json`, or what `solve --json` prints. Refuses a point that is not feasible in the model. */
export function readWitness(file: string, model: Model, tolerance: number): Point {
  const point = pointIn(Buffer.from(readTextFile(file)));
  if (!point) throw new InputError({ file, cause: 'expected JSON such as {"values": {"x": 1.5, "y": 0}}' });
  const missing = model.variables.find(({ name }) => !point.has(name));
  if (missing) throw new InputError({ file, cause: `${missing.name} has no value` });
  const { violation, where } = examinePoint(model, point, null);
  if (violation <= tolerance) return point;
  throw new InputError({
    file,
    cause: `the point violates the model by ${violation.toPrecision(2)}: ${where}`,
  });
}
