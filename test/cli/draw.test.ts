import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findPython } from '../../support/tools/python.js';
import { makeProject } from '../support/cli.js';

const DISCS = readFileSync('examples/models/two-discs.yaml', 'utf8');
const project = makeProject({
  'discs.yaml': DISCS.replace('name: two-discs', 'name: <b>&'),
  'three.yaml': DISCS.replace('variables:', 'variables:\n  z: { lower: 0 }'),
});
const contentOf = (name) => readFileSync(join(project.folder, name), 'utf8');

test('draws each disjunct, and a relaxation for each ε that matters', async () => {
  const { disjuncts, relaxations } = await project.json([
    'draw',
    'discs.yaml',
    '--method',
    'BigM,hull',
    '--epsilon',
    '0.2,0.1',
    '--resolution',
    '12',
  ]);
  expect(disjuncts.map(({ name, rings }) => [name, rings.length])).toEqual([
    ['Left', 1],
    ['Right', 1],
  ]);
  expect(relaxations.map(({ reformulation, epsilon }) => [reformulation, epsilon])).toEqual([
    ['bigm', null],
    ['hull', 0.2],
    ['hull', 0.1],
  ]);
  expect(contentOf('discs.svg')).toMatch(/&lt;b>&amp;[^]*hull \(ε = 2e-1\)/);
  expect(contentOf('discs.svg')).not.toContain('NaN');
  await execa(findPython(), ['-c', 'import sys, xml.dom.minidom as dom; dom.parse(sys.stdin)'], {
    input: contentOf('discs.svg'),
  });
});

test('projects a larger model, in a range, to a PDF', async () => {
  const args = [
    '--x',
    'y',
    '--y',
    'x',
    '--y-range',
    '0..5',
    '--method',
    'bigm',
    '--resolution',
    '12',
    '--out',
    'a.pdf',
  ];
  const [left, right] = (await project.json(['draw', 'three.yaml', ...args])).disjuncts;
  expect(left.rings).toEqual([]);
  for (const [y, x] of right.rings[0]) expect(Math.hypot(x - 3, y)).toBeCloseTo(Math.SQRT2, 1);
  expect(contentOf('a.pdf')).toMatch(/^%PDF/);
});

test.each([
  [['three.yaml'], 'name two with --x and --y'],
  [['three.yaml', '--x', 'z', '--y', 'y'], '--x-range: the bounds of z give no range'],
  [['discs.yaml', '--out', 'a.png'], '.svg or .pdf'],
])('refuses %j', async (args, message) => {
  const { exitCode, stderr } = await project.hullsweep(['draw', ...args]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});
