import { openServices } from '../infra/services.js';
import { atMost, digits, secondsOf, type Figure } from './support/figure.js';
import { peakMemory, type PeakMemory } from './support/memory.js';
import { inWorkspace } from './support/workspace.js';

interface Measured extends PeakMemory {
  readonly millisecondsARun: number;
  readonly longestHistory: number;
}

async function longestHistory(home: string): Promise<number> {
  const services = await openServices(['temporal'], home);
  let longest = 0;
  for await (const { workflowId, runId } of services.temporal.workflow.list()) {
    longest = Math.max(
      longest,
      (await services.temporal.workflow.getHandle(workflowId, runId).describe()).historyLength,
    );
  }
  await services.close();
  if (longest === 0) throw new Error('Temporal lists no workflow');
  return longest;
}

/** The whole command in a new home: starting the stack, planning, running and the report. */
function measure(runs: number): Promise<Measured> {
  return inWorkspace(async (space) => {
    const file = space.idleSweep('idle', runs);
    let seconds = 0;
    const peak = await peakMemory(
      space.home,
      async () => (seconds = await secondsOf(() => space.run(file, '--slots', '2'))),
    );
    const measured = {
      ...peak,
      millisecondsARun: (seconds * 1000) / runs,
      longestHistory: await longestHistory(space.home),
    };
    console.error(runs, measured);
    return measured;
  });
}

export async function run(): Promise<Figure[]> {
  const [small, large] = [await measure(10_000), await measure(100_000)];
  const growth = (name: string, key: keyof Measured, unit: string): Figure =>
    atMost(
      `${name}, 100,000 runs over 10,000`,
      large[key] / small[key],
      1.3,
      '×',
      `${digits(large[key])} and ${digits(small[key])} ${unit}`,
    );
  return [
    growth('time a run', 'millisecondsARun', 'ms'),
    growth("memory of hullsweep's processes", 'own', 'MiB'),
    atMost(
      'memory of the whole stack, 10,000 runs',
      small.stack,
      953,
      ' MiB',
      `${digits(large.stack)} MiB at 100,000`,
    ),
    atMost('longest history', Math.max(small.longestHistory, large.longestHistory), 10_000, ' events'),
  ];
}
