import { readCurrentSweep, updateRace } from '../activities/update-race.js';
import { pairArms } from '../analysis/comparable/arm-choice.js';
import { compareArms, type PairOfArms } from '../analysis/ranking/arm-pair.js';
import { applyFilter, instancesOf, type Filter } from '../analysis/comparable/filter.js';
import { DEFAULT_MAX_SLOWDOWN, isTooSlow, largestChanges, slowdownOf } from '../analysis/ranking/gate.js';
import { countsBuilding, timeMeasure } from '../analysis/comparable/times.js';
import { comparisonNotes } from '../dashboards/captions/notes.js';
import { sentences } from '../dashboards/captions/wording.js';
import { checkFilter } from '../dashboards/choices/check-filter.js';
import { allRunsOf, type Arm, isCutShort, isWrong, type Run, solveArms } from '../results/arms.js';
import type { Database } from '../store/database.js';
import { readProgress } from '../store/progress.js';
import { findSweep, type Sweep } from '../store/sweeps.js';
import { InputError } from '../support/errors.js';
import { counted, rounded } from '../support/format.js';
import type { CompareOptions, Comparison } from './api.js';
import { changedPrograms } from './changed-programs.js';
import { choiceText, sidesAcross, sidesWithin } from './choose-sides.js';

const MAX_CHANGES_LISTED = 10;

async function readSolveArms(database: Database, sweep: Sweep, filter: Filter): Promise<Arm[]> {
  const arms = solveArms((await readCurrentSweep(database, sweep.id)).arms);
  if (arms.length === 0)
    throw new InputError({ cause: `"${sweep.name}" has no runs of the mode solve to compare` });
  checkFilter(arms, filter);
  return applyFilter(arms, filter);
}

/** A pending run of any arm could still overturn a verdict, so the whole sweep must be finished. */
async function unfinished(database: Database, { id, name }: Sweep): Promise<string[]> {
  // A drop that no longer follows from the verdicts makes its skipped runs pending again.
  await updateRace(database, id);
  const { done, total } = await readProgress(database, id);
  return done < total
    ? [`The sweep "${name}" is unfinished, with ${done} of ${counted(total, 'run')} done.`]
    : [];
}

async function outdated(database: Database, sweep: Sweep, arms: readonly Arm[]): Promise<string[]> {
  return (await changedPrograms(database, sweep.id))
    .filter(({ axis, name }) => arms.some((arm) => arm[axis] === name))
    .map(({ name, cause }) => `The results of ${name} are out of date: ${cause}.`);
}

const runsOf = (arms: readonly Arm[]): Run[] => [
  ...new Map(arms.flatMap(allRunsOf).map((run) => [run.id, run] as const)).values(),
];

async function choosePairs(
  database: Database,
  sweep: Sweep,
  other: Sweep,
  options: CompareOptions,
): Promise<Pick<Comparison, 'baseline' | 'candidate'> & { pairs: PairOfArms[] }> {
  const isAcross = other.id !== sweep.id;
  const arms = await readSolveArms(database, sweep, options.filter ?? {});
  const baselineArms = isAcross ? await readSolveArms(database, other, options.filter ?? {}) : arms;
  const sides = isAcross ? sidesAcross(options, baselineArms, arms) : sidesWithin(options, arms);
  const pairs = pairArms(sides.baseline, sides.candidate, baselineArms, arms);
  const baseline = choiceText(sides.baseline) + (isAcross ? ` in ${other.name}` : '');
  const candidate = choiceText(sides.candidate) + (isAcross ? ` in ${sweep.name}` : '');
  if (pairs.length > 0) return { baseline, candidate, pairs };
  throw new InputError({
    cause: `no run of ${candidate} agrees on all else with a run of ${baseline}; name two solvers, two reformulations, or SOLVER/REFORMULATION twice`,
  });
}

