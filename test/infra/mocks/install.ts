import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { shellWord } from '../../../support/shell-word.js';

const PROGRAMS = {
  pbs: ['qsub', 'qselect', 'qstat', 'qdel'],
  lsf: ['bsub', 'bjobs', 'bkill'],
  aws: ['aws'],
  slurm: ['sbatch', 'squeue', 'scancel'],
};

/** What `batch` must be given to use each mock. */
export const MOCK_SYSTEMS = {
  pbs: { system: 'pbs', set: [] },
  lsf: { system: 'lsf', set: [] },
  aws: {
    system: resolve('examples/batch/aws-batch.yaml'),
    set: ['queue=studies', 'definition=worker', 'memory=8000'],
  },
  slurm: { system: 'slurm', set: [] },
};

/** Puts a mock's programs and its empty queue in `folder`. They are found through `env`. */
export function installMock(name: keyof typeof PROGRAMS, folder: string) {
  mkdirSync(join(folder, 'bin'), { recursive: true });
  const mock = [process.execPath, resolve(`test/infra/mocks/${name}.mjs`)].map(shellWord).join(' ');
  for (const program of PROGRAMS[name])
    writeFileSync(join(folder, 'bin', program), `#!/bin/sh\nexec ${mock} ${program} "$@"\n`, { mode: 0o755 });
  const read = (serial: number) => JSON.parse(readFileSync(join(folder, `${serial}.json`), 'utf8'));
  const jobs = () =>
    readdirSync(folder)
      .filter((file) => file.endsWith('.json'))
      .map((_, index) => read(index + 1));
  return {
    env: { MOCK_QUEUE: folder, PATH: join(folder, 'bin') + delimiter + process.env.PATH },
    /** Every job that was ever submitted, oldest first. */
    jobs,
    states: () => jobs().map(({ state }) => state),
    change: (serial: number, changes: object) =>
      writeFileSync(join(folder, `${serial}.json`), JSON.stringify({ ...read(serial), ...changes })),
    set: (condition: string) => writeFileSync(join(folder, condition), ''),
    unset: (condition: string) => rmSync(join(folder, condition)),
  };
}
