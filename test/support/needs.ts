import { findProgram } from '../../support/tools/find-program.js';

/** CI must run every test, so there a missing prerequisite is a failure. */
export function skipped(reason: string | false) {
  if (reason && process.env.CI) throw new Error(`CI cannot run these tests: ${reason}.`);
  if (reason) console.warn(`Tests are skipped: ${reason}.`);
  return Boolean(reason);
}

/** Whether to skip tests that need these programs, each given with its Debian package. */
export function lacks(programs: Record<string, string>) {
  const absent = Object.entries(programs).filter(
    ([names]) => !names.split('|').some((name) => findProgram(name)),
  );
  const mend =
    absent.length > 0 &&
    `install the Debian packages ${[...new Set(absent.map(([, name]) => name))].join(', ')}`;
  return skipped(mend);
}

export const lacksRoot = () => skipped(process.getuid?.() !== 0 && 'they need root');
