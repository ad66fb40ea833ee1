import { execa } from 'execa';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { freePort } from '../../../infra/ports.js';
import { until } from '../../support/cli.js';

/** The folder of Postgres's programs: Debian's, unless HULLSWEEP_TEST_POSTGRES names that of another release. */
export const POSTGRES_PROGRAMS = process.env.HULLSWEEP_TEST_POSTGRES ?? '/usr/lib/postgresql/15/bin';

const PASSWORD = 'secret';

/**
 * Postgres as a site may keep it: five and a half hours from UTC, with day-first dates, behind PgBouncer in
 * transaction mode. Each of `users` may log in to the database `site`, and has no other right.
 */
export async function startSitePostgres(users: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'postgres-'));
  chmodSync(folder, 0o777);
  const [port, poolerPort] = [await freePort(), await freePort()];
  // Neither server runs as root.
  const options = { cwd: folder, ...(process.getuid() === 0 && { uid: 65534, gid: 65534 }) };
  const serve = (...command: string[]) =>
    execa('setpriv', ['--pdeathsig', 'QUIT', ...command], { ...options, stdio: 'ignore', reject: false });
  const initialize = [
    '-D',
    'data',
    '-U',
    'admin',
    '--auth=trust',
    '--encoding=UTF8',
    '--locale=C',
    '--no-sync',
  ];
  await execa(`${POSTGRES_PROGRAMS}/initdb`, initialize, options);
  const settings = [
    ...[`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off'],
    ...['timezone=Asia/Kolkata', 'datestyle=SQL, DMY'],
  ];
  writeFileSync(join(folder, 'users'), users.map((user) => `"${user}" "${PASSWORD}"\n`).join(''));
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${poolerPort}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
; A client's next transaction gets another server connection.
server_round_robin = 1
`,
  );
  const servers = [
    serve('pgbouncer', 'pgbouncer.ini'),
    serve(`${POSTGRES_PROGRAMS}/postgres`, '-D', 'data', ...settings.flatMap((setting) => ['-c', setting])),
  ];

  const connect = (database: string) => new pg.Pool({ host: '127.0.0.1', port, user: 'admin', database });
  const first = connect('postgres');
  await until(() => first.query('CREATE DATABASE site').catch(() => undefined));
  await first.end();
  const admin = connect('site');
  // This is the default from Postgres 15 on.
  await admin.query('REVOKE CREATE ON SCHEMA public FROM PUBLIC');
  for (const user of users) await admin.query(`CREATE ROLE "${user}" LOGIN`);
  return {
    /** The administrator's connection, past the pooler. */
    admin,
    pooledUrl: (user: string, database = 'site') =>
      `postgres://${user}:${PASSWORD}@127.0.0.1:${poolerPort}/${database}`,
    async stop() {
      await admin.end();
      for (const server of servers) server.kill('SIGQUIT');
      await Promise.all(servers);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
