/** The values of `verdict` in the `verdicts` view, in the order that tables show them. */
export const VERDICTS = [
  'optimal',
  'infeasible',
  'unbounded',
  'stopped',
  'timeout',
  'memory',
  'disputed',
  'false-infeasible',
  'false-unbounded',
  'invalid-solution',
  'mismatch',
  'unsupported',
  'error',
  'pending',
  'skipped',
] as const;

export type Verdict = (typeof VERDICTS)[number];

export const SOLVED_VERDICTS: readonly Verdict[] = ['optimal', 'infeasible', 'unbounded'];

/** The wrong answers, each with what it means. */
export const WRONG_VERDICTS: Readonly<Partial<Record<Verdict, string>>> = {
  'false-infeasible': 'claimed infeasible, but a solution is known',
  'false-unbounded': 'claimed unbounded, but the bounds or the references file rule that out',
  'invalid-solution': 'claimed optimal, but its point violates the original model or has another objective',
  mismatch: 'claimed optimal, but a better value is known, or its value is impossible',
};

/** What `disputed` means. Such a run is not solved, and is not counted as wrong either. */
export const DISPUTED_MEANING =
  'its claim conflicts with other evidence or with its own bound, and nothing proves which is wrong';

/** Whether a run with this verdict has a result. */
export const isMeasured = (verdict: Verdict): boolean => verdict !== 'pending' && verdict !== 'skipped';
