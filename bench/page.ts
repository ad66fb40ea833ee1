import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser } from 'playwright-core';
import { STORE_DELAY_MS } from '../dashboards/web/api.js';
import { REST } from '../dashboards/web/paced-cache.js';
import { startDashboard } from '../dashboards/web/server.js';
import type { Stores } from '../dashboards/web/stores.js';
import { newToken } from '../dashboards/web/token.js';
import { openServices } from '../infra/services.js';
import type { Database } from '../store/database.js';
import { launchBrowser } from './support/browser.js';
import { atMost, type Figure, median } from './support/figure.js';
import {
  seedSyntheticSweep,
  type SyntheticArm,
  TWENTY_ARMS,
  TWO_HUNDRED_ARMS,
} from './support/synthetic-sweep.js';

/** Each figure is a median of this many views, but for the largest sweep without a stored reading, which takes long. */
const REPEATS = 3;
/** The results that arrive before each view that starts from an earlier reading. */
const NEW_RESULTS = 100;

/** In the page: once the curves are there, the time from the start of navigation to the next frame. */
function drawnAt(): Promise<number> | null {
  return (
    document.querySelector('[data-solved]') &&
    new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() / 1000))))
  );
}

function bytesLoaded(): number {
  const entries = performance.getEntries().filter((entry) => entry instanceof PerformanceResourceTiming);
  return entries.reduce((sum, entry) => sum + entry.decodedBodySize, 0);
}

interface View {
  readonly seconds: number;
  readonly bytes: number;
}

/** Opens a new tab, and fails unless the page knows of exactly this many pending runs. */
async function open(browser: Browser, url: string, pending: number): Promise<View> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  try {
    await page.goto(url, { waitUntil: 'commit' });
    const seconds = Number(
      await (await page.waitForFunction(drawnAt, null, { timeout: 120_000 })).jsonValue(),
    );
    if (!(await page.getByText(`Partial results: ${pending} of`).isVisible()))
      throw new Error('the page drew stale results');
    const bytes = await page.evaluate(bytesLoaded);
    // What the server still does for this view must not be charged to the next.
    await page.getByLabel('Compare').waitFor({ timeout: 120_000 });
    await sleep(STORE_DELAY_MS + 300);
    return { seconds, bytes };
  } finally {
    await page.close();
  }
}

/** Takes results out of a sweep. The function that it gives puts some back, and says how many are still out. */
async function holdBack(database: Database, sweepId: number, count: number): Promise<() => Promise<number>> {
  const held = await database.query<{ result: object }>(
    `DELETE FROM results WHERE run_id IN (SELECT run_id FROM sweep_runs WHERE sweep_id = $1 ORDER BY position LIMIT $2)
     RETURNING to_json(results) AS result`,
    [sweepId, count],
  );
  return async () => {
    const arriving = JSON.stringify(held.splice(0, NEW_RESULTS).map(({ result }) => result));
    await database.query('INSERT INTO results SELECT * FROM json_populate_recordset(NULL::results, $1)', [
      arriving,
    ]);
    return held.length;
  };
}

interface Views {
  /** The first view of a sweep that no page, report or `run` has read, which judges every run. */
  readonly unread: number;
  /** A new server's first view, which judges only the instances that have gained a result. */
  readonly first: number;
  readonly later: number;
  readonly bytes: number;
}

async function measure(
  stores: Stores,
  browser: Browser,
  results: number,
  arms: readonly SyntheticArm[],
): Promise<Views> {
  const { database } = stores;
  const isLargest = results > 100_000;
  const { id, name } = await seedSyntheticSweep(database, 'synthetic', results / arms.length, arms);
  const pending = (2 * REPEATS + 1) * NEW_RESULTS;
  const addResults = await holdBack(database, id, pending);
  // Autovacuum would have done this by the time that so many runs had finished.
  await database.query('VACUUM ANALYZE');
  const withServer = async <T>(view: (url: string) => Promise<T>): Promise<T> => {
    const dashboard = await startDashboard(stores, {
      key: { token: newToken(), identity: '' },
      home: 'bench',
    });
    return view(`${dashboard.url}&sweep=${name}`).finally(() => dashboard.close());
  };
  // This loads the server's and the browser's code, as any page of the dashboard would, and reads no sweep.
  await withServer((url) =>
    browser.newPage().then((page) => page.goto(url.replace(/sweep=.*/, 'run=0')).finally(() => page.close())),
  );

  const unread: View[] = [];
  while (unread.length < (isLargest ? 1 : REPEATS)) {
    await database.prisma.storedReading.deleteMany();
    unread.push(await withServer((url) => open(browser, url, pending)));
  }
  while ((await database.prisma.storedReading.count()) === 0) await sleep(100);

  const [firsts, laters]: [View[], View[]] = [[], []];
  while (firsts.length < REPEATS) {
    const left = await addResults();
    await withServer(async (url) => {
      firsts.push(await open(browser, url, left));
      // No target concerns a later view of the largest sweep.
      if (isLargest) return;
      const stillLeft = await addResults();
      await sleep(1000 * REST * firsts.at(-1)!.seconds - STORE_DELAY_MS);
      laters.push(await open(browser, url, stillLeft));
    });
  }
  const secondsOf = (views: readonly View[]): number => median(views.map(({ seconds }) => seconds));
  const bytes = Math.max(...firsts.map((view) => view.bytes));
  return { unread: secondsOf(unread), first: secondsOf(firsts), later: secondsOf(laters), bytes };
}

/** Each sweep has a database of its own. */
async function measureInNewHome(
  browser: Browser,
  results: number,
  arms: readonly SyntheticArm[],
): Promise<Views> {
  const home = mkdtempSync(join(tmpdir(), 'hullsweep-bench-'));
  const stores = await openServices(['database', 'artifacts'], home);
  try {
    return await measure(stores, browser, results, arms);
  } finally {
    await stores.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function run(): Promise<Figure[]> {
  const browser = await launchBrowser();
  try {
    const few = await measureInNewHome(browser, 100_000, TWENTY_ARMS);
    const many = await measureInNewHome(browser, 100_000, TWO_HUNDRED_ARMS);
    const million = await measureInNewHome(browser, 1_000_000, TWENTY_ARMS);
    const rows = (title: string, { unread, first, later, bytes }: Views): Figure[] => [
      atMost(`${title}: first view, with no stored reading`, unread, 1, ' s'),
      atMost(`${title}: a new server's first view, from the stored reading`, first, 1, ' s'),
      atMost(`${title}: a later view`, later, 1, ' s'),
      atMost(`${title}: data and code loaded`, bytes / 1e6, 1, ' MB'),
    ];
    const growth = (view: string, key: 'first' | 'unread'): Figure =>
      atMost(
        `a million results against 100,000: ${view}`,
        million[key] / few[key],
        10,
        ' times',
        `${million[key].toFixed(1)} s`,
      );
    return [
      ...rows('100,000 results in 20 arms', few),
      ...rows('100,000 results in 200 arms', many),
      growth('first view, with no stored reading', 'unread'),
      growth("a new server's first view, from the stored reading", 'first'),
    ];
  } finally {
    await browser.close();
  }
}
