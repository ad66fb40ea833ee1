import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { causeOf, EnvironmentError } from './errors.js';
import { findPython } from './tools/python.js';

const BUSY = 75;

/** Node has no `flock`. A lock belongs to the open file and not to the process, so it outlasts this program. */
const FLOCK = `import fcntl, sys
try:
    fcntl.flock(3, fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError:
    sys.exit(${BUSY})`;

/**
 * Takes the kernel's exclusive lock on a file, and gives the descriptor that holds it, or undefined if the lock is taken.
 * A child that inherits the descriptor shares the lock, and the kernel frees it when the last holder closes it or dies.
 * A copy of the file is never locked.
 */
export function tryLock(file: string): number | undefined {
  const python = findPython();
  const descriptor = openSync(file, constants.O_RDWR | constants.O_CREAT, 0o600);
  const { status, error, stderr } = spawnSync(python, ['-I', '-S', '-c', FLOCK], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    encoding: 'utf8',
  });
  if (status === 0) return descriptor;
  closeSync(descriptor);
  if (status === BUSY) return undefined;
  throw new EnvironmentError(
    `cannot lock ${file} (${causeOf(error ?? stderr)}); use a folder on a file system that has locks`,
  );
}
