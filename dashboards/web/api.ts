import { type Arm, solveArms } from '../../analysis/arms.js';
import { readTraceAreas, type TraceArea } from '../../analysis/integrals.js';
import { readMeasureNames } from '../../analysis/measures.js';
import { type Framing, framingOf } from '../../analysis/ranked-study.js';
import { readCurrentArms, readCurrentRuns } from '../../analysis/current-reading.js';
import { withRunsLeftOut } from '../../analysis/dropped-arms.js';
import type { Reading } from '../../analysis/read-arms.js';
import { readReplacedNote } from '../../analysis/replaced.js';
import { type ArmStatistics, statisticsOf } from '../../analysis/statistics.js';
import { distinctRuns, tallyOf } from '../../analysis/study.js';
import { sentences } from '../../analysis/wording.js';
import { type Progress, readProgress } from '../../store/progress.js';
import { type LiveWorker, readWorkers } from '../../store/running.js';
import { findSweep, listSweeps } from '../../store/sweeps.js';
import * as lists from './list-views.js';
import { pacedCache, type Stamped } from './paced-cache.js';
import { type LogView, logView, runIdIn, type RunView, runView } from './run-view.js';
import type { Stores } from './stores.js';
import { readStamps, type Stamps } from '../../store/stamps.js';
import { type SweepRequest, sweepRequestOf } from './sweep-request.js';
import * as views from './sweep-views.js';

const MAX_WORKERS = 100;
export const STORE_DELAY_MS = 1000;

export interface Workers {
  readonly count: number;
  readonly slots: number;
  /** The first of them. */
  readonly listed: readonly LiveWorker[];
}

/** What a sweep's views can do without at first. */
export interface SweepDetails {
  readonly measures: readonly string[];
  readonly notes: readonly string[];
}

/** What `api/NAME` answers, by name. */
export interface Answers {
  home: string;
  sweeps: readonly { readonly name: string; readonly progress: Progress }[];
  progress: Progress;
  workers: Workers;
  overview: views.Overview;
  comparison: views.Comparison;
  statistics: { readonly framing: Framing; readonly rows: readonly ArmStatistics[] };
  pair: views.PairView & { readonly sweeps: readonly string[] };
  runs: lists.RunsView;
  instances: lists.InstancesView;
  details: SweepDetails;
  run: RunView;
  log: LogView;
}

/** The value is worked out only if the page does not hold it under this stamp already. */
type Answer<T> = Stamped<() => T | Promise<T>>;

export type Api = {
  readonly [Name in keyof Answers]: (query: URLSearchParams) => Promise<Answer<Answers[Name]>>;
};

const ready = <T>({ stamp, value }: Stamped<T>): Answer<T> => ({ stamp, value: () => value });

/** The answer that waits for a reading goes out first. If storing fails, the next reader judges the runs again. */
const storeSoon = (store: () => Promise<void>): void =>
  void setTimeout(() => void store().catch(() => undefined), STORE_DELAY_MS).unref();

export interface Handlers {
  readonly api: Api;
  /** What `api/NAME.csv` answers, by name. */
  readonly csv: Readonly<Record<string, (query: URLSearchParams) => Promise<Answer<string>>>>;
  readonly stamps: () => Promise<Stamps>;
}

