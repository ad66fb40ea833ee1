import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export function readOrEmpty(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/**
 * The folders of this process's cgroup and of those above it, in version 2 or version 1. The limits of all of them
 * apply. A container sees its own cgroup as the topmost. `root` is where /proc and /sys are.
 */
export function cgroupFolders(controller: 'cpu' | 'memory', root: string): string[] {
  return readOrEmpty(root, 'proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers === undefined || path === undefined) return [];
      if (controllers !== '' && !controllers.split(',').includes(controller)) return [];
      const mount = join(root, 'sys/fs/cgroup', controllers && controller);
      const steps = path.split('/');
      return steps.map((_, depth) => join(mount, ...steps.slice(0, depth + 1)));
    });
}
