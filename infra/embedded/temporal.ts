import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../support/package-files.js';
import { findPython } from '../../support/tools/python.js';
import { storedCertificates, temporalCertificatesFile } from '../gateway/certificates.js';
import { freePort } from '../ports.js';
import { tiedToThisProcess } from './launch.js';
import type { Server } from './server.js';

const DYNAMIC_CONFIG = [
  'frontend.enableServerVersionCheck=false',
  // The default of 20 polls a second caps how fast activities reach their queue.
  'history.transferProcessorMaxPollRPS=1000',
  'matching.numTaskqueueReadPartitions=1',
  'matching.numTaskqueueWritePartitions=1',
  // Sweeps that share a pool take turns.
  'matching.enableFairness=true',
  // Where the system allows no private network, other accounts can reach the server.
  'worker.protectedNamespaces=["default"]',
];

/** This file exists once the server has served, so its database is complete. */
const initializedMarker = (home: string): string => join(home, 'temporal', 'whole');

/** Runs a command in a network of its own; without a command, its exit status says whether the system allows that. */
export const privateNetwork = (): string[] => [
  findPython(),
  '-I',
  '-S',
  packageFile('infra/embedded/private_network.py'),
];

/** The development server has no login. So it runs in a private network, behind a front that asks for a certificate. */
export const temporal: Server = {
  setUp: ({ home }) => join(home, 'stack', 'temporal.lock'),
  async prepare({ home, port, program }) {
    const folder = join(home, 'temporal');
    // A kill during the very first start leaves a database that never opens. Postgres holds all that is needed to replace it.
    if (!existsSync(initializedMarker(home))) rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const certificates = temporalCertificatesFile(home);
    await storedCertificates(certificates);
    const innerPort = String(await freePort());
    return {
      command: tiedToThisProcess('SIGKILL', [
        ...[...privateNetwork(), String(port)],
        ...[process.execPath, packageFile('dist/infra/embedded/temporal-front.js'), certificates, innerPort],
        program,
        ...['server', 'start-dev', '--headless', '--ip', '127.0.0.1', '--port', innerPort],
        ...['--db-filename', join(folder, 'temporal.db')],
        ...['--sqlite-pragma', 'journal_mode=WAL', '--sqlite-pragma', 'synchronous=NORMAL'],
        ...['--disable-config-file', '--disable-config-env', '--log-level', 'error'],
        ...DYNAMIC_CONFIG.flatMap((setting) => ['--dynamic-config-value', setting]),
      ]),
      env: { TEMPORAL_VERSION_CHECK_DISABLED: '1', HOME: home },
    };
  },
  readyText: /Server: +\S+:\d+/,
  whenReady({ home }) {
    if (!existsSync(initializedMarker(home))) writeFileSync(initializedMarker(home), '');
  },
  damage: {
    // SQLite's words for a file that is overwritten, cut short, or emptied.
    text: /file is not a database|database disk image is malformed|malformed database schema|no such table/,
    discard: ({ home }) => rmSync(initializedMarker(home), { force: true }),
  },
  stopSignal: 'SIGTERM',
};
