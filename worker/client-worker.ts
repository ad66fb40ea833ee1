/** The process that `hullsweep/client` starts as its worker. It serves until its channel to the client closes. */
import type { WorkerMessage } from '../client/local-worker.js';
import { downNotices } from '../infra/embedded/down-notices.js';
import { ALL_SERVICES, withServices } from '../infra/services.js';
import { messageOf } from '../support/errors.js';
import { WorkerHost } from './worker-host.js';

const send = (message: WorkerMessage): Promise<unknown> =>
  new Promise((resolve) => (process.connected ? process.send?.(message, resolve) : resolve(null)));

const released = new Promise((resolve) => {
  if (!process.connected) resolve(null);
  for (const event of ['disconnect', 'SIGTERM', 'SIGHUP']) process.on(event, resolve);
  downNotices.once('down', resolve);
  // A Ctrl-C reaches the client's program too, which decides whether it ends.
  process.on('SIGINT', () => undefined);
});
// Standard error is a pipe to the client, which may be gone.
process.stderr.on('error', () => undefined);

const slots = process.argv[2] === undefined ? undefined : Number(process.argv[2]);

await withServices(ALL_SERVICES, async (services) => {
  const host = await WorkerHost.open(services, (note) => void send({ note }));
  try {
    await host.ensureDefaultWorker(slots);
    await send('ready');
    await released;
  } finally {
    await host.close();
  }
}).catch((error: unknown) => {
  process.exitCode = 1;
  return send({ failure: messageOf(error) });
});
process.exit();
