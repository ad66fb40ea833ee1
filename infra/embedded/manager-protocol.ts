import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { ServerName } from './server.js';

/**
 * A client's first line. The manager runs the servers for as long as any client stays connected.
 * Commands and managers of different releases share a home, so these messages may gain keys but never change one.
 */
export interface AttachRequest {
  readonly token: string;
  /** The servers that it needs, each with its executable. */
  readonly programs: Partial<Record<ServerName, string>>;
}

export type Ports = Partial<Record<ServerName, number>>;

export type AttachReply = { readonly ports: Ports } | { readonly error: string };

export function send(socket: Socket, message: AttachRequest | AttachReply): void {
  socket.write(`${JSON.stringify(message)}\n`);
}

/** Undefined when the connection ends first, or the line is not JSON. */
export function receive<T>(socket: Socket): Promise<T | undefined> {
  return new Promise((resolve) => {
    socket.once('close', () => resolve(undefined));
    createInterface({ input: socket })
      .on('error', () => resolve(undefined))
      .once('line', (line) => {
        try {
          resolve(JSON.parse(line) as T);
        } catch {
          resolve(undefined);
        }
      });
  });
}
