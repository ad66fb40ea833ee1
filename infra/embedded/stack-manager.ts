/**
 * The process that owns a home's embedded servers: `node stack-manager.js HOME PROGRAMS`. It starts each when a
 * command first needs it, restarts any that dies, and stops them all when the last command has gone,
 * however that command ended. So commands can share a stack, and none can leave one behind.
 */
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { messageOf } from '../../support/errors.js';
import { openHome } from '../home.js';
import { rememberedPort } from '../ports.js';
import { takeManagerLock } from './manager-lock.js';
import { receive, send, type AttachRequest, type Ports } from './manager-protocol.js';
import { stopOrphan, ManagedServer } from './managed-server.js';
import { postgres } from './postgres.js';
import { s3 } from './s3.js';
import type { Server, ServerName } from './server.js';
import { temporal } from './temporal.js';

const SERVERS: Record<ServerName, Server> = { postgres, s3, temporal };
const FIRST_CLIENT_TIMEOUT_MS = 10_000;

const [home = '', firstPrograms = '{}'] = process.argv.slice(2);
const secrets = openHome(home);
const clients = new Set<Socket>();
const started = new Map<ServerName, Promise<{ port: number; server: ManagedServer }>>();
let stopping = false;

async function start(name: ServerName, program: string): Promise<{ port: number; server: ManagedServer }> {
  await orphansStopped;
  const port = await rememberedPort(home, name);
  return { port, server: new ManagedServer(name, SERVERS[name], { home, secrets, port, program }) };
}

async function ensureStarted(programs: AttachRequest['programs']): Promise<Ports> {
  const ports = (Object.entries(programs) as [ServerName, string][]).map(async ([name, program]) => {
    const starting = started.get(name) ?? start(name, program);
    started.set(name, starting);
    try {
      const { port, server } = await starting;
      await server.ready;
      return [name, port] as const;
    } catch (error) {
      started.delete(name);
      throw error;
    }
  });
  return Object.fromEntries(await Promise.all(ports));
}

async function stop(): Promise<void> {
  if (stopping) return;
  stopping = true;
  listener.close();
  await Promise.allSettled([...started.values()].map(async (starting) => (await starting).server.stop()));
  try {
    releaseLock?.();
  } finally {
    process.exit(0);
  }
}

async function serve(socket: Socket): Promise<void> {
  socket.on('error', () => socket.destroy());
  const leave = (): void => {
    const wasLast = clients.delete(socket) && clients.size === 0;
    // The last client's connection ends only with this process, which tells it that all is stopped.
    if (wasLast) void stop();
    else if (!stopping) socket.destroy();
  };
  socket.once('end', leave).once('close', leave);
  const request = await receive<AttachRequest | null>(socket);
  if (request?.token !== secrets.keeperToken || stopping || socket.destroyed) return void socket.destroy();
  clients.add(socket);
  send(
    socket,
    await ensureStarted(request.programs).then(
      (ports) => ({ ports }),
      (error) => ({ error: messageOf(error) }),
    ),
  );
}

const listener = createServer({ allowHalfOpen: true }, (socket) => void serve(socket)).listen(0, '127.0.0.1');
await once(listener, 'listening');
const releaseLock = takeManagerLock(home, (listener.address() as AddressInfo).port);
if (!releaseLock) process.exit(0);
const orphansStopped = Promise.all(
  (Object.keys(SERVERS) as ServerName[]).map((name) => stopOrphan(home, name, SERVERS[name])),
);

// The command that started this manager is busy loading its libraries. It learns of a failure when it asks.
ensureStarted(JSON.parse(firstPrograms) as AttachRequest['programs']).catch(() => undefined);
setTimeout(() => void (clients.size === 0 && stop()), FIRST_CLIENT_TIMEOUT_MS);
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void stop());
