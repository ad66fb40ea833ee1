import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cgroupFolders, readOrEmpty } from './cgroups.js';

/** A logical CPU, and its physical core under the number of that core's first CPU. */
export type Core = readonly [cpu: number, physical: number];

/** `0-2,5` is 0, 1, 2, 5. */
function parseCpuList(list: string): number[] {
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step),
  );
}

/** One CPU for each physical core of the affinity mask. `root` is where /proc and /sys are. */
export function physicalCores(root = '/'): Core[] {
  const mask = /^Cpus_allowed_list:(.*)$/m.exec(readOrEmpty(root, 'proc/self/status'))?.[1];
  if (mask === undefined) return Array.from({ length: availableParallelism() }, (_, cpu) => [cpu, cpu]);
  const cpuFolder = join(root, 'sys/devices/system/cpu');
  const online = new Set(parseCpuList(readOrEmpty(cpuFolder, 'online') || mask));
  const cores = new Map<number, Core>();
  for (const cpu of parseCpuList(mask).filter((allowed) => online.has(allowed))) {
    const [physical = cpu] = parseCpuList(readOrEmpty(cpuFolder, `cpu${cpu}/topology/thread_siblings_list`));
    if (!cores.has(physical)) cores.set(physical, [cpu, physical]);
  }
  return [...cores.values()];
}

/** A cgroup's CPU quota in cores, from the files of version 2 or else version 1. */
function quotaOf(folder: string): number {
  const both = readOrEmpty(folder, 'cpu.max');
  const [quota, period] = both
    ? both.split(' ')
    : [readOrEmpty(folder, 'cpu.cfs_quota_us'), readOrEmpty(folder, 'cpu.cfs_period_us')];
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

/** One logical CPU for each run that this process can give a whole physical core. */
export function availableCores(root = '/'): number[] {
  const quota = Math.min(...cgroupFolders('cpu', root).map(quotaOf));
  return physicalCores(root)
    .slice(0, Math.max(1, Math.floor(quota)))
    .map(([cpu]) => cpu);
}
