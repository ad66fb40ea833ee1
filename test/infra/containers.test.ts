import { execa } from 'execa';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { provisioningFiles, CONTAINER_CONNECTION } from '../../dashboards/grafana/provisioning.js';
import { ensurePackages } from '../../support/tools/python-packages.js';
import { describePython } from '../../support/tools/python.js';
import { makeProject } from '../support/cli.js';
import { skipped } from '../support/needs.js';

const read = (file: string) => readFileSync(file, 'utf8');

const project = makeProject();
const { services } = parse(read('infra/compose/compose.yaml'), { merge: true });
const manifestFiles = parse(read('infra/kubernetes/kustomization.yaml')).resources.map(
  (name) => `infra/kubernetes/${name}`,
);
const pods = manifestFiles
  .flatMap((file) => parseAllDocuments(read(file)).map((document) => document.toJS()))
  .filter(({ kind }) => kind === 'Deployment')
  .map(({ spec }) => spec.template.spec);

const hasOldPython = skipped(
  describePython().abi.startsWith('cpython-310') && 'the checkers of container files need Python 3.11',
);

describe.skipIf(hasOldPython)("the container files' own checkers", () => {
  let folder: string;
  beforeAll(async () => void (folder = await ensurePackages('checkers')));

  it.each([
    [
      'infra/docker/Dockerfile',
      'hadolint --failure-threshold=style',
      ['node:20-bookworm-slim', 'node:latest'],
    ],
    [
      'infra/compose/compose.yaml',
      'check-jsonschema --builtin-schema vendor.compose-spec',
      ['stop_grace_period', 'grace_period'],
    ],
    ...manifestFiles.map((file) => [file, 'kubernetes-validate --strict', ['envFrom', 'environment']]),
  ])('pass %s, and fail a broken copy', async (file, command, [sound, broken]) => {
    const [program, ...args] = command.split(' ');
    const check = (path: string) =>
      execa(join(folder, 'bin', program), [...args, path], {
        env: { PYTHONPATH: folder },
        all: true,
        reject: false,
      });
    const { exitCode, all } = await check(file);
    expect(exitCode, all).toBe(0);
    expect((await check(project.write(file, read(file).replace(sound, broken)))).exitCode).toBe(1);
  });
});

describe('the containers', () => {
  it('run commands and flags that hullsweep has', async () => {
    const composed = Object.values(services).filter(({ image }) => image.startsWith('hullsweep'));
    const commands = [
      ...composed.map(({ command }) => command),
      ...pods.map(({ containers }) => containers[0].args),
    ];
    expect(commands).toHaveLength(6);
    for (const [name, ...flags] of commands) {
      const { stdout } = await project.hullsweep([name, '--help']);
      expect(stdout).toContain(`Usage: hullsweep ${name} `);
      for (const flag of flags) expect(stdout).toContain(`  ${flag.split('=')[0]} `);
    }
  });

  it('publish ports on loopback only, have no default password, and mount files that exist', () => {
    const all = Object.values(services);
    expect(all.flatMap(({ ports = [] }) => ports)).toEqual(['127.0.0.1:8080:8080', '127.0.0.1:3000:3000']);
    const secrets = all
      .flatMap(({ environment }) => Object.entries(environment))
      .filter(([name]) => /PASSWORD|PWD|SECRET|TOKEN|AUTH|DATABASE_URL/.test(name));
    expect(secrets.length).toBeGreaterThan(10);
    for (const [, value] of secrets) expect(value).toMatch(/\$\{\w+:\?\}/);
    const mounted = all.flatMap(({ volumes = [] }) => volumes).filter((volume) => volume.startsWith('.'));
    expect(mounted.filter((volume) => !existsSync(join('infra/compose', volume.split(':')[0])))).toEqual([]);
  });

  it("give Grafana every variable of its provisioning files, and its role's password", () => {
    const named = [...provisioningFiles(CONTAINER_CONNECTION).values()].join().match(/(?<=\$)HULLSWEEP_\w+/g);
    expect(Object.keys(services.grafana.environment)).toEqual(expect.arrayContaining(named));
    expect(services.grafana.environment.HULLSWEEP_GRAFANA_PASSWORD).toBe(
      services['grafana-role'].environment.HULLSWEEP_GRAFANA_PASSWORD,
    );
  });

  it('give the page a token that outlives its container, and give it to no worker', () => {
    const hasToken = (value) => JSON.stringify(value).includes('HULLSWEEP_PAGE_TOKEN');
    expect(Object.keys(services).filter((name) => hasToken(services[name]))).toEqual(['page']);
    expect(pods.filter(hasToken).map(({ containers }) => containers[0].name)).toEqual(['page']);
  });

  it('give a Kubernetes worker guaranteed whole cores, and time to finish a run of an hour', () => {
    const { containers, terminationGracePeriodSeconds } = pods.find(
      ({ containers }) => containers[0].name === 'worker',
    );
    const { requests, limits } = containers[0].resources;
    expect(requests).toEqual(limits);
    expect(Number.isInteger(limits.cpu)).toBe(true);
    expect(terminationGracePeriodSeconds).toBeGreaterThan(3600);
  });
});
