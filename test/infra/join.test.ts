import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { makeCertificates } from '../../infra/gateway/certificates.js';
import { makeProject, until } from '../support/cli.js';
import { ended, sleeper, started, writeSweep } from '../support/sweeps.js';
import { HEAD_ADDRESS, makeNetwork } from './cluster/machines.js';
import { lacks, lacksRoot } from '../support/needs.js';
import { expectOneSoundRowEach } from './cluster/rows.js';

/** By ALPN name: what a client of each service says first. */
const GREETINGS = {
  postgresql: '\0\0\0\x18\0\x03\0\0user\0hullsweep\0\0',
  h2: 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0',
  'http/1.1': 'GET /hullsweep HTTP/1.1\r\nHost: head\r\n\r\n',
};

const DROP_ALL =
  'table inet cut { chain in { type filter hook input priority 0; policy drop; }; chain out { type filter hook output priority 0; policy drop; }; }';

const PROGRAMS = { ip: 'iproute2', nft: 'nftables', nsenter: 'util-linux', mount: 'mount' };

describe.skipIf(lacksRoot() || lacks(PROGRAMS))('machines that share only a network', () => {
  const project = makeProject();
  const joinFile = join(project.folder, 'join.json');
  const env = { HULLSWEEP_HOME: project.home, HULLSWEEP_LEASE: '4' };
  const nodeEnv = { ...env, HULLSWEEP_CACHE: join(project.folder, 'cache') };
  let head, nodes, joined;

  const filesOf = (node) => ({ ...project, folder: node.root + project.folder });
  const startWorker = (node, file = joinFile) =>
    node.hullsweep(['worker', '--slots', '1', '--join', file], nodeEnv);

  async function onHead(...args: string[]) {
    const { exitCode, stdout, stderr } = await head.hullsweep([...args, '--json'], env);
    expect(exitCode, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  const run = (name: string, runs: number, seconds: number) =>
    onHead(
      'run',
      join(project.folder, writeSweep(project, name, [sleeper(project, seconds, {}, name)], runs)),
      '--slots',
      '0',
    );

  beforeAll(async () => {
    ({ head, nodes } = await makeNetwork('node-a', 'node-b'));
    const up = head.hullsweep(
      ['up', '--slots', '0', '--listen', '0.0.0.0', '--advertise', HEAD_ADDRESS],
      env,
    );
    const written = join(project.home, 'join.json');
    await until(() => statSync(written, { throwIfNoEntry: false }) || up.exitCode !== null);
    expect(statSync(written).mode & 0o777).toBe(0o600);
    joined = JSON.parse(readFileSync(written, 'utf8'));
    for (const node of nodes) {
      // An empty disk hides the head's home and models.
      await node.call('mount', '-t', 'tmpfs', 'own', project.folder);
      writeFileSync(node.root + joinFile, JSON.stringify(joined));
    }
  });
  afterAll(() => Promise.all([head, ...nodes].map((machine) => machine.stop())));

  it('finish a sweep through a partition of one worker, whose late answer changes nothing, and which then works again', async () => {
    const [cut, other] = nodes;
    const finishing = run('naps', 5, 1.5);
    startWorker(cut);
    const caught = await until(() => started(filesOf(cut))[1]);
    await cut.call('nft', DROP_ALL);
    const otherWorker = startWorker(other);
    expect(await finishing).toMatchObject({ state: 'done', done: 5 });

    const rows = await onHead('results', 'naps');
    expectOneSoundRowEach(rows, 5);
    expect(ended(filesOf(cut)).map(({ run }) => run)).toContain(caught.run);
    expect(rows.filter(({ host }) => host === cut.name).map(({ seed }) => `naps#${seed}`)).toEqual([
      started(filesOf(cut))[0].run,
    ]);
    expect(rows.filter(({ host }) => host === other.name)).toHaveLength(4);

    await cut.call('nft', 'flush ruleset');
    otherWorker.kill('SIGTERM');
    expect((await otherWorker).exitCode).toBe(0);
    await run('later', 2, 0);
    expect((await onHead('results', 'later')).map(({ host, verdict }) => [host, verdict])).toEqual(
      Array(2).fill([cut.name, 'optimal']),
    );
    expect(await onHead('results', 'naps')).toEqual(rows);
    for (const node of nodes)
      expect(readdirSync(filesOf(node).folder).sort()).toEqual(['join.json', 'journal']);
  });

  const knock = async (knocks: object[]) =>
    JSON.parse(
      await nodes[1].call(process.execPath, resolve('test/infra/cluster/knock.mjs'), JSON.stringify(knocks)),
    );

  it("can reach no port of the head but the gateway's", async () => {
    const sockets = (await head.call('ss', '--no-header', '--listening', '--tcp', '--udp', '--numeric'))
      .split('\n')
      .map((line) => line.split(/ +/)[4]);
    const inner = sockets.filter((address) => address.startsWith('127.0.0.1:'));
    expect(sockets.filter((address) => !inner.includes(address))).toEqual([`0.0.0.0:${joined.port}`]);
    // Postgres, Temporal, S3, their manager and the page, at the least.
    expect(inner.length).toBeGreaterThanOrEqual(5);
    const answers = await knock(
      inner.map((address) => ({ host: HEAD_ADDRESS, port: Number(address.split(':')[1]), greeting: '' })),
    );
    expect(answers).toEqual(inner.map(() => ({ refusal: 'ECONNREFUSED' })));
  });

  it("get an answer from each service only with the join file's certificate", async () => {
    const stranger = await makeCertificates('hullsweep');
    const greet = (options: object) =>
      knock(
        Object.entries(GREETINGS).map(([protocol, greeting]) => ({
          host: HEAD_ADDRESS,
          port: joined.port,
          ALPNProtocols: [protocol],
          greeting,
          ...options,
        })),
      );
    const secure = { secure: true, ca: joined.ca, servername: 'hullsweep' };

    const [postgres, temporal, s3] = await greet({ ...secure, cert: joined.cert, key: joined.key });
    expect(postgres.answer).toContain('SCRAM-SHA-256');
    expect(temporal.answer[3], 'the type of a SETTINGS frame').toBe('\x04');
    expect(s3.answer).toMatch(/^HTTP\/1.1 4/);
    for (const options of [{}, secure, { ...secure, ...stranger.client }]) {
      expect(await greet(options)).toEqual(Array(3).fill({ refusal: expect.any(String) }));
    }

    const wrongFile = join(project.folder, 'wrong.json');
    writeFileSync(nodes[1].root + wrongFile, JSON.stringify({ ...joined, ...stranger.client }));
    expect(await startWorker(nodes[1], wrongFile)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('cannot reach'),
    });
  });
});
