import { proxyActivities } from '@temporalio/workflow';

export interface ProbeActivities {
  echo(this: void, text: string): Promise<string>;
}

const { echo } = proxyActivities<ProbeActivities>({
  startToCloseTimeout: '10 seconds',
  retry: { maximumAttempts: 1 },
});

/** `doctor` runs this to see that Temporal carries a workflow and an activity to a worker and back. */
export function probeWorkflow(text: string): Promise<string> {
  return echo(text);
}
