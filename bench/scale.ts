import { openServices } from '../infra/services.js';
import { atMost, digits, secondsOf, type Figure } from './support/figure.js';
import { inWorkspace } from './support/workspace.js';

interface Measured {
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
    const seconds = await secondsOf(() => space.run(space.idleSweep('idle', runs), '--slots', '2'));
    return { millisecondsARun: (seconds * 1000) / runs, longestHistory: await longestHistory(space.home) };
  });
}

export async function run(): Promise<Figure[]> {
  const [small, large] = [await measure(10_000), await measure(100_000)];
  const times = `${digits(large.millisecondsARun)} and ${digits(small.millisecondsARun)} ms`;
  return [
    atMost(
      'time a run, 100,000 runs over 10,000',
      large.millisecondsARun / small.millisecondsARun,
      1.3,
      '×',
      times,
    ),
    atMost('longest history', Math.max(small.longestHistory, large.longestHistory), 10_000, ' events'),
  ];
}
