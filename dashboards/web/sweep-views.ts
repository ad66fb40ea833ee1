import { type ArmPair, comparePair } from '../../analysis/arm-pair.js';
import { type Arm, armKey, type ArmName, isWrong, nameOf, type Run, solveArms } from '../../analysis/arms.js';
import { boundQualities, type BoundQuality } from '../../analysis/bound-quality.js';
import { type Facet, facetsOf } from '../../analysis/filter.js';
import { isDoubt, readRunList, type RunList } from '../../analysis/judged-runs.js';
import { outcomeOf, type OutcomeRow } from '../../analysis/outcomes.js';
import { performanceProfiles, type Profiles } from '../../analysis/profiles.js';
import { type SolvedPanel, solvedPanels } from '../../analysis/solved-curves.js';
import { type Framing, framingOf, type Study } from '../../analysis/study.js';
import { timeMeasure } from '../../analysis/times.js';
import { type Trend, trendAxes, trendOf } from '../../analysis/trends.js';
import type { Database } from '../../store/database.js';
import type { Sweep } from '../../store/sweeps.js';

// About one step for each pixel or two of a curve, which keeps an answer small however large the sweep.
const MAX_STEPS = 1600;
const MAX_SCATTER_POINTS = 1200;
const MAX_FACET_VALUES = 500;
const MAX_FINDINGS = 5;
const RUNS_A_PAGE = 50;

export interface SweepRequest {
  readonly database: Database;
  readonly sweep: Sweep;
  /** Before the filter. */
  readonly allArms: readonly Arm[];
  readonly study: Study;
  readonly query: URLSearchParams;
}

/** What every view of a sweep shows around its own content. */
export interface Framed {
  readonly framing: Framing;
  readonly facets: readonly Facet[];
}

function framed({ allArms, study }: SweepRequest): Framed {
  const facets = facetsOf(allArms).map((facet) => ({
    ...facet,
    values: facet.values.slice(0, MAX_FACET_VALUES),
  }));
  return { framing: framingOf(study), facets };
}

export interface Overview extends Framed {
  readonly panels: readonly SolvedPanel[];
  readonly outcomes: readonly OutcomeRow[];
  readonly wrong: RunList;
  readonly doubts: RunList;
}

export async function overview(request: SweepRequest): Promise<Overview> {
  const { database, sweep, study } = request;
  const list = (keep: (run: Run) => boolean) =>
    readRunList(database, sweep.id, study.arms, { keep, most: MAX_FINDINGS });
  const [wrong, doubts] = await Promise.all([list(isWrong), list(isDoubt)]);
  const outcomes = study.arms.map((arm) => outcomeOf(arm, study.countBuilding));
  return { ...framed(request), panels: solvedPanels(study, MAX_STEPS), outcomes, wrong, doubts };
}

export interface Comparison extends Framed {
  readonly profiles: Profiles;
  readonly bounds: readonly BoundQuality[];
  readonly axes: readonly string[];
  readonly trend: Trend | null;
}

export function comparison(request: SweepRequest): Comparison {
  const { study, query } = request;
  const axes = trendAxes(study);
  const axis = axes.find((name) => name === query.get('axis')) ?? axes[0];
  return {
    ...framed(request),
    profiles: performanceProfiles(study, MAX_STEPS),
    bounds: boundQualities(study, MAX_STEPS),
    axes,
    trend: axis === undefined ? null : trendOf(study, axis),
  };
}

export interface PairView {
  readonly framing: Framing;
  readonly arms: readonly ArmName[];
  readonly baselineArms: readonly ArmName[];
  readonly pair: ArmPair | null;
}

/** Unless the query names them: across sweeps an arm against itself, within one the second against the first. */
export function pairView({ study, query }: SweepRequest, baselineStudy: Study): PairView {
  const [arms, baselineArms] = [solveArms(study.arms), solveArms(baselineStudy.arms)];
  const named = (among: readonly Arm[], key?: string | null) => among.find((arm) => armKey(arm) === key);
  const within = baselineStudy === study;
  const other = named(arms, query.get('other')) ?? arms[within ? 1 : 0];
  const usual = within ? arms.find((arm) => arm !== other) : named(baselineArms, other && armKey(other));
  const baseline = named(baselineArms, query.get('baseline')) ?? usual ?? baselineArms[0];
  const countBuilding = study.countBuilding || baselineStudy.countBuilding;
  const pair =
    baseline && other && comparePair(baseline, other, timeMeasure(countBuilding), MAX_SCATTER_POINTS);
  return {
    framing: { ...framingOf(study), countBuilding },
    arms: arms.map(nameOf),
    baselineArms: baselineArms.map(nameOf),
    pair: pair ?? null,
  };
}

export interface RunsView extends Framed, RunList {
  readonly arms: readonly ArmName[];
  readonly page: number;
  readonly pages: number;
}

export async function runsView(request: SweepRequest): Promise<RunsView> {
  const { database, sweep, study, query } = request;
  const matches = (key: string, value: string): boolean => (query.get(key) ?? value) === value;
  const arms = study.arms.filter((arm) => matches('arm', armKey(arm)) && matches('mode', arm.mode));
  const verdict = query.get('verdict');
  const keep =
    verdict === 'wrong'
      ? isWrong
      : verdict === 'doubted'
        ? isDoubt
        : (run: Run) => matches('verdict', run.verdict);
  const page = Math.max(1, Math.trunc(Number(query.get('page'))) || 1);
  const list = await readRunList(database, sweep.id, arms, {
    keep,
    first: (page - 1) * RUNS_A_PAGE,
    most: RUNS_A_PAGE,
  });
  const names = new Map(study.arms.map((arm) => [armKey(arm), nameOf(arm)]));
  return {
    ...framed(request),
    ...list,
    arms: [...names.values()],
    page,
    pages: Math.ceil(list.total / RUNS_A_PAGE),
  };
}
