import { readdirSync, readFileSync } from 'node:fs';

export interface PeakMemory {
  /** MiB of hullsweep's own processes: the command, the stack manager and the supervisors. */
  own: number;
  /** MiB of those and of Temporal, Postgres and the S3 server. */
  stack: number;
}

function read(pid: string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** Proportional set sizes, so that Postgres's shared buffers count once. A home's processes name it in their arguments or environment. */
function sample(home: string): PeakMemory {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  const named = new Set(pids.filter((pid) => (read(pid, 'cmdline') + read(pid, 'environ')).includes(home)));
  const total = { own: 0, stack: 0 };
  for (const pid of pids) {
    const command = read(pid, 'cmdline');
    const isBackend =
      command.startsWith('postgres:') && named.has(/^PPid:\s+(\d+)/m.exec(read(pid, 'status'))?.[1] ?? '');
    if (!named.has(pid) && !isBackend) continue;
    const mebibytes = Number(/^Pss:\s+(\d+)/m.exec(read(pid, 'smaps_rollup'))?.[1] ?? 0) / 1024;
    total.stack += mebibytes;
    if (/^[^\0]*(node|python[\d.]*)\0/.test(command)) total.own += mebibytes;
  }
  return total;
}

/** Samples every two seconds while `work` lasts. Linux only. */
export async function peakMemory(home: string, work: () => Promise<unknown>): Promise<PeakMemory> {
  const peak = { own: 0, stack: 0 };
  const timer = setInterval(() => {
    const { own, stack } = sample(home);
    Object.assign(peak, { own: Math.max(peak.own, own), stack: Math.max(peak.stack, stack) });
  }, 2000);
  await work().finally(() => clearInterval(timer));
  return peak;
}

/** Node flags that make a process print its peak resident size, in KiB, as its last line on standard error. */
export const PRINT_PEAK = [
  '--import',
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))',
];

export const printedPeakMebibytes = (stderr: string): number =>
  Number(stderr.trim().split('\n').at(-1)) / 1024;
