/**
 * What the commands of one home ask of each other's pages. Any program may be listening on a port, so they send
 * signatures, and never the token.
 */
import { createHmac, randomUUID } from 'node:crypto';
import { request } from 'node:http';
import { isSameSecret } from './token.js';

const ANSWER_MS = 5000;

export const PROOF_PATH = '/peer/proof';
export const HANDOVER_PATH = '/peer/handover';
export const PROOF_HEADER = 'hullsweep-proof';

/** Where a process on this machine reaches a page. */
export interface Listener {
  readonly host: string;
  readonly port: number;
}

export interface PageKey {
  readonly token: string;
  /** Tells a home from its copies, which have the same token. */
  readonly identity: string;
}

/** The listener is signed too, so that a program on another port cannot pass on a real page's answer. */
function sign({ token, identity }: PageKey, { host, port }: Listener, ...message: string[]): string {
  return createHmac('sha256', token)
    .update(JSON.stringify([identity, host, port, ...message]))
    .digest('hex');
}

export const proofFor = (key: PageKey, listener: Listener, challenge: string): string =>
  sign(key, listener, PROOF_PATH, challenge);

export const handoverSignature = (key: PageKey, listener: Listener): string =>
  sign(key, listener, HANDOVER_PATH);

/** Gives the answer's status and proof, or undefined if none comes. */
function ask(listener: Listener, path: string): Promise<{ status?: number; proof: string } | undefined> {
  return new Promise((resolve) => {
    const options = { method: 'POST', path, headers: { host: 'localhost' }, agent: false };
    const { host, port } = listener;
    request({ host, port, ...options, signal: AbortSignal.timeout(ANSWER_MS) }, (answer) => {
      resolve({ status: answer.statusCode, proof: String(answer.headers[PROOF_HEADER]) });
      answer.destroy();
    })
      .on('error', () => resolve(undefined))
      .on('close', () => resolve(undefined))
      .end();
  });
}

export async function isOwnPage(key: PageKey, listener: Listener): Promise<boolean> {
  const challenge = randomUUID();
  const answer = await ask(listener, `${PROOF_PATH}?challenge=${challenge}`);
  return isSameSecret(answer?.proof ?? '', proofFor(key, listener, challenge));
}

/** Asks a page of this home to free its port. False means that it is an `up`'s page, which stays. */
export async function requestHandover(key: PageKey, listener: Listener): Promise<boolean> {
  const answer = await ask(listener, `${HANDOVER_PATH}?signature=${handoverSignature(key, listener)}`);
  return answer?.status !== 409;
}
