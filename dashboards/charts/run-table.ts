import { type ComponentChildren, h, type JSX } from 'preact';
import { armLabel, isSolved, isWrong } from '../../analysis/arms.js';
import type { RunList } from '../../analysis/judged-runs.js';
import type { JudgedRun } from '../../store/judged-runs.js';
import { numberText } from '../../analysis/study.js';
import type { TimingFlag } from '../../solvers/types.js';
import type { StyleOf } from './arm-style.js';
import { armTag, hint, link, scrollingTable, section } from './elements.js';
import { precise, rounded } from './format.js';
import type { RunLink } from './marks.js';

const TIMING_DOUBTS = new Map<string, string>(
  Object.entries({
    multithreaded: 'It used more than one thread, so its time may be too short.',
    starved: 'It got less than a whole core, so its time may be too long.',
    unpinned: 'It was not held to one core, so its time may vary.',
  } satisfies Record<TimingFlag, string>),
);

function referenceOf(
  { reference, referenceRun, referenceBy }: JudgedRun,
  sweep: string,
  runLink: RunLink,
): ComponentChildren {
  if (referenceRun === null) return `${precise(reference)}, from the references file`;
  if (!referenceBy) return `${precise(reference)}, from run ${referenceRun}`;
  const elsewhere = referenceBy.sweep === sweep ? '' : ` in the sweep ${referenceBy.sweep}`;
  return [`${precise(reference)}, from `, link(runLink?.(referenceRun), armLabel(referenceBy) + elsewhere)];
}

/** Each flag on a run's time, with what it means. */
export function timingDoubts({ flags }: JudgedRun): (readonly [flag: string, meaning: string])[] {
  return [...TIMING_DOUBTS].filter(([flag]) => flags.includes(flag));
}

/** What speaks against a run's answer, in sentences; none when nothing does. */
export function evidenceOf(run: JudgedRun, sweep: string, runLink: RunLink): ComponentChildren[] {
  const { verdict, objective, bound, violation, checkNote, checkTolerance, reason, flags } = run;
  const reference = referenceOf(run, sweep, runLink);
  const sentences: ComponentChildren[] = [];
  if (verdict === 'false-infeasible')
    sentences.push(['Claimed infeasible, but a point reaches ', reference, '.']);
  if (verdict === 'mismatch')
    sentences.push([`Claimed ${precise(objective)} optimal, but a point reaches `, reference, '.']);
  if (run.mode === 'solve' && violation !== null && violation > checkTolerance) {
    const claim = verdict === 'invalid-solution' ? `Claimed ${precise(objective)} optimal, but its` : 'Its';
    sentences.push(
      `${claim} point violates the model by ${rounded(violation)}${checkNote ? `: ${checkNote}` : ''}.`,
    );
    if (run.reference !== null) sentences.push(['The reference is ', reference, '.']);
  }
  for (const flag of flags) {
    if (flag === 'contradicts-known')
      sentences.push('Its answer contradicts the references file; either may be wrong.');
    if (flag === 'bound-passes-reference' && !isWrong(run))
      sentences.push([`Its bound ${precise(bound)} passes the reference `, reference, '.']);
  }
  if (reason) sentences.push(reason);
  return sentences.flatMap((sentence) => [sentence, ' ']);
}

export function verdictTag(run: Pick<JudgedRun, 'verdict'>): JSX.Element {
  return h('span', { class: `tag ${isWrong(run) ? 'wrong' : isSolved(run) ? 'good' : ''}` }, run.verdict);
}

export interface RunTableContext {
  readonly sweep: string;
  readonly styleOf: StyleOf;
  readonly runLink?: RunLink;
}

export function runTable(
  runs: readonly JudgedRun[],
  { sweep, styleOf, runLink }: RunTableContext,
): JSX.Element {
  const row = (run: JudgedRun): JSX.Element => {
    const evidence = evidenceOf(run, sweep, runLink);
    const variant = [run.mode !== 'solve' && run.mode, run.seed !== 0 && `seed ${run.seed}`];
    const values =
      run.objective === null && run.bound === null
        ? ''
        : `Objective ${precise(run.objective)}, bound ${precise(run.bound)}. `;
    return h(
      'tr',
      null,
      h('th', { scope: 'row' }, link(runLink?.(run.run), run.instance)),
      h('td', null, armTag(run, styleOf)),
      h('td', null, [run.solver, ...variant].filter(Boolean).join(', ')),
      h('td', null, verdictTag(run)),
      h('td', null, run.seconds === null ? '' : `${rounded(run.seconds)} s`),
      h(
        'td',
        { class: 'prose' },
        evidence.length > 0 ? evidence : values,
        timingDoubts(run).map(([flag, title]) => [h('span', { class: 'tag', title }, flag), ' ']),
      ),
    );
  };
  return scrollingTable(
    'runs',
    ['Instance', 'Reformulation', 'Solver', 'Verdict', 'Solving', 'Evidence'],
    h('tbody', null, runs.map(row)),
  );
}

export interface Findings {
  readonly wrong: RunList;
  readonly doubts: RunList;
}

/**
 * The wrong answers, then the doubts; nothing where there are none. Doubts about times alone start folded,
 * since a busy machine gives every run one. `rest` says where the runs are that a list leaves out.
 */
export function findingSections(
  { wrong, doubts }: Findings,
  context: RunTableContext,
  rest: (verdict: 'wrong' | 'doubted') => ComponentChildren,
): ComponentChildren {
  const heading = (title: string, { total }: RunList): ComponentChildren => [
    title,
    h('span', { class: 'tag' }, numberText(total)),
  ];
  const list = ({ total, runs }: RunList, verdict: 'wrong' | 'doubted'): ComponentChildren => [
    runTable(runs, context),
    runs.length < total && hint(`The first ${runs.length} are shown. `, rest(verdict)),
  ];
  const open = doubts.runs.some((run) => timingDoubts(run).length < run.flags.length);
  const summary = h(
    'summary',
    null,
    h('h2', null, heading('Doubts', doubts)),
    ` Flags on ${open ? 'runs' : 'times'}; the verdicts stand.`,
  );
  return [
    wrong.total > 0 && section(heading('Wrong answers', wrong), list(wrong, 'wrong')),
    doubts.total > 0 &&
      h('section', null, h('details', { class: 'doubts', open }, summary, list(doubts, 'doubted'))),
  ];
}
