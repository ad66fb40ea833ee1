/** Asks of each service what a sweep will. A service that answers may still refuse that. */
import { randomUUID } from 'node:crypto';
import { readSweepIn } from '../../results/read-sweep.js';
import { describeS3Refusal, isS3Refusal } from '../../store/artifacts.js';
import { tryRunInDatabase } from '../../store/trial-run.js';
import { causeOf, EnvironmentError } from '../../support/errors.js';
import type { Need } from '../endpoints.js';
import { describeFairness } from '../fairness.js';
import { connectToServices, SERVICE_TITLES, type Services } from '../services.js';
import { examine, type Finding } from './finding.js';

/** Runs a workflow and its activity on a worker of its own. */
export type TryWorkflow = (services: Services<'temporal'>) => Promise<void>;

async function tryPostgres({ database }: Services<'database'>): Promise<string> {
  const { version, user, schema } = database.server;
  const where = `version ${version}, user ${user}, schema ${schema}`;
  const views = await tryRunInDatabase(database, readSweepIn).catch((error: unknown) => {
    throw new EnvironmentError(`${where}; cannot store and judge a run: ${causeOf(error)}`);
  });
  return `${where}; stored a run and read it through ${views} views`;
}

async function tryS3({ artifacts, endpoints }: Services<'artifacts'>): Promise<string> {
  const where = `${endpoints.artifacts.bucket}/${endpoints.artifacts.prefix}`;
  const step = <T>(verb: string, action: string, call: Promise<T>): Promise<T> =>
    call.catch((error: unknown) => {
      const cause = isS3Refusal(error)
        ? `${describeS3Refusal(error)}; the key needs s3:${action}`
        : causeOf(error);
      throw new EnvironmentError(`cannot ${verb} under ${where}: ${cause}`);
    });
  const file = await step(
    'write',
    'PutObject',
    artifacts.put('doctor', randomUUID(), 'a trial of hullsweep doctor'),
  );
  try {
    await step('read', 'GetObject', artifacts.get(file));
    if (!(await step('list', 'ListBucket', artifacts.list('doctor'))).includes(file.key))
      throw new EnvironmentError(`a file that was just written under ${where} is not listed`);
  } finally {
    await step('delete', 'DeleteObject', artifacts.remove(file.key));
  }
  return `wrote, read, listed and deleted a file under ${where}`;
}

async function tryTemporal(services: Services<'temporal'>, tryWorkflow: TryWorkflow): Promise<string> {
  const { source, temporal } = services.endpoints;
  await tryWorkflow(services);
  const done = `ran a workflow and its activity in the namespace ${temporal.namespace}`;
  if (source !== 'outside') return done;
  const fairness = await describeFairness(services.temporal).catch(
    (error: unknown) => `unknown: ${causeOf(error)}`,
  );
  return `${done}. Fairness is ${fairness}`;
}

/** Each service is opened alone, so that one that is broken hides nothing about the others. */
function tryService<N extends Need>(
  need: N,
  trial: (services: Services<N>) => Promise<string>,
): Promise<Finding> {
  return examine(SERVICE_TITLES[need], async () => {
    const services = await connectToServices([need]);
    try {
      return ['ok', await trial(services)];
    } finally {
      await services.close();
    }
  });
}

export function tryServices(tryWorkflow: TryWorkflow): Promise<Finding[]> {
  return Promise.all([
    tryService('database', tryPostgres),
    tryService('artifacts', tryS3),
    tryService('temporal', (services) => tryTemporal(services, tryWorkflow)),
  ]);
}
