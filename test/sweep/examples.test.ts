import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { jsonSchemas } from '../../sweep/json-schemas.js';
import { summarizePlan } from '../../sweep/plan.js';
import { readSweep } from '../../sweep/read-sweep.js';

it.each([
  ['convex', 240, 240 * 5 * 4],
  ['nonconvex', 100, 100 * 4 * 3],
  ['reactor', 12, 12 * 4 * 3],
  ['kmeans', 96, 1440],
  ['layout', 12, 12 * 5 * 3],
  ['cone-forms', 240, 240 * 7 * 3],
  ['epsilon', 340, 340 * 3 * 3],
])("plans the paper's %s study: %i instances", (name, instances, runs) => {
  expect(summarizePlan(readSweep(`examples/paper/${name}.yaml`))).toMatchObject({ instances, runs });
});

it('keeps the reduced study within 20 minutes of two cores at worst, and the demo at 60 runs or more', () => {
  expect(summarizePlan(readSweep('examples/paper/reduced.yaml')).coreHours).toBeLessThan(2 / 3);
  expect(summarizePlan(readSweep('examples/demo.yaml')).runs).toBeGreaterThanOrEqual(60);
});

it('has JSON Schemas that take every example and refuse a misspelt key', () => {
  const ajv = new Ajv({ strict: false });
  const { sweep, model } = jsonSchemas();
  const files = globSync('examples/**/*.yaml', { ignore: 'examples/batch' });
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) {
    const document = parse(readFileSync(file, 'utf8'));
    const isValid = ajv.compile(document.format ? model : sweep);
    expect(isValid(document) || { file, errors: isValid.errors }).toBe(true);
    expect(isValid({ ...document, nmae: 'x' })).toBe(false);
  }
  expect(ajv.validate(sweep, { instances: { family: 'kmeans', points: '3..5' }, solvers: 'scip' })).toBe(
    true,
  );
  expect(ajv.validate(sweep, { instances: [{ family: 'kmeans', pionts: 3 }] })).toBe(false);
  expect(ajv.validate(sweep, { instances: [{ files: 'a' }], solvers: [{ solver: 'scip', seats: 0 }] })).toBe(
    false,
  );
});
