import { execFileSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** The system reuses process ids, so a process is identified by its id, its start time and its PID namespace. */
export type ProcessMark = {
  readonly host: string;
  /** The PID namespace: containers may share a host name, but not their process ids. */
  readonly space: string;
  readonly pid: number;
  readonly started: string;
};

const isLinux = process.platform === 'linux';

/** Null when there is no such process, or only its zombie. */
function startTime(pid: number): string | null {
  try {
    if (!isLinux) {
      // The text of the time must not depend on who asks.
      const env = { PATH: process.env.PATH, TZ: 'UTC', LC_ALL: 'C' };
      return execFileSync('ps', ['-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8', env }).trim();
    }
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return fields[0] === 'Z' ? null : `${boot}/${fields[19]}`;
  } catch {
    return null;
  }
}

export function markProcess(pid = process.pid): ProcessMark {
  return {
    host: hostname(),
    space: isLinux ? readlinkSync('/proc/self/ns/pid') : '',
    pid,
    started: startTime(pid) ?? '',
  };
}

/** Whether it was started under the kernel that runs now, in whichever container. Only Linux can tell. */
export const sharesKernel = (mark: ProcessMark): boolean =>
  isLinux && mark.started.split('/')[0] === markProcess().started.split('/')[0];

/** `elsewhere`: it runs, or ran, where this process cannot see. */
export function processState(mark: ProcessMark): 'alive' | 'dead' | 'elsewhere' {
  const own = markProcess();
  if (mark.host !== own.host || mark.space !== own.space) return 'elsewhere';
  return startTime(mark.pid) === mark.started ? 'alive' : 'dead';
}
