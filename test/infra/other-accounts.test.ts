/** A real second account, on the servers that these tests start. */
import { chmodSync, existsSync, readFileSync, readlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { freePort } from '../../infra/ports.js';
import { packageFile } from '../../support/package-files.js';
import { makeProject, until } from '../support/cli.js';
import { lacks, lacksRoot } from '../support/needs.js';
import { writeSweep } from '../support/sweeps.js';

const AS_NOBODY = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];

const run = ([program, ...args]: string[]) => execa(program, args, { cwd: '/', reject: false });

async function tryPorts(ports: string[], prefix: string[] = []) {
  const { stdout, stderr } = await run([
    ...prefix,
    process.execPath,
    resolve('test/infra/stranger.mjs'),
    ...ports,
  ]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe.skipIf(lacksRoot() || lacks({ ss: 'iproute2', nsenter: 'util-linux' }))('another account', () => {
  it('reads nothing from the page, the servers or the files, and cannot stall a sweep', async () => {
    const project = makeProject();
    chmodSync(project.folder, 0o755);
    // Each run waits for the file, so that the sweep is under way throughout.
    const script =
      'touch "$1/waiting"; until [ -e "$1/go" ]; do sleep 0.1; done; echo \'{"status": "infeasible"}\' > "$0"';
    const sweep = writeSweep(
      project,
      'confidential',
      [{ name: 'waiter', command: ['sh', '-c', script, '{result}', project.folder] }],
      12,
    );
    const running = project.hullsweep(['run', sweep, '--slots', '1']);
    let said = '';
    running.stderr.on('data', (chunk) => (said += chunk));
    const [, pagePort] = await until(
      () => existsSync(join(project.folder, 'waiting')) && /Live page: http:\/\/[\d.]+:(\d+)/.exec(said),
    );
    const processes = project.processes();
    const temporal = processes.findLast(
      ({ command }) => /start-dev/.test(command) && !/temporal-front/.test(command),
    );
    const ports = (await execa('ss', ['-Hltnp'])).stdout
      .split('\n')
      .filter((line) => processes.some(({ pid }) => line.includes(`pid=${pid},`)))
      .map((line) => /:(\d+) /.exec(line)[1]);
    // The page, the manager, Postgres, S3 and Temporal's front.
    expect(ports).toHaveLength(5);
    expect(ports).toContain(pagePort);

    // Inside its network, the script does reach Temporal, as every account can where the system allows no such network.
    const innerPort = /--port (\d+)/.exec(temporal.command)[1];
    const [outside, inside] = await Promise.all([
      tryPorts(ports),
      tryPorts([innerPort], ['nsenter', '--net', '--target', String(temporal.pid)]),
    ]);
    expect(outside.pages.join()).not.toMatch(/confidential|instances\//);
    expect(new Set([...outside.described, ...outside.deleted])).toEqual(new Set(['no answer']));
    expect([inside.described[0], inside.deleted[0]]).toEqual(['gRPC status 0', 'gRPC status 9']);

    project.write('go', '');
    expect(await running).toMatchObject({ exitCode: 0 });
    const readable = await run([...AS_NOBODY, 'find', project.home, '-type', 'f', '-readable']);
    expect(readable.stdout).toBe(`${project.home}/.gitignore`);
  });

  it('is kept out by a user who is not root, too', async () => {
    const script = readFileSync(packageFile('infra/embedded/private_network.py'), 'utf8');
    const inside = `import os, socket
server = socket.create_server(("127.0.0.1", 0))
socket.create_connection(server.getsockname())
print(os.getuid(), socket.socket(fileno=4).getsockname()[1], os.readlink("/proc/self/ns/net"))`;
    const port = String(await freePort());
    const { stdout } = await run([
      ...AS_NOBODY,
      '/usr/bin/python3',
      '-c',
      script,
      port,
      '/usr/bin/python3',
      '-c',
      inside,
    ]);
    expect(stdout.split(' ')).toEqual(['65534', port, expect.stringMatching(/^net:/)]);
    expect(stdout).not.toContain(readlinkSync('/proc/self/ns/net'));
  });
});
