import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readInstance } from '../../gdp/instance.js';
import { buildSolverFile, type SolverFileRequest } from '../../gdp/solver-file.js';
import { InputError, UnsupportedError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';

const LP = 'Maximize\n x + y\nSubject To\n c: x + y <= 4.5\nGenerals\n x y\nEnd\n';
const SOS = LP.replace('End', 'SOS\n s: S1:: x:1 y:2\nEnd');
const MODEL = `format: gdp/1
variables: {"x[1,2]": {lower: 0, upper: 4}, unused: {}}
minimize: x[1,2]
disjunctions:
  - disjuncts: [{name: A, constraints: ["x[1,2]^2 <= 1"]}, {name: B, constraints: ["x[1,2] >= 3"]}]
`;
const read = (text: string | Uint8Array, name: string) => readInstance(Buffer.from(text), name);

describe('readInstance', () => {
  it('names an instance by its stem, and hashes a flat file unzipped', () => {
    const instance = read(gzipSync(LP), 'some.folder/air.v2.LP.gz');
    expect(instance).toMatchObject({
      name: 'air.v2',
      hash: sha256(LP),
      sense: 'maximize',
      uncheckedReason: null,
    });
    expect(Buffer.from(instance.flat!.bytes).toString()).toBe(LP);
  });

  it('hashes a gdp/1 model by its content', () => {
    const instance = read(MODEL, 'a.yml');
    expect(instance).toMatchObject({ flat: null, rowKinds: { nonlinear: true, nonPolynomial: false } });
    expect(read(gzipSync(`# a comment\n${MODEL}`), 'a.yaml.gz').hash).toBe(instance.hash);
    expect(read(MODEL.replace('>= 3', '>= 2'), 'a.yml').hash).not.toBe(instance.hash);
  });

  it('gives the solver plain UTF-8 for a file in UTF-16 with CRLF', () => {
    const { flat } = read(Buffer.from(`\uFEFF${LP.replaceAll('\n', '\r\n')}`, 'utf16le'), 'a.lp');
    expect(Buffer.from(flat!.bytes).toString()).toBe(LP);
  });

  it.each([
    [LP, 'a.mp', 'did you mean'],
    [LP, 'lp', 'unknown file ending ""'],
    [gzipSync(LP).subarray(0, 30), 'a.lp.gz', 'a.lp.gz: cannot unzip it'],
    ['Minimize\nEnd\n', 'a.lp', 'the model has no variables'],
  ])('refuses bad input (%#)', (content, name, message) => {
    expect(() => read(content, name)).toThrow(InputError);
    expect(() => read(content, name)).toThrow(message);
  });

  it('stops unzipping at the limit', () => {
    const bomb = Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(2 ** 23))));
    expect(() => read(bomb, 'a.mps.gz')).toThrow('larger than the limit of 500 MiB');
  });
});

describe('buildSolverFile', () => {
  const build = (text: string, name: string, request: Partial<SolverFileRequest>) =>
    buildSolverFile(read(text, name), {
      reformulation: 'none',
      epsilon: null,
      relax: false,
      formats: ['nl', 'lp'],
      ...request,
    });
  const contentOf = ({ files }: ReturnType<typeof build>, i = 0) => Buffer.from(files[i].content).toString();

  it('maps every variable of the model, and is plain data', () => {
    const file = build(MODEL, 'a.yaml', { reformulation: 'hull' });
    expect(file.files.map(({ name }) => name)).toEqual(['model.nl', 'model.col', 'model.row']);
    expect(contentOf(file, 1)).toBe(file.columns!.map(({ name }) => `${name}\n`).join(''));
    expect(file.columns!.map(({ original }) => original).sort()).toEqual([
      'A',
      'B',
      null,
      null,
      'unused',
      'x[1,2]',
    ]);
    const copy = structuredClone(file);
    expect([contentOf(copy), copy.columns]).toEqual([contentOf(file), file.columns]);
  });

  it('passes ε on', () => {
    expect(contentOf(build(MODEL, 'a.yaml', { reformulation: 'hull', epsilon: 0.125 }))).toContain(
      'n0.875\n',
    );
  });

  it("takes the first format that holds the program, or gives the first one's refusal", () => {
    expect(build(MODEL, 'a.yaml', { reformulation: 'bigm', formats: ['lp', 'nl'] }).format).toBe('lp');
    expect(build(MODEL, 'a.yaml', { reformulation: 'hull', formats: ['lp', 'nl'] }).format).toBe('nl');
    expect(() => build(MODEL, 'a.yaml', { reformulation: 'hull', formats: ['mps', 'lp'] })).toThrow(
      /\.mps format cannot hold row "A\./,
    );
  });

  it('hands a flat file over as it is, unless it must be relaxed or converted', () => {
    expect(contentOf(build(LP, 'a.lp', {}))).toBe(LP);
    expect(contentOf(build(LP, 'a.lp', { formats: ['mps'] }))).toContain('INTORG');
    expect(contentOf(build(LP, 'a.lp', { formats: ['mps'], relax: true }))).not.toContain('INTORG');
    expect(contentOf(build(LP, 'a.lp', { formats: ['lp'], relax: true }))).not.toContain('Generals');
  });

  it('can only hand over a file that has no model', () => {
    expect(build(SOS, 'a.lp', {})).toMatchObject({ format: 'lp', columns: null });
    expect(() => build(SOS, 'a.lp', { relax: true })).toThrow(UnsupportedError);
    expect(() => build(SOS, 'a.lp', { formats: ['nl'] })).toThrow(/special ordered sets.*converted to \.nl/);
  });
});