export async function compareSweep(
  database: Database,
  sweep: Sweep,
  options: CompareOptions,
): Promise<Comparison> {
  const { maxSlowdown = DEFAULT_MAX_SLOWDOWN, against } = options;
  if (!(maxSlowdown > 0))
    throw new InputError({ place: '--max-slowdown', cause: 'expected a ratio above 0, such as 1.1' });
  const other = against === undefined ? sweep : await findSweep(database, against);
  const isAcross = other.id !== sweep.id;
  // Asked before the results are read, so that a sweep that ends meanwhile cannot pass on a part of them.
  const doubts = [
    ...(await unfinished(database, sweep)),
    ...(isAcross ? await unfinished(database, other) : []),
  ];
  const { baseline, candidate, pairs } = await choosePairs(database, sweep, other, options);
  const candidates = pairs.map(([, arm]) => arm);
  // An earlier sweep is there to keep the times of an earlier program, so only this sweep must be up to date.
  doubts.push(...(await outdated(database, sweep, isAcross ? candidates : pairs.flat())));

  const countsBuild = countsBuilding(pairs.flat(), 'auto');
  const compared = compareArms(pairs, timeMeasure(countsBuild));
  const { points } = compared;
  const slowdown = slowdownOf(compared);
  const solved = {
    baseline: points.filter((point) => point.baseline.solved).length,
    candidate: points.filter((point) => point.other.solved).length,
  };
  if (!slowdown) doubts.push('The two sides have finished no instance in common.');
  else if (solved.baseline + solved.candidate === 0)
    doubts.push('Neither side solved an instance, so their times say nothing.');

  const runs = runsOf(candidates);
  const wrong = runs
    .filter(isWrong)
    .map(({ instance, id, verdict }) => ({ instance: instance.name, run: id, verdict }));
  const faults = sentences(
    wrong.length > 0 && `The candidate has ${counted(wrong.length, 'wrong answer')}.`,
    // Partial or outdated times prove no slowdown, while a wrong answer is wrong in any case.
    doubts.length === 0 &&
      slowdown &&
      isTooSlow(slowdown, maxSlowdown) &&
      `The candidate takes ${rounded(slowdown.ratio)} times as long as the baseline, and ${maxSlowdown} is allowed.`,
  );

  const disputed = runs.filter(({ verdict }) => verdict === 'disputed').length;
  const baselineWrong = runsOf(pairs.map(([arm]) => arm)).filter(isWrong).length;
  const unpaired =
    Math.max(instancesOf(candidates).size, instancesOf(pairs.map(([arm]) => arm)).size) - points.length;
  const isRaced = pairs.flat().some(isCutShort);
  const [low, high] = slowdown?.interval ?? [];
  const notes = sentences(
    ...comparisonNotes(compared),
    countsBuild && 'The times include building the model.',
    disputed > 0 && `The candidate has ${counted(disputed, 'disputed answer')}, charged the time limit.`,
    baselineWrong > 0 &&
      `The baseline has ${counted(baselineWrong, 'wrong answer')}, charged the time limit.`,
    unpaired > 0 &&
      `Left out: ${counted(unpaired, 'instance')} that ${isRaced ? 'one side or both did not run' : 'only one side has finished'}.`,
    isRaced &&
      'A race dropped a side, which is compared only on the instances that it ran. The race chose when to stop, and the interval does not allow for that.',
    slowdown &&
      slowdown.ratio > maxSlowdown &&
      !isTooSlow(slowdown, maxSlowdown) &&
      'The means differ by less than starting a process varies; use longer runs or more seeds.',
    low !== undefined &&
      high !== undefined &&
      low < maxSlowdown &&
      maxSlowdown < high &&
      `The interval holds the allowed ${maxSlowdown}, so another measurement could decide otherwise.`,
  );

  const outcome = faults.length > 0 ? 'regression' : doubts.length > 0 ? 'undecided' : 'pass';
  const changes = largestChanges(points, MAX_CHANGES_LISTED);
  return {
    outcome,
    reasons: [...faults, ...doubts],
    baseline,
    candidate,
    maxSlowdown,
    slowdown,
    solved,
    wrong,
    changes,
    notes,
  };
}
