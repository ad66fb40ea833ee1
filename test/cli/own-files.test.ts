import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  CONTAINER_CONNECTION,
  provisioningFiles,
  writeProvisioning,
} from '../../dashboards/grafana/provisioning.js';
import { FAMILIES } from '../../gdp/families/index.js';
import { isGenerated } from '../../gdp/generated-model.js';
import { modelText } from '../../gdp/write-model.js';
import { OwnFolder } from '../../support/own-folder.js';
import { makeProject } from '../support/cli.js';
import { TINY_MODEL } from '../support/sweeps.js';

const DISCS = readFileSync('examples/models/two-discs.yaml');
const project = makeProject({ 'tiny.yaml': TINY_MODEL, 'discs.yaml': DISCS });
const at = (name) => join(project.folder, name);
const read = (name) => readFileSync(at(name), 'latin1');

async function expectRefusal(command: string, kept: string) {
  const before = read(kept);
  const { exitCode, stderr } = await project.hullsweep(command.split(' '));
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`${kept}: `)]);
  expect(read(kept)).toBe(before);
}

it.each([
  ['k.json', 'generate kmeans points=4', 'generate cstr stages=2'],
  ['m.lp', 'reformulate tiny.yaml --method bigm', 'reformulate discs.yaml --method bigm'],
  ['m.nl', 'reformulate tiny.yaml --method bigm', 'reformulate discs.yaml --method hull'],
  ['d.svg', 'draw discs.yaml --method bigm --resolution 10', 'draw discs.yaml --method bigm --resolution 11'],
  ['d.pdf', 'draw discs.yaml --method bigm --resolution 10', 'draw discs.yaml --method bigm --resolution 11'],
])('%s is replaced only while it is as the command wrote it', async (out, first, second) => {
  project.write(out, 'my own work\n');
  await expectRefusal(`${first} --out ${out}`, out);
  project.write(out, '');
  await project.json([...first.split(' '), '--out', out]);
  const before = read(out);
  await project.json([...second.split(' '), '--out', out]);
  expect(read(out)).not.toBe(before);
  appendFileSync(at(out), '\n');
  await expectRefusal(`${second} --out ${out}`, out);
});

it.each(FAMILIES)('a model of $name is known as generated, unless a number differs', (family) => {
  const defaults = Object.entries(family.parameters).map(([key, parameter]) => [key, parameter.default]);
  for (const format of ['yaml', 'json'] as const) {
    const text = modelText(family.generate(Object.fromEntries(defaults)), format);
    const edited = text.replace(/upper"?: /, '$&1');
    expect([text, edited].map((each) => isGenerated(Buffer.from(each), format))).toEqual([true, false]);
  }
});

it("reformulate keeps its input under another name, and the user's .col file", async () => {
  await project.json(['reformulate', 'tiny.yaml', '--method', 'bigm', '--out', 'flat.mps']);
  symlinkSync('flat.mps', at('link.mps'));
  await expectRefusal('reformulate flat.mps --relax --out link.mps', 'link.mps');
  project.write('graph.col', 'p edge 2 1\ne 1 2\n');
  await expectRefusal('reformulate flat.mps --out graph.nl', 'graph.col');
  expect(existsSync(at('graph.nl'))).toBe(false);
});

it("solve --out replaces an earlier run's files, and keeps the user's and its input", async () => {
  project.write('kept/notes.txt', 'mine');
  await project.json(['solve', 'tiny.yaml', '--method', 'bigm', '--out', 'kept']);
  const models = () => readdirSync(at('kept')).filter((name) => name.startsWith('model.'));
  const [first] = models();
  await project.json(['solve', 'tiny.yaml', '--method', 'bigm', '--solver', 'highs', '--out', 'kept']);
  expect([first, read('kept/notes.txt'), read('kept/solver.log')]).toEqual([
    expect.any(String),
    'mine',
    expect.stringContaining('HiGHS'),
  ]);
  expect(models()).toHaveLength(1);

  const input = `kept/${models()[0]}`;
  const before = read(input);
  const { stderr } = await project.hullsweep(
    ['solve', input, '--solver', 'highs', '--mode', 'relax', '--out', 'kept'],
    {
      TMPDIR: project.folder,
    },
  );
  expect(stderr).toContain('would overwrite the input');
  expect(read(input)).toBe(before);
  expect(readdirSync(/files are in (.*)/.exec(stderr)[1])).toContain('solver.log');

  project.write('options.json', '{"mine": true}');
  await expectRefusal('solve tiny.yaml --out .', 'options.json');
});

it("Grafana's files replace those of an earlier release, and none that the user wrote or edited", () => {
  const write = (password) => writeProvisioning(at('grafana'), { ...CONTAINER_CONNECTION, password });
  for (const [path, content] of provisioningFiles(CONTAINER_CONNECTION))
    project.write(`grafana/${path}`, `${content}\n`);
  write('first');
  const [source, , board] = write('second');
  appendFileSync(board, '\n');
  expect(() => write('third')).toThrow(`${board}: `);
  expect(readFileSync(source, 'utf8')).toContain('second');
  rmSync(at('grafana'), { recursive: true });
  project.write('grafana/datasources/hullsweep.yaml', 'apiVersion: 1\n');
  expect(() => write('third')).toThrow('datasources/hullsweep.yaml: ');
});

it('a manifest vouches for nothing outside its folder, and a failed write leaves the earlier files', () => {
  const open = () => new OwnFolder(at('folder'), 'test');
  open().replace([{ path: 'a', content: 'same' }]);
  project.write('outside', 'same');
  appendFileSync(
    at('folder/.hullsweep-test.sha256'),
    read('folder/.hullsweep-test.sha256').replace(/a\n/, '../outside\n'),
  );
  open().replace([{ path: 'b', content: 'old' }]);
  expect([read('outside'), existsSync(at('folder/a'))]).toEqual(['same', false]);

  symlinkSync('nowhere', at('folder/broken'));
  const files = ['b', 'broken/c'].map((path) => ({ path, content: 'new' }));
  expect(() => open().replace(files)).toThrow('cannot write');
  expect([read('folder/b'), readdirSync(at('folder'))]).toEqual([
    'old',
    ['.hullsweep-test.sha256', 'b', 'broken'],
  ]);
});
