import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { heatMapOf } from '../../analysis/effects/heat-map.js';
import { adjustedMeans } from '../../analysis/ranking/instance-means.js';
import { outcomeOf } from '../../analysis/ranking/outcomes.js';
import { performanceProfiles } from '../../analysis/curves/profiles.js';
import { solvedPanels } from '../../analysis/curves/solved-curves.js';
import { statisticsOf } from '../../analysis/ranking/statistics.js';
import { studyOf, tallyOf } from '../../analysis/comparable/study.js';
import { studyNotes } from '../../dashboards/captions/notes.js';
import { leadSentences } from '../../dashboards/captions/ranking.js';
import { Look } from '../../dashboards/charts/look.js';
import { rankingTable } from '../../dashboards/charts/tables.js';
import { framingOf, rankStudy } from '../../dashboards/framing.js';
import { withRunsLeftOut } from '../../results/arms.js';
import { gridSpecs, madeUpArms } from './made-up-arms.js';

/** An arm with `ran` was dropped after that many instances. Beyond them a time of null is a skipped run. */
function raced(specs) {
  const arms = madeUpArms(specs).map(({ ran = Infinity, ...arm }) => ({
    ...arm,
    race: { risk: 0.05, within: null },
    runs: arm.runs.map((run, place) =>
      place < ran ? run : { ...run, afterDrop: true, ...(run.seconds === null && { verdict: 'skipped' }) },
    ),
  }));
  return withRunsLeftOut(arms);
}

// The slow arm met only the two easy instances, and has one quick result from after its drop.
const FULL = [
  { solver: 'fast', times: [1, 1, 90, 90, 90, 90, 90, 90] },
  { solver: 'near', times: [2, 2, 80, 99, 80, 99, 80, 99] },
];
const SLOW = { solver: 'slow', ran: 2, times: [4, 1000, null, null, null, null, null, 0.1] };

it('compares the arms that finished as if the dropped one were not there', () => {
  const [alone, beside] = [FULL, [...FULL, SLOW]].map((specs) => rankStudy(studyOf(raced(specs))));
  expect(solvedPanels(beside, 100)).toEqual(solvedPanels(alone, 100));
  expect(statisticsOf(beside, new Map()).slice(0, 2)).toEqual(statisticsOf(alone, new Map()));
  const profiles = performanceProfiles(beside, 100).curves;
  expect(profiles.slice(0, 2)).toEqual(performanceProfiles(alone, 100).curves);
  expect(profiles[2]).toMatchObject({ total: 2, steps: [[4, 1, expect.anything(), 'i0000']] });
});

it('counts neither a skipped run nor a result after the drop as solved, unsolved or pending', () => {
  const arms = raced([...FULL, SLOW]);
  const study = rankStudy(studyOf(arms));
  expect(study.ranking.arms[2]).toMatchObject({
    ...{ solver: 'slow', dropped: true, tied: false, solved: 1, finished: 2, total: 2, skipped: 5 },
    mean: expect.closeTo(Math.sqrt(14 * 1010) - 10, 9),
    ratio: expect.closeTo(1 / (Math.sqrt(14 * 1010) - 10), 9),
  });
  expect(outcomeOf(arms[2], false)).toMatchObject({
    total: 3,
    afterDrop: 1,
    counts: { optimal: 1, timeout: 1, skipped: 5, pending: 0 },
  });
  expect(tallyOf(arms)).toEqual({ total: 19, done: 19, wrong: 0, disputed: 0, skipped: 5 });
  expect(studyNotes(study)).toEqual([
    expect.stringMatching(/^A race dropped 1 setting and skipped 5 runs.* 1 result /),
  ]);
});

it('never calls a dropped arm the leader, or marks its mean as the best', () => {
  const lucky = { solver: 'lucky', ran: 2, times: [0.5, 0.5, ...Array(6).fill(null)] };
  const study = rankStudy(studyOf(raced([lucky, FULL[0]])));
  expect(leadSentences(study.ranking, study.varying)).toEqual([
    expect.stringMatching(/^The leader is fast: it has 8 of 8 solved/),
    'The race stopped 1 of the 2 settings early.',
  ]);
  const { cells } = rankingTable(study.ranking, new Look(framingOf(study))).groups[0].rows[1];
  expect(cells.slice(0, 3).map(({ text }) => text)).toEqual(['2', 'lucky\u00a0†', '2 of 2']);
  expect(cells.filter(({ tone }) => tone === 'best')).toEqual([]);
  const filtered = rankStudy(studyOf(raced([lucky, SLOW, FULL[0]]), { solver: ['lucky', 'slow'] }));
  expect(leadSentences(filtered.ranking, filtered.varying).join()).toContain('none of them leads');
});

it('recovers the terms of many arms that ran few instances beside one that ran all', () => {
  const terms = range(200).map((arm) => arm / 50);
  // The instances' terms add up to 0, and the first are the easiest.
  const means = terms.map((term, arm) =>
    Float64Array.from(range(500), (index) =>
      arm === 0 || index < 5 + (arm % 7) ? term + (index - 249.5) / 100 : NaN,
    ),
  );
  expect(adjustedMeans([...means, new Float64Array(500).fill(NaN)])).toEqual([
    ...terms.map((term) => expect.closeTo(term, 9)),
    NaN,
  ]);
});

it('fits the heat map to all instances, so that a setting does not gain by having met the easy ones', () => {
  // With the shift of 10 s, `a` multiplies each time by its value.
  const specs = gridSpecs({ a: [1, 2], b: [0] }, ({ a }) => [20 * a - 10, a === 1 ? 70 : null]);
  const study = rankStudy(studyOf(raced([specs[0], { ...specs[1], ran: 1 }])));
  expect(heatMapOf(study.arms, 'a', 'b', study.measure).cells.map(({ mean }) => mean)).toEqual([
    expect.closeTo(30, 9),
    expect.closeTo(70, 9),
  ]);
});
