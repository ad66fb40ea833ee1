/** Turns a run with a wrong answer into a bug report on a small model. */
import { setImmediate } from 'node:timers/promises';
import type { RunSettings } from '../../run/perform-run.js';
import type { Instance } from '../../gdp/instance.js';
import { type ModelSize, sizeOf } from '../../gdp/shrink/index.js';
import { InputError } from '../../support/errors.js';
import { type Blame, blame, UNKNOWN_BLAME } from './blame.js';
import type { ModelFile, Point } from './model-file.js';
import { writeReport } from './report-folder.js';
import { reportFiles, type RunNames, type Summary } from './report.js';
import { search } from './search.js';
import { Trials } from './trials.js';

export interface ShrinkRequest {
  readonly names: RunNames;
  readonly source: ModelFile['source'];
  /** What `source` holds. */
  readonly instance: Instance;
  readonly settings: RunSettings;
  /** Points that may serve as the witness. Each is checked. */
  readonly points: readonly Point[];
  /** The report is written here, and again whenever the model gets smaller. */
  readonly folder: string;
  /** For the search. Repeating the run before it, and the last checks after it, come on top. */
  readonly budgetSeconds: number;
  /** The search that `source` came from, if this one goes on from it. */
  readonly earlier?: Pick<Summary, 'before' | 'trials' | 'seconds'>;
  readonly signal: AbortSignal;
  readonly onProgress?: (progress: ShrinkProgress) => void;
}

export interface ShrinkProgress {
  /** What is being done: "dropping rows". */
  readonly step: string;
  /** Of the best model so far. */
  readonly size: ModelSize;
  readonly trials: number;
  readonly secondsLeft: number;
}

export interface Shrunk extends Summary {
  readonly files: readonly string[];
}

export async function shrink(request: ShrinkRequest): Promise<Shrunk> {
  const { names, source, instance, settings, folder, budgetSeconds, earlier, signal, onProgress } = request;
  const { model } = instance;
  if (!model)
    throw new InputError({
      place: names.instance,
      cause: `${instance.uncheckedReason}, so it cannot be made smaller`,
    });
  const ownNames = new Map(model.variables.map(({ name }) => [name, name]));
  const trials = new Trials({ source, instance: { ...instance, model }, names: ownNames }, settings);
  const before = earlier?.before ?? sizeOf(model);
  trials.count = earlier?.trials ?? 0;
  onProgress?.({
    step: 'repeating the run',
    size: sizeOf(model),
    trials: trials.count,
    secondsLeft: budgetSeconds,
  });
  let best = await trials.repeat(request.points, signal);

  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  function save(ended: Summary['ended'], found: Blame): Shrunk {
    const figures = {
      before,
      after: sizeOf(best.model),
      trials: trials.count,
      seconds: (earlier?.seconds ?? 0) + seconds(),
    };
    const summary = { ...names, ...best.defect, blame: found.on, ...figures, ended };
    return { ...summary, files: writeReport(folder, summary, reportFiles(summary, best, settings, found)) };
  }
  const report = (step: string): void =>
    onProgress?.({
      step,
      size: sizeOf(best.model),
      trials: trials.count,
      secondsLeft: Math.max(0, budgetSeconds - seconds()),
    });

  save('unfinished', UNKNOWN_BLAME);
  const spent = AbortSignal.timeout(Math.min(Math.ceil(1000 * budgetSeconds), 2 ** 31 - 1));
  const stop = AbortSignal.any([signal, spent]);
  let ended: Summary['ended'] = 'minimal';
  try {
    await search(best, async (smaller, step) => {
      // A trial that needs no solver awaits nothing, and timers and signals fire only between turns of the event loop.
      await setImmediate();
      stop.throwIfAborted();
      report(step.name);
      const found = await trials.attempt(smaller, step, best, stop);
      if (!found) return null;
      best = found;
      save('unfinished', UNKNOWN_BLAME);
      return found;
    });
  } catch (error) {
    if (signal.aborted || !spent.aborted) throw error;
    ended = 'budget';
  }
  report("checking the solver's file");
  return save(ended, await blame(best, settings, signal));
}
