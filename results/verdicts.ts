/** What each verdict is. prisma/verdicts.sql decides which one a run gets. */

/** GAMS's model status and solver status. Model status 8, a feasible point, becomes 14 for a run that has none. */
export type TraceCode = readonly [model: number, solver: number];

interface VerdictFacts {
  /** A wrong answer is unsolved too. An unmeasured run has no result, and is in no statistic. */
  readonly kind: 'solved' | 'unsolved' | 'wrong' | 'unmeasured';
  readonly heading: string;
  /** What it means, where the name does not tell. */
  readonly meaning?: string;
  /** How a GAMS trace file gives it. The default is a solver's failure, without the values that the run claimed. */
  readonly trace?: TraceCode;
}

/** In the order that tables show them. */
const TABLE = {
  optimal: { kind: 'solved', heading: 'Optimal', trace: [1, 1] },
  infeasible: { kind: 'solved', heading: 'Infeasible', trace: [19, 1] },
  unbounded: { kind: 'solved', heading: 'Unbounded', trace: [18, 1] },
  stopped: { kind: 'unsolved', heading: 'Stopped', trace: [8, 2] },
  timeout: { kind: 'unsolved', heading: 'Timeout', trace: [8, 3] },
  memory: { kind: 'unsolved', heading: 'Memory', trace: [8, 2] },
  disputed: {
    kind: 'unsolved',
    heading: 'Disputed',
    meaning:
      'its claim conflicts with other evidence or with its own bound, and nothing proves which is wrong',
  },
  'false-infeasible': {
    kind: 'wrong',
    heading: 'False infeasible',
    meaning: 'claimed infeasible, but a solution is known',
  },
  'false-unbounded': {
    kind: 'wrong',
    heading: 'False unbounded',
    meaning: 'claimed unbounded, but the bounds or the references file rule that out',
  },
  'invalid-solution': {
    kind: 'wrong',
    heading: 'Invalid solution',
    meaning: 'claimed optimal, but its point violates the original model or has another objective',
  },
  mismatch: {
    kind: 'wrong',
    heading: 'Objective mismatch',
    meaning: 'claimed optimal, but a better value is known, or its value is impossible',
  },
  unsupported: { kind: 'unsolved', heading: 'Unsupported', trace: [14, 6] },
  error: { kind: 'unsolved', heading: 'Error' },
  pending: { kind: 'unmeasured', heading: 'Pending' },
  skipped: { kind: 'unmeasured', heading: 'Skipped' },
} as const satisfies Record<string, VerdictFacts>;

export type Verdict = keyof typeof TABLE;

export const VERDICT_FACTS: Readonly<Record<Verdict, VerdictFacts>> = TABLE;

export const VERDICTS = Object.keys(TABLE) as readonly Verdict[];

export const SOLVED_VERDICTS: readonly Verdict[] = VERDICTS.filter((name) => TABLE[name].kind === 'solved');

/** The wrong answers, each with what it means. */
export const WRONG_VERDICTS: Readonly<Partial<Record<Verdict, string>>> = Object.fromEntries(
  Object.entries(TABLE).flatMap(([name, facts]) => (facts.kind === 'wrong' ? [[name, facts.meaning]] : [])),
);

export const DISPUTED_MEANING = TABLE.disputed.meaning;

/** Whether a run with this verdict has a result. */
export const isMeasured = (verdict: Verdict): boolean => TABLE[verdict].kind !== 'unmeasured';
