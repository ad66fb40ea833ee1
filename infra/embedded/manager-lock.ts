import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createPrivateJson, readOwnJson } from '../../support/files.js';
import { markProcess, processState, type ProcessMark } from '../../support/processes.js';

/**
 * A home has one stack manager at a time. Each takes the next number by creating a file, which only one
 * process can do, so a dead manager's lock is never deleted in a race to replace it.
 * The files keep the name that release 0.1.0 looks for: under another name, two managers could run on one home.
 */
export type ManagerLock = ProcessMark & { readonly port: number };

const lockFile = (home: string, number: number): string => join(home, 'stack', `keeper-${number}.json`);

function lockNumbers(home: string): number[] {
  return readdirSync(join(home, 'stack')).flatMap(
    (name) => /^keeper-(\d+)\.json$/.exec(name)?.slice(1).map(Number) ?? [],
  );
}

/** A manager that ends cleanly leaves `null` under the next number, so that another machine may follow it. */
function readNewest(home: string): { number: number; holder?: ManagerLock } {
  const number = Math.max(0, ...lockNumbers(home));
  const holder = readOwnJson<ManagerLock | null>(lockFile(home, number));
  if (!holder) return { number };
  // Under the same host name, a process that we cannot see belonged to an earlier boot or container.
  const state = processState(holder);
  return state === 'alive' || (state === 'elsewhere' && holder.host !== markProcess().host)
    ? { number, holder }
    : { number };
}

export function currentManager(home: string): (ManagerLock & { file: string }) | undefined {
  const { number, holder } = readNewest(home);
  return holder && { ...holder, file: lockFile(home, number) };
}

/** Gives the function that releases the lock, or undefined when another manager holds it. */
export function takeManagerLock(home: string, port: number): (() => void) | undefined {
  const { number: last, holder } = readNewest(home);
  const own = last + 1;
  if (holder || !createPrivateJson(lockFile(home, own), { ...markProcess(), port })) return undefined;
  const numbers = lockNumbers(home);
  // This process was suspended for another manager's whole life, and has re-created an old number.
  if (numbers.some((number) => number > own)) return undefined;
  for (const number of numbers) if (number < own) rmSync(lockFile(home, number), { force: true });
  return () => createPrivateJson(lockFile(home, own + 1), null);
}
