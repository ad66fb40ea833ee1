/** Services as an institution hands them out: an older Postgres behind a pooler, one schema, and one S3 prefix. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CHROMIUM_NAMES, launchBrowser } from '../../bench/support/browser.js';
import { openServices } from '../../infra/services.js';
import { openArtifactStore } from '../../store/artifacts.js';
import { openDatabase } from '../../store/database.js';
import { readMigrations } from '../../store/migrate.js';
import { MAIN, makeProject, until } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { outsideSettings } from '../support/outside-settings.js';
import { sleeper, writeSweep } from '../support/sweeps.js';
import { policyFront } from './cluster/policy-front.js';
import { POSTGRES_PROGRAMS, startSitePostgres } from './cluster/site-postgres.js';
import { installMock, MOCK_SYSTEMS } from './mocks/install.js';

const PROGRAMS = {
  [`${POSTGRES_PROGRAMS}/postgres`]: 'postgresql-15',
  pgbouncer: 'pgbouncer',
  [CHROMIUM_NAMES.join('|')]: 'chromium',
};

/** The manual's policy is the one that is enforced, so the manual cannot ask for too little. */
const POLICY = JSON.parse(/```json\n([^`]+)```/.exec(readFileSync('docs/services.md', 'utf8'))[1]);

describe.skipIf(lacks(PROGRAMS))("a site's services", () => {
  const [site, project] = [makeProject(), makeProject()];
  let postgres, others, front, env, s3Client;

  beforeAll(async () => {
    [postgres, others] = await Promise.all([
      startSitePostgres(['Lab-7', 'guest', 'upgrader']),
      openServices(['artifacts', 'temporal'], site.home),
    ]);
    // Another program's tables are further down the search path.
    await postgres.admin.query(`
      CREATE SCHEMA AUTHORIZATION "Lab-7";
      CREATE TABLE public.installation AS SELECT 'theirs' AS id;
      CREATE TABLE public._prisma_migrations AS SELECT 'theirs' AS migration_name, '' AS checksum;
      GRANT SELECT ON ALL TABLES IN SCHEMA public TO "Lab-7"`);
    const { ports, artifacts } = others.endpoints;
    (await openArtifactStore({ ...artifacts, bucket: 'lab-results' })).close();
    front = await policyFront(POLICY, ports.s3);
    s3Client = { ...artifacts.client, endpoint: `http://127.0.0.1:${front.port}` };
    env = {
      ...outsideSettings(others.endpoints, site.folder),
      TZ: 'America/St_Johns',
      DATABASE_URL: postgres.pooledUrl('Lab-7'),
      HULLSWEEP_S3_URL: `${s3Client.endpoint}/lab-results/hullsweep`,
    };
  });
  afterAll(() => Promise.all([postgres?.stop(), others?.close()]));

  const open = (user: string, database?: string) =>
    openDatabase({ connectionString: postgres.pooledUrl(user, database) });
  const countOf = async (sql: string) => (await postgres.admin.query(sql)).rowCount;

  it('are migrated once by several processes together, and keep no lock', async () => {
    const opened = await Promise.all([1, 2, 3].map(() => open('Lab-7')));
    expect(await opened[0].prisma.installation.findMany()).toEqual([
      { id: expect.stringMatching(/^[\da-f]{8}$/) },
    ]);
    expect(await countOf("SELECT FROM pg_locks WHERE locktype = 'advisory'")).toBe(0);

    // Both ways: Prisma's time as the server understands it, and the server's as Prisma does.
    const [{ prisma, query }] = opened;
    const [noon, seconds] = [new Date('2020-01-02T12:00:00Z'), 1_577_966_400];
    await prisma.sweep.create({
      data: { name: 'noon', state: 'imported', checkTolerance: 1, startedAt: noon },
    });
    expect(
      await countOf(
        `UPDATE "Lab-7".sweeps SET created_at = to_timestamp(${seconds}) WHERE started_at = to_timestamp(${seconds})`,
      ),
    ).toBe(1);
    expect(await query('SELECT created_at FROM sweeps')).toEqual([{ created_at: noon }]);
    expect(await prisma.sweep.delete({ where: { name: 'noon' } })).toMatchObject({ createdAt: noon });
    await Promise.all(opened.map((database) => database.close()));
  });

  it(
    'carry a sweep on workers of PBS, LSF and AWS Batch, its page and its report',
    { timeout: 300_000 },
    async () => {
      const pools = ['pbs', 'lsf', 'aws'] as const;
      const solvers = [
        { solver: 'scip', pool: 'pbs' },
        ...pools.map((pool) => sleeper(project, 0, { name: `on-${pool}`, pool }, pool)),
      ];
      const began = Date.now();
      const up = project.hullsweep(['up', '--slots', '0'], env);
      const address = new Promise<string>((resolve) =>
        up.stdout.once('data', (text) => resolve(/http\S+/.exec(text)[0])),
      );
      await project.json(
        [
          'run',
          writeSweep(project, 'site', solvers, 1, { reformulations: ['bigm', 'hull'] }),
          '--slots',
          '0',
          '--detach',
        ],
        env,
      );

      const mocks = await Promise.all(
        pools.map(async (pool) => {
          const mock = installMock(pool, join(project.folder, pool));
          mock.set('runs');
          const { system, set } = MOCK_SYSTEMS[pool];
          const args = [
            '--system',
            system,
            ...set.map((pair) => `--set=${pair}`),
            '--pool',
            pool,
            '--program',
            MAIN,
          ];
          await project.json(['batch', ...args, '--cores', '1', '--max-jobs', '1', '--poll', '0.5'], {
            ...env,
            ...mock.env,
          });
          return mock;
        }),
      );
      expect(mocks.map((mock) => mock.states())).toEqual(Array(3).fill(['cancelled']));
      const submitted = JSON.stringify(mocks.map((mock) => mock.jobs()));
      for (const secret of [env.AWS_SECRET_ACCESS_KEY, env.DATABASE_URL])
        expect(submitted).not.toContain(secret);

      const rows = await project.json(['results', 'site'], env);
      expect(rows.map(({ verdict }) => verdict)).toEqual(Array(8).fill('optimal'));
      for (const { finishedAt, objective } of rows) {
        expect(objective).toBeCloseTo(1, 5);
        expect(Date.parse(finishedAt)).toBeGreaterThan(began);
        expect(Date.parse(finishedAt)).toBeLessThan(Date.now());
      }

      const browser = await launchBrowser();
      try {
        const page = await browser.newPage();
        page.setDefaultTimeout(90_000);
        const failures = [];
        page.on('response', (response) => response.status() >= 400 && failures.push(response.url()));
        await page.goto(await address);
        await page.getByRole('link', { name: 'site', exact: true }).first().click();
        await page.locator('[data-arm="bigm"][data-solved="1"]').first().waitFor({ state: 'attached' });
        expect(failures).toEqual([]);
      } finally {
        await browser.close();
        up.kill();
      }
      const { htmlFile } = await project.json(['report', 'site'], env);
      expect(readFileSync(htmlFile, 'utf8')).toMatch(/data-arm="bigm"[^>]*data-solved="1"/);
      await until(() => project.processes().length === 0);
      expect(front.refused).toEqual([]);
    },
  );

  async function doctor() {
    const { stdout, exitCode } = await project.hullsweep(['doctor', '--json'], env);
    return [
      exitCode,
      ...JSON.parse(stdout)
        .checks.slice(-3)
        .map(({ state, detail }) => `${state}: ${detail}`),
    ];
  }

  it('pass doctor, which leaves nothing behind, and fail it once a sweep would fail', async () => {
    const sweeps = await countOf('SELECT FROM "Lab-7".sweeps');
    expect(await doctor()).toEqual([
      0,
      expect.stringMatching(/^ok: version 1\d\.\d+, user Lab-7, schema Lab-7; .* \d\d views$/),
      'ok: wrote, read, listed and deleted a file under lab-results/hullsweep/',
      expect.stringMatching(/^ok: ran a workflow.*Fairness is on/),
    ]);
    const store = await openArtifactStore({ bucket: 'lab-results', prefix: 'hullsweep/', client: s3Client });
    expect([await store.list('doctor'), await countOf('SELECT FROM "Lab-7".sweeps')]).toEqual([[], sweeps]);
    store.close();

    front.withheld.add('s3:PutObject');
    await postgres.admin.query(
      'CREATE OR REPLACE VIEW "Lab-7".grafana_waiting AS SELECT -1 AS sweep_id, (1 / 0)::text AS pool',
    );
    expect(await doctor()).toEqual([
      1,
      expect.stringMatching(/^broken: .*division by zero/),
      'broken: cannot write under lab-results/hullsweep/: AccessDenied (403): Access Denied; the key needs s3:PutObject',
      expect.stringMatching(/^ok/),
    ]);
  });

  it('say what to change for another prefix, a user without a schema, or an encoding', async () => {
    await expect(
      openArtifactStore({ bucket: 'lab-results', prefix: 'other/', client: s3Client }),
    ).rejects.toThrow(/refuses to list lab-results\/other\/: AccessDenied.*s3:ListBucket/);
    await postgres.admin.query('DROP TABLE public._prisma_migrations');
    await expect(open('guest')).rejects.toThrow('CREATE SCHEMA AUTHORIZATION "guest"');
    await postgres.admin.query("CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1'");
    await expect(open('guest', 'latin')).rejects.toThrow("ENCODING 'UTF8'");
  });

  it('migrate in spite of a lock that release 0.1.0 left on the pooler', async () => {
    await postgres.admin.query('CREATE SCHEMA AUTHORIZATION upgrader');
    const earlier = new pg.Client(postgres.pooledUrl('guest'));
    await earlier.connect();
    await earlier.query("SELECT pg_advisory_lock(hashtext('hullsweep migrations'))");
    await earlier.end();
    await (await open('upgrader')).close();
    const { rowCount } = await postgres.admin.query('SELECT FROM upgrader._prisma_migrations');
    expect(rowCount).toBe(readMigrations().length);
  });
});