export function createApi(stores: Stores, home: string): Handlers {
  const { database } = stores;
  const stampCache = pacedCache<Stamps>();
  const sweepCache = pacedCache<{ reading: Reading; arms: readonly Arm[] }>();
  const areaCache = pacedCache<Map<number, TraceArea>>();
  const progressCache = pacedCache<Progress>();
  const detailCache = pacedCache<SweepDetails>();
  const listCache = pacedCache<Answers['sweeps']>();

  const stamps = async (): Promise<Stamps> =>
    (await stampCache(0, String(performance.now()), () => readStamps(database))).value;
  const fresh = async <T>(value: () => Promise<T>): Promise<Answer<T>> => ({
    stamp: (await stamps()).activity,
    value,
  });

  async function armsOf(
    name: string,
    { results }: Stamps,
  ): Promise<Stamped<Pick<SweepRequest, 'sweep' | 'allArms'>>> {
    const sweep = await findSweep(database, name);
    const { stamp, value } = await sweepCache(sweep.id, results, async (earlier) => {
      const reading = await readCurrentRuns(database, sweep.id, earlier?.reading, storeSoon);
      return { reading, arms: withRunsLeftOut(reading.arms) };
    });
    return { stamp, value: { sweep, allArms: value.arms } };
  }

  async function sweepRequest(
    query: URLSearchParams,
    name = query.get('sweep') ?? '',
  ): Promise<Stamped<() => Promise<SweepRequest>>> {
    const { stamp, value } = await armsOf(name, await stamps());
    return { stamp, value: () => sweepRequestOf({ ...value, database, query }, stamp) };
  }

  const ofSweep =
    <T>(view: (request: SweepRequest) => T | Promise<T>) =>
    async (query: URLSearchParams): Promise<Answer<T>> => {
      const { stamp, value: request } = await sweepRequest(query);
      return { stamp, value: async () => view(await request()) };
    };

  async function readSweepList(): Promise<Answers['sweeps']> {
    const rows = [];
    // One at a time, since the worker in this process needs the other connections.
    for (const { id, name } of await listSweeps(database)) {
      // This starts from a large sweep's stored reading, and leaves one for the view that the reader opens next.
      const tally = tallyOf(await readCurrentArms(database, id));
      rows.push({ name, progress: await readProgress(database, id, tally) });
    }
    return rows;
  }

  const api: Api = {
    home: () => Promise.resolve(ready({ stamp: home, value: home })),
    sweeps: async () => ready(await listCache(0, (await stamps()).activity, readSweepList)),
    async progress(query) {
      const now = await stamps();
      const { stamp: judged, value } = await armsOf(query.get('sweep') ?? '', now);
      const { sweep, allArms } = value;
      // While the reading lags, so does the stamp, and the page asks again.
      const stamp = judged === now.results ? now.activity : judged;
      return ready(
        await progressCache(sweep.id, stamp, () => readProgress(database, sweep.id, tallyOf(allArms))),
      );
    },
    workers: () =>
      fresh(async () => {
        const workers = await readWorkers(database);
        const slots = workers.reduce((sum, worker) => sum + worker.slots, 0);
        return { count: workers.length, slots, listed: workers.slice(0, MAX_WORKERS) };
      }),
    overview: ofSweep(views.overview),
    comparison: ofSweep(views.comparison),
    runs: ofSweep(lists.runsView),
    instances: ofSweep(lists.instancesView),
    async details(query) {
      const { id } = await findSweep(database, query.get('sweep') ?? '');
      const read = async (): Promise<SweepDetails> => ({
        measures: await readMeasureNames(database, id),
        notes: sentences(await readReplacedNote(database, id)),
      });
      return ready(await detailCache(id, (await stamps()).results, read));
    },
    statistics: ofSweep(async ({ sweep, study }) => {
      const { value: areas } = await areaCache(sweep.id, '', () =>
        Promise.resolve(new Map<number, TraceArea>()),
      );
      await readTraceAreas(database, distinctRuns(solveArms(study.arms)), areas);
      return { framing: framingOf(study), rows: statisticsOf(study, areas) };
    }),
    async pair(query) {
      const own = await sweepRequest(query);
      const against = query.get('against');
      const others =
        against === null || against === query.get('sweep') ? null : await sweepRequest(query, against);
      return {
        stamp: [...new Set([own.stamp, others?.stamp ?? own.stamp])].join(' '),
        async value() {
          const request = await own.value();
          const view = views.pairView(request, ((await others?.value()) ?? request).study);
          return { ...view, sweeps: (await listSweeps(database)).map(({ name }) => name) };
        },
      };
    },
    run: (query) => fresh(() => runView(database, runIdIn(query), query.get('sweep'))),
    log: (query) => fresh(() => logView(stores, runIdIn(query))),
  };
  return { api, csv: { runs: ofSweep(lists.runsCsv), instances: ofSweep(lists.instancesCsv) }, stamps };
}
