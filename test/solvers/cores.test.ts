import { mkdirSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { availableCores, physicalCores } from '../../solvers/cores.js';
import { availableMemory, memoryShare } from '../../solvers/memory-share.js';
import { newFolder } from './harness.js';

/** Four cores of two threads each: CPU n and n + 4. */
function machine(mask: string, more: Record<string, string> = {}) {
  const root = newFolder();
  const files: Record<string, string> = {
    'proc/self/status': `Name:\tnode\nCpus_allowed_list:\t${mask}\n`,
    'sys/devices/system/cpu/online': '0-7\n',
    ...more,
  };
  for (let cpu = 0; cpu < 8; cpu++) {
    files[`sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`] = `${cpu % 4},${(cpu % 4) + 4}\n`;
  }
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

test('there is one CPU for each physical core of the mask', () => {
  expect(availableCores(machine('0-255'))).toEqual([0, 1, 2, 3]);
  expect(physicalCores(machine('1,5-6'))).toEqual([
    [1, 1],
    [6, 2],
  ]);
});

test('the least quota above a version 2 cgroup cuts them', () => {
  const cgroups = {
    'proc/self/cgroup': '0::/pod/worker\n',
    'sys/fs/cgroup/pod/cpu.max': '250000 100000\n',
    'sys/fs/cgroup/pod/worker/cpu.max': 'max 100000\n',
  };
  expect(availableCores(machine('0-7', cgroups))).toEqual([0, 1]);
});

test.each([
  ['-1', 4],
  ['300000', 3],
  ['50000', 1],
])('a version 1 quota of %s in a container leaves %d', (quota, count) => {
  const cgroups = {
    'proc/self/cgroup': '4:cpuset:/\n3:cpu,cpuacct:/docker/abc\n',
    'sys/fs/cgroup/cpu/cpu.cfs_quota_us': quota,
    'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000',
  };
  expect(availableCores(machine('0-7', cgroups))).toHaveLength(count);
});

const MIB = 2 ** 20;

test.each([
  ['0::/', { 'memory.max': '536870912\n' }, 512 * MIB],
  ['0::/job/step', { 'job/memory.max': '268435456', 'job/step/memory.max': 'max' }, 256 * MIB],
  ['0::/job', { 'job/memory.max': 'max', 'job/memory.high': '268435456' }, 256 * MIB],
  ['4:memory:/job\n3:cpu:/other', { 'memory/job/memory.limit_in_bytes': '268435456' }, 256 * MIB],
  ['4:memory:/', { 'memory/memory.limit_in_bytes': '9223372036854771712' }, totalmem()],
  ['0::/', { 'memory.max': 'max' }, totalmem()],
])('in the cgroup %j with %j, a worker may use %d bytes', (cgroup, limits, bytes) => {
  const files = Object.entries(limits).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  const root = machine('0', { 'proc/self/cgroup': cgroup, ...Object.fromEntries(files) });
  expect(availableMemory(root)).toBe(bytes);
});

test("the slots' shares leave room for the worker, and use most of the rest", () => {
  expect((2 * memoryShare(17 * 1024 * MIB, 2)) / MIB / 1024).toBeCloseTo(14.5, 1);
  expect(memoryShare(900 * MIB, 1) / MIB).toBeCloseTo(545, 0);
});
