import { causeOf, EnvironmentError, InputError } from '../support/errors.js';
import { retry } from '../support/retry.js';

/** An embedded server that does not answer is being restarted, which takes seconds. */
export const RESTART_PATIENCE_MS = 60_000;

/** Errors that no second try will mend: the user's, ours, or one that has already been explained. */
const FINAL_ERRORS = [InputError, EnvironmentError, TypeError, RangeError];
const isFinal = (error: unknown): boolean => FINAL_ERRORS.some((kind) => error instanceof kind);

/** Repeats a step that is safe to repeat while the service that it needs is away. `what` follows "cannot". */
export async function despiteOutages<T>(
  what: string,
  step: () => Promise<T>,
  { patienceMs = RESTART_PATIENCE_MS, signal }: { patienceMs?: number; signal?: AbortSignal } = {},
): Promise<T> {
  try {
    return await retry(step, {
      patienceMs,
      signal,
      maxDelayMs: 300,
      shouldRetry: (error) => !isFinal(error),
    });
  } catch (error) {
    signal?.throwIfAborted();
    throw isFinal(error) ? error : new EnvironmentError(`cannot ${what}: ${causeOf(error)}`);
  }
}
