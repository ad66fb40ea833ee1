import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { generate, InputError, readModel, reformulate } from '../../gdp/index.js';
import { packageFile } from '../../support/package-files.js';

const examples = [
  ...readFileSync(packageFile('docs/library.md'), 'utf8').matchAll(
    /```js\n([^]*?)```[^]*?```text\n([^]*?)\n```/g,
  ),
];

it.each([0, 1])("runs the manual's example %i against the built package", async (index) => {
  const [, example, output] = examples[index];
  const { stdout } = await execa(process.execPath, ['--input-type=module'], {
    input: example,
    cwd: packageFile(),
  });
  expect(stdout).toBe(output);
});

it('generates the same model from the same parameters', () => {
  const parameters = { clusters: 2, points: 3, dimensions: 2, seed: 1 };
  expect(generate('kmeans', parameters).disjunctions).toHaveLength(3);
  expect(generate('kmeans', parameters)).toEqual(generate('KMeans', parameters));
  expect(generate('kmeans', parameters)).not.toEqual(generate('kmeans', { ...parameters, seed: 2 }));
});

it.each([
  [() => generate('kmaens'), /did you mean "kmeans"/],
  [
    () => generate('cstr', { stage: 2, stages: 1.5 }),
    /did you mean "stages".*\ncstr.stages: give a whole number/,
  ],
  [() => generate('layout', { instance: 'CLay0203', norm: 'l3' }), /layout.norm: give one of l1, l2/],
  [() => reformulate(generate('cstr', { stages: 2 }), 'big'), /did you mean "bigm"/],
  [
    () => reformulate(generate('cstr', { stages: 2 }), 'hull', { epsilon: 0 }),
    /epsilon: give a number between/,
  ],
  [() => readModel('absent.yaml'), /absent.yaml: no such file/],
])('refuses bad input (%#)', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
