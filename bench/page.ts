import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from 'd3-array';
import type { Browser } from 'playwright-core';
import { REST } from '../dashboards/web/paced-cache.js';
import { startDashboard } from '../dashboards/web/server.js';
import type { Stores } from '../dashboards/web/stores.js';
import { openServices } from '../infra/services.js';
import { launchBrowser } from './support/browser.js';
import { seedSyntheticSweep, TWENTY_ARMS } from './support/synthetic-sweep.js';

const REPEATS = 3;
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

async function open(
  browser: Browser,
  url: string,
  partial: boolean,
): Promise<{ seconds: number; bytes: number }> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  try {
    await page.goto(url, { waitUntil: 'commit' });
    const seconds = Number(
      await (await page.waitForFunction(drawnAt, null, { timeout: 120_000 })).jsonValue(),
    );
    if ((await page.getByText('Partial results').isVisible()) !== partial)
      throw new Error('the page drew stale results');
    return { seconds, bytes: await page.evaluate(bytesLoaded) };
  } finally {
    await page.close();
  }
}

/** A new server's first view, which judges every run; then a new tab's, after more results have come. */
async function measure(
  stores: Stores,
  browser: Browser,
  results: number,
): Promise<Record<'first' | 'later' | 'bytes', number>> {
  const { database } = stores;
  const { id, name } = await seedSyntheticSweep(database, `results-${results}`, results / TWENTY_ARMS.length);
  const samples = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const [held] = await database.query<{ rows: string }>(
      `WITH held AS (
         DELETE FROM results WHERE run_id IN (SELECT run_id FROM sweep_runs WHERE sweep_id = $1 ORDER BY position LIMIT $2)
         RETURNING *
       ) SELECT json_agg(held)::text AS rows FROM held`,
      [id, NEW_RESULTS],
    );
    // What autovacuum would have done by the time that so many runs had finished.
    await database.query('VACUUM ANALYZE');
    const dashboard = await startDashboard(stores);
    try {
      const url = `${dashboard.url}/?sweep=${name}`;
      const first = await open(browser, url, true);
      await database.query('INSERT INTO results SELECT * FROM json_populate_recordset(NULL::results, $1)', [
        held?.rows,
      ]);
      await sleep(1000 * REST * first.seconds);
      samples.push({ first, later: await open(browser, url, false) });
    } finally {
      await dashboard.close();
    }
  }
  return {
    first: median(samples, ({ first }) => first.seconds)!,
    later: median(samples, ({ later }) => later.seconds)!,
    bytes: Math.max(...samples.map(({ first }) => first.bytes)),
  };
}

export async function run(): Promise<{ name: string; figure: string; target: string; met: boolean }[]> {
  const home = mkdtempSync(join(tmpdir(), 'hullsweep-bench-'));
  const stores = await openServices(['database', 'artifacts'], home);
  let browser: Browser | undefined;
  try {
    browser = await launchBrowser();
    const small = await measure(stores, browser, 10_000);
    const { first, later, bytes } = await measure(stores, browser, 100_000);
    const row = (name: string, value: number, most: number, unit: string) => ({
      name: `page of 100,000 results, ${name}`,
      figure: `${value.toFixed(2)} ${unit}`,
      target: `under ${most} ${unit}`,
      met: value < most,
    });
    return [
      row("a server's first view", first, 1, 's'),
      row(`a later view, after ${NEW_RESULTS} new results`, later, 1, 's'),
      row('data and code loaded', bytes / 1e6, 1, 'MB'),
      row('first view against that of 10,000', first / small.first, 10, 'times'),
    ];
  } finally {
    await browser?.close();
    await stores.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}
