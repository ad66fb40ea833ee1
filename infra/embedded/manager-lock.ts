import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createPrivateJson, readOwnJson } from '../../support/files.js';
import { markProcess, processState, type ProcessMark } from '../../support/processes.js';

/**
 * A home has one keeper at a time. Each takes the next number by creating a file, which only one
 * contender can do, so a dead keeper's lock is never deleted in a race to replace it.
 */
export type KeeperLock = ProcessMark & { readonly port: number };

const lockFile = (home: string, number: number): string => join(home, 'stack', `keeper-${number}.json`);

function lockNumbers(home: string): number[] {
  return readdirSync(join(home, 'stack')).flatMap(
    (name) => /^keeper-(\d+)\.json$/.exec(name)?.slice(1).map(Number) ?? [],
  );
}

/** A keeper that ends cleanly leaves `null` under the next number, so that another machine may follow it. */
function readNewest(home: string): { number: number; holder?: KeeperLock } {
  const number = Math.max(0, ...lockNumbers(home));
  const holder = readOwnJson<KeeperLock | null>(lockFile(home, number));
  if (!holder) return { number };
  // Under the same host name, a process that we cannot see belonged to an earlier boot or container.
  const state = processState(holder);
  return state === 'alive' || (state === 'elsewhere' && holder.host !== markProcess().host)
    ? { number, holder }
    : { number };
}

export function currentKeeper(home: string): (KeeperLock & { file: string }) | undefined {
  const { number, holder } = readNewest(home);
  return holder && { ...holder, file: lockFile(home, number) };
}

/** Gives the function that releases the lock, or undefined when another keeper holds it. */
export function takeKeeperLock(home: string, port: number): (() => void) | undefined {
  const { number: last, holder } = readNewest(home);
  const own = last + 1;
  if (holder || !createPrivateJson(lockFile(home, own), { ...markProcess(), port })) return undefined;
  const numbers = lockNumbers(home);
  // A contender that slept through a whole keeper's life has re-created an old number.
  if (numbers.some((number) => number > own)) return undefined;
  for (const number of numbers) if (number < own) rmSync(lockFile(home, number), { force: true });
  return () => createPrivateJson(lockFile(home, own + 1), null);
}
