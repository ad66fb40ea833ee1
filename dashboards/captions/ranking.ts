import type { Varying } from '../../analysis/comparable/arm-naming.js';
import { MIN_INSTANCES } from '../../analysis/math/paired-ratio.js';
import type { RankedArm, Ranking } from '../../analysis/ranking/ranking.js';
import type { MeasureName } from '../../analysis/comparable/times.js';
import { armKey, TIME } from '../../results/arms.js';
import { DISPUTED_MEANING } from '../../results/verdicts.js';
import { counted, numberText, rounded } from '../../support/format.js';
import { shortLabel } from './arm-labels.js';
import { listText, sentences, withArticle } from './wording.js';

const MAX_TIES_NAMED = 4;

const withUnit = (value: number | null, { unit }: MeasureName): string => `${rounded(value)} ${unit}`.trim();

/** What the sign ≈ says of an arm. */
export const notBehind = ({ name }: MeasureName): string =>
  `not significantly ${name === TIME ? 'slower' : 'higher'} than the leader`;

function leaderSentence(leader: RankedArm, { arms, measure }: Ranking, varying: Varying): string {
  const { solved, finished, wrong, mean } = leader;
  const start = arms.some((arm) => arm.finished < arm.total) ? 'So far the' : 'The';
  const record = `${numberText(solved)} of ${numberText(finished)} solved`;
  const blemish = wrong > 0 ? `, but it gave ${counted(wrong, 'wrong answer')}` : '';
  const label = shortLabel(leader, varying);
  return measure.name === TIME
    ? `${start} leader is ${label}: it has ${record} and a mean time of ${withUnit(mean, measure)}${blemish}.`
    : `${start} lowest mean ${measure.name}, ${withUnit(mean, measure)}, is that of ${label}, which has ${record}${blemish}.`;
}

function tieSentence({ arms, instances, measure }: Ranking, varying: Varying): string | null {
  const { noun } = varying;
  const comparisons = arms.filter(({ rank }) => rank !== null).length - 1;
  // In time, a dropped arm has lost by the race's test and not by this one.
  const tested = arms
    .slice(1)
    .filter(({ rank, dropped }) => rank !== null && !(dropped && measure.name === TIME));
  if (tested.length === 0) return null;
  if (instances < MIN_INSTANCES)
    return `On ${counted(instances, 'instance')} no difference from it can be significant; that takes at least ${MIN_INSTANCES}.`;
  const allowance = comparisons > 1 ? ` and allowing for ${numberText(comparisons)} comparisons` : '';
  const start = `At 95% confidence${allowance},`;
  const tied = arms.filter((arm) => arm.tied).map((arm) => shortLabel(arm, varying));
  const others = `${tested.length > 1 ? 'every' : 'the'} other ${noun}`;
  if (tied.length === 0)
    return `${start} it is ahead of ${others}${tested.length < comparisons ? ' that was not dropped' : ''}.`;
  const who = tied.length > MAX_TIES_NAMED ? `the ${counted(tied.length, noun)} marked ≈` : listText(tied);
  return `${start} ${who} ${tied.length > 1 ? 'are' : 'is'} ${notBehind(measure)}.`;
}

/** Says which arm leads, and which are not significantly behind it. A lone arm gets no sentence. */
export function leadSentences(ranking: Ranking, varying: Varying): string[] {
  const { arms, measure } = ranking;
  const [leader] = arms;
  if (!leader || arms.length === 1) return [];
  if (leader.rank === null)
    return [
      measure.name === TIME ? 'No run has finished with a time.' : `No run has measured ${measure.name}.`,
    ];
  if (measure.name === TIME && arms.every(({ solved }) => solved === 0))
    return [`No ${varying.noun} has solved an instance, so none leads.`];
  if (measure.name === TIME && leader.dropped)
    return [`The race dropped every ${varying.noun} that has a time here, so none of them leads.`];
  const dropped = arms.filter((arm) => arm.dropped).length;
  return sentences(
    varying.noun === 'arm' && `Each of the ${counted(arms.length, 'arm')} is a reformulation with a solver.`,
    leaderSentence(leader, ranking, varying),
    tieSentence(ranking, varying),
    dropped > 0 &&
      `The race stopped ${numberText(dropped)} of the ${counted(arms.length, varying.noun)} early.`,
  );
}

export function meanRule({ name, unit, shift }: MeasureName): string {
  if (name === TIME)
    return `Means are geometric means shifted by ${shift} s, in which an unsolved run is charged its time limit.`;
  const kind =
    shift === null ? 'arithmetic means' : `geometric means shifted by ${`${shift} ${unit}`.trim()}`;
  return `Means of ${name} are ${kind}, over the finished runs that report it and are not wrong.`;
}

export const ratioName = ({ name, shift }: MeasureName): string =>
  name === TIME ? 'speed ratio' : shift === null ? 'difference' : 'ratio';

/** `noun` says what is compared with the baseline, such as a solver. */
export function ratioRule(measure: MeasureName, baseline: string, noun: string): string {
  const [operator, neutral] = measure.shift === null ? ['less', 0] : ['over', 1];
  const better = measure.name === TIME ? 'faster' : 'lower';
  return `The ${ratioName(measure)} is the mean of ${baseline} ${operator} that of ${withArticle(noun)}; above ${neutral}, the ${noun} is ${better}.`;
}

/** Names the baseline where all arms share one. */
export function baselineText({ arms }: Ranking, varying: Varying): string {
  const baselines = new Map(arms.flatMap(({ baseline }) => (baseline ? [[armKey(baseline), baseline]] : [])));
  const [first, ...others] = baselines.values();
  if (!first) return 'the baseline';
  if (others.length === 0) return `the baseline (${shortLabel(first, varying)})`;
  return others.every(({ solver }) => solver === first.solver)
    ? `the baseline (${first.solverLabel ?? first.solver} with the same reformulation)`
    : `the baseline (${first.reformulationLabel ?? first.reformulation} with the same solver)`;
}

export const DROPPED_MARK = '†';

export const droppedRule = ({ noun }: Varying): string =>
  `The sign ${DROPPED_MARK} marks ${withArticle(noun)} that the race stopped early. Its row covers only the instances that it ran, so its counts and means are not comparable with the others’.`;

/** Null unless a race cut a baseline short. */
export function droppedBaselineRule({ arms }: Ranking): string | null {
  const baselines = new Set(arms.flatMap(({ baseline }) => (baseline ? [armKey(baseline)] : [])));
  return arms.some((arm) => arm.dropped && baselines.has(armKey(arm)))
    ? 'A comparison with a dropped baseline covers only the instances that the baseline ran.'
    : null;
}

export const adjustedRule = ({ noun }: Varying): string =>
  `The ${noun}s have values on different instances, and the order allows for how hard those are.`;

export const DISPUTED_RULE = `A disputed run counts as unsolved and not as wrong: ${DISPUTED_MEANING}.`;
