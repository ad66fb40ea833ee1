import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { dynamicLoaderOf } from '../../infra/embedded/dynamic-loader.js';
import { makeProject } from '../support/cli.js';

it.runIf(process.platform === 'linux')(
  'finds the loader that the system uses, and it runs the program',
  async () => {
    const loader = dynamicLoaderOf('/bin/ls');
    expect((await execa('ldd', ['/bin/ls'])).stdout).toContain(`\t${loader} `);
    expect((await execa(loader, ['/bin/ls', '-d', '/'])).stdout).toBe('/');
    // A loader has no loader of its own, like a static program.
    expect(dynamicLoaderOf(loader)).toBeNull();
  },
);

it('finds none in a script, an empty file or a damaged program', () => {
  const { write } = makeProject();
  const program = readFileSync('/bin/ls');
  const contents = ['#!/bin/sh\n', '', program.subarray(0, 100), Buffer.from(program).fill(0xff, 16)];
  for (const content of contents) expect(dynamicLoaderOf(write('program', content))).toBeNull();
});
