import { type Arm, type ArmName, groupBy, type Instance, isSolved, nameOf, type Run } from './arms.js';
import { type SpeedRatio, speedRatio } from './speed-ratio.js';
import { counted, cpuWarning } from './study.js';
import { type Clock, MIN_SECONDS, shiftedGeometricMean, timesOf } from './times.js';

/** An arm on one instance: the mean over its finished seeds. */
interface Side {
  readonly seconds: number;
  /** Under every finished seed. */
  readonly solved: boolean;
  /** The slowest of them. */
  readonly run: number;
}

export interface PairPoint {
  readonly instance: string;
  readonly baseline: Side;
  readonly other: Side;
}

export interface ArmPair {
  readonly baseline: ArmName;
  readonly other: ArmName;
  readonly speed: SpeedRatio | null;
  readonly points: readonly PairPoint[];
  readonly notes: readonly string[];
}

function sidesOf({ runs }: Arm, clock: Clock): Map<Instance, Side> {
  const timed = groupBy(
    runs.filter((run) => clock(run) !== null),
    ({ instance }) => instance,
  );
  const sideOf = (seeds: Run[]): Side => ({
    seconds: shiftedGeometricMean(timesOf(seeds, clock))!,
    solved: seeds.every(isSolved),
    run: seeds.reduce((slowest, run) => (clock(run)! > clock(slowest)! ? run : slowest)).id,
  });
  return new Map([...timed].map(([instance, seeds]) => [instance, sideOf(seeds)]));
}

/** Instances match by content; imported results have none, and match by name. */
function matchInstances(baseline: Map<Instance, Side>, other: Map<Instance, Side>): PairPoint[] {
  const byName = new Map([...other.keys()].map((instance) => [instance.name, instance]));
  const byContent = new Map([...other.keys()].map((instance) => [instance.id, instance]));
  const points: PairPoint[] = [];
  for (const [instance, side] of baseline) {
    const namesake = byName.get(instance.name);
    const same = namesake && (namesake.id === instance.id || !namesake.hasModel || !instance.hasModel);
    const match = same ? namesake : byContent.get(instance.id);
    if (match) points.push({ instance: instance.name, baseline: side, other: other.get(match)! });
  }
  return points.sort((a, b) => (a.instance < b.instance ? -1 : 1));
}

/** Keeps one point of each cell of a grid, made coarser until `most` are left, so that outliers stay. */
function thin(points: readonly PairPoint[], most: number): readonly PairPoint[] {
  let kept = points;
  for (let cellsADecade = 64; kept.length > most && cellsADecade >= 1; cellsADecade /= 2) {
    const cell = ({ seconds, solved }: Side): string =>
      `${Math.round(cellsADecade * Math.log10(Math.max(seconds, MIN_SECONDS)))} ${solved}`;
    kept = [...new Map(kept.map((point) => [cell(point.baseline) + cell(point.other), point])).values()];
  }
  return kept;
}

/** Two `solve` arms, of one sweep or two, on the instances that both have finished. */
export async function comparePair(
  baseline: Arm,
  other: Arm,
  clock: Clock,
  mostPoints: number,
): Promise<ArmPair> {
  const all = matchInstances(sidesOf(baseline, clock), sidesOf(other, clock));
  const points = thin(all, mostPoints);
  const shared = all.filter((point) => point.baseline.run === point.other.run).length;
  const limits = new Set([baseline, other].flatMap(({ runs }) => runs.map(({ timeLimit }) => timeLimit)));
  const notes = [
    cpuWarning([baseline, other]),
    limits.size > 1 && 'The time limits differ, and each unsolved run is charged its own.',
    shared > 0 &&
      `On ${counted(shared, 'instance')} both arms hold the very same run, which was measured once.`,
    points.length < all.length && 'Points that would overlap are drawn once; the statistics use them all.',
  ].filter((note) => typeof note === 'string');
  const speed = await speedRatio(all.map((point) => [point.baseline.seconds, point.other.seconds]));
  return { baseline: nameOf(baseline), other: nameOf(other), speed, points, notes };
}
