import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../support/errors.js';
import { example, JSON_OPTION, type OutputOptions, print } from '../output.js';

interface Options extends OutputOptions {
  readonly out?: string;
  readonly role?: string;
  readonly address?: string;
  readonly roleOnly?: boolean;
}

/** Kept in the home, so that running the command again locks no Grafana out. */
async function homePassword(): Promise<string> {
  const { homeFolder, openHome } = await import('../../infra/home.js');
  const { createPrivateJson, readOwnJson } = await import('../../support/files.js');
  const file = join(homeFolder(), 'grafana-password.json');
  openHome(homeFolder());
  createPrivateJson(file, randomBytes(20).toString('hex'));
  return readOwnJson<string>(file) as string;
}

async function grafana(options: Options): Promise<void> {
  const { DEFAULT_ROLE, writeProvisioning } = await import('../../dashboards/grafana/provisioning.js');
  const { role = DEFAULT_ROLE, roleOnly } = options;
  const chosenPassword = process.env.HULLSWEEP_GRAFANA_PASSWORD;
  if (!/^(?!pg_|public$|none$)[a-z_][a-z\d_]{0,62}$/.test(role)) {
    throw new InputError({
      place: '--role',
      cause:
        'expected up to 63 lower-case letters, digits and underscores, and no name that Postgres reserves',
    });
  }
  if (roleOnly && !chosenPassword)
    throw new InputError({
      place: '--role-only',
      cause: 'set HULLSWEEP_GRAFANA_PASSWORD, and give Grafana the same',
    });
  const [{ homeFolder }, { withServices }, { ensureReader }, { locationOf }] = await Promise.all([
    import('../../infra/home.js'),
    import('../../infra/services.js'),
    import('../../store/grafana/role.js'),
    import('../../dashboards/grafana/connection.js'),
  ]);
  const password = chosenPassword || (await homePassword());
  const endpoints = await withServices(['database'], async ({ database, endpoints }) => {
    await ensureReader(database, role, password);
    return endpoints;
  });
  if (roleOnly) return print(options, { role }, `The role ${role} can read the dashboards' views.`);
  const location = locationOf(endpoints.database);
  const connection = { ...location, address: options.address ?? location.address, user: role };
  const folder = resolve(options.out ?? join(homeFolder(), 'grafana'));
  const files = writeProvisioning(folder, { ...connection, password });
  const lines = [
    `Wrote ${folder}, which reads ${connection.address} as ${role}.`,
    'Start Grafana with GF_PATHS_PROVISIONING set to that folder.',
    ...Object.values(connection.tlsFiles ?? {}).map((file) => `Grafana must be able to read ${file}.`),
    endpoints.source === 'embedded'
      ? 'The embedded Postgres answers while `hullsweep up` or `hullsweep run` is running.'
      : '',
  ];
  print(options, { ...connection, role, folder, files }, lines.join('\n'));
}

export function register(program: Command): void {
  program
    .command('grafana')
    .description("create a read-only database role, and write Grafana's provisioning files")
    .option('--out <folder>', 'the provisioning folder (default: grafana in the home)')
    .option('--role <name>', 'the database role (default: hullsweep_grafana)')
    .option('--address <host:port>', 'Postgres as Grafana reaches it, if not as this command does')
    .option('--role-only', 'write no files; the password is HULLSWEEP_GRAFANA_PASSWORD')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep grafana --out provisioning'))
    .action(grafana);
}
