/**
 * The process that owns a home's embedded servers: `node stack-manager.js HOME PROGRAMS`. It inherits the home's lock,
 * starts each server when a command first needs it, restarts any that dies, and stops them all when the last command
 * has gone, however that command ended. So commands can share a stack, and none can leave one behind.
 * It prints one line: an empty one when it listens, or else why it cannot.
 */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { messageOf } from '../../support/errors.js';
import { writePrivateJson } from '../../support/files.js';
import { markProcess } from '../../support/processes.js';
import { openHome } from '../home.js';
import { ManagedServer } from './managed-server.js';
import { receiver, send, type Ports, type Programs, type Request } from './manager-protocol.js';
import { lockIdentity, managerRecordFile } from './manager-record.js';
import { postgres } from './postgres.js';
import { s3 } from './s3.js';
import type { Server, ServerName } from './server.js';
import { temporal } from './temporal.js';

const SERVERS: Record<ServerName, Server> = { postgres, s3, temporal };
const FIRST_CLIENT_TIMEOUT_MS = 10_000;
/** After `down`, commands have this long to give back their runs. */
const DOWN_GRACE_MS = 20_000;

const [home = '', firstPrograms = '{}'] = process.argv.slice(2);
const [token, proof, lock] = [randomUUID(), randomUUID(), lockIdentity(home)];
const secrets = openHome(home);
const clients = new Set<Socket>();
const servers = new Map<ServerName, ManagedServer>();
let state: 'serving' | 'going down' | 'stopping' = 'serving';

async function ensureStarted(programs: Programs): Promise<Ports> {
  const ports = (Object.entries(programs) as [ServerName, string][]).map(async ([name, program]) => {
    const server = servers.get(name) ?? new ManagedServer(name, SERVERS[name], { home, secrets, program });
    servers.set(name, server);
    try {
      return [name, await server.ready] as const;
    } catch (error) {
      if (servers.get(name) === server) servers.delete(name);
      throw error;
    }
  });
  return Object.fromEntries(await Promise.all(ports));
}

async function stop(): Promise<void> {
  if (state === 'stopping') return;
  state = 'stopping';
  await Promise.allSettled([...servers.values()].map((server) => server.stop()));
  try {
    rmSync(managerRecordFile(home), { force: true });
  } finally {
    process.exit(0);
  }
}

/** A client that still waits for its servers takes the notice for its reply, and so fails. */
function goDown(): void {
  if (state !== 'serving') return;
  state = 'going down';
  for (const client of clients) send(client, { proof, error: 'hullsweep down has stopped the stack' });
  setTimeout(() => void stop(), clients.size > 0 ? DOWN_GRACE_MS : 0);
}

async function serve(socket: Socket): Promise<void> {
  const leave = (): void => {
    const wasLast = clients.delete(socket) && clients.size === 0;
    // The last client's connection ends only with this process, which tells it that all is stopped.
    if (wasLast) void stop();
    else if (state !== 'stopping') socket.destroy();
  };
  socket.once('end', leave).once('close', leave);
  const request = await receiver<Request | null>(socket)();
  if (request?.token !== token || request.lock !== lock) {
    send(socket, { error: `a later release of hullsweep runs this home's stack; use that release` });
    return void socket.end();
  }
  if ('down' in request) {
    send(socket, { proof, ports: {} });
    return goDown();
  }
  if (state !== 'serving' || socket.destroyed) return void socket.destroy();
  clients.add(socket);
  const outcome = await ensureStarted(request.programs).then(
    (ports) => ({ ports }),
    (error) => ({ error: messageOf(error) }),
  );
  send(socket, { proof, ...outcome });
}

const listener = createServer({ allowHalfOpen: true }, (socket) => void serve(socket)).listen(0, '127.0.0.1');
await once(listener, 'listening');
// The command that started this manager may have been killed.
process.stdout.on('error', () => undefined);
try {
  const { port } = listener.address() as AddressInfo;
  writePrivateJson(managerRecordFile(home), { ...markProcess(), port, token, proof });
  console.log('');
} catch (error) {
  console.log(messageOf(error));
  process.exit(1);
}

// The command that started this manager is busy loading its libraries. It learns of a failure when it asks.
ensureStarted(JSON.parse(firstPrograms) as Programs).catch(() => undefined);
setTimeout(() => void (clients.size === 0 && stop()), FIRST_CLIENT_TIMEOUT_MS);
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void stop());
