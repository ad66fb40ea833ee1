import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Stamps } from '../../../results/version.js';
import type { Answers } from '../api.js';
import { endOfRest } from '../pace.js';
import { addressOf } from './address.js';
import { useIsDrawn } from './first-frame.js';

/** What the server says each second; `trouble` also stands for a server that says nothing. */
type Tick = Stamps | { readonly trouble: string };

const RETRY_MS = 1500;
const listeners = new Set<(tick: Tick) => void>();

function listen(listener: (tick: Tick) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** An event stream does not say why it failed, so a plain request finds out. */
async function explainSilence(): Promise<string> {
  const signal = AbortSignal.timeout(RETRY_MS);
  const response = await fetch(`api/home${addressOf({})}`, { signal }).catch(() => undefined);
  return response?.status === 403
    ? 'The page on this port now has another token. “hullsweep status” gives the address of yours.'
    : 'The server does not answer. If the sweep has ended, “hullsweep up” serves its results.';
}

/** Keeps one event stream open while the page is visible, so that a tab in the background costs the sweep nothing. */
export function followEvents(): void {
  let source: EventSource | undefined;
  let retry: number | undefined;
  const tell = (tick: Tick): void => listeners.forEach((listener) => listener(tick));
  function connect(): void {
    source?.close();
    clearTimeout(retry);
    if (document.hidden) return;
    source = new EventSource(`api/events${addressOf({})}`);
    source.onmessage = ({ data }: MessageEvent<string>) => tell(JSON.parse(data) as Tick);
    source.onerror = () => {
      // A browser tries again by itself only after some kinds of failure.
      source?.close();
      const failed = source;
      void explainSilence().then((trouble) => {
        if (source !== failed) return;
        tell({ trouble });
        retry = window.setTimeout(connect, RETRY_MS);
      });
    };
  }
  document.addEventListener('visibilitychange', connect);
  connect();
}

/** Why the page is not being updated; null while it is. */
export function useTrouble(): string | null {
  const [trouble, setTrouble] = useState<string | null>(null);
  useEffect(() => listen((tick) => setTrouble('trouble' in tick ? tick.trouble : null)), []);
  return trouble;
}

export interface Live<T> {
  /** While a new query loads, this is still the answer to the one before. */
  readonly value?: T;
  readonly error?: string;
  readonly loading: boolean;
}

/** An answer of the server, asked for again whenever the stamp that it follows has moved on. */
export function useLive<Name extends keyof Answers>(
  name: Name,
  query: URLSearchParams,
  follows: keyof Stamps | null,
  isWanted = true,
): Live<Answers[Name]> {
  const search = query.toString();
  const [state, setState] = useState<{ value?: Answers[Name]; error?: string; search?: string }>({});
  // An ordinary effect would hold the request back until after the next frame.
  useLayoutEffect(() => {
    if (!isWanted) return;
    let since: string | null = null;
    let [busy, ended, refused, restsUntil] = [false, false, false, 0];
    async function load(seen: string | null): Promise<void> {
      busy = true;
      const start = performance.now();
      try {
        const response = await fetch(`api/${name}${addressOf({ since: refused ? null : since }, query)}`);
        refused = !response.ok;
        if (refused) {
          // What does not exist is asked for again only once the store has changed.
          since = response.status === 404 ? seen : null;
          const error = await response.text();
          if (!ended)
            setState((earlier) => ({
              ...(response.status !== 404 && earlier.search === search && earlier),
              error,
              search,
            }));
        } else {
          const { stamp, value } = (await response.json()) as { stamp: string; value?: Answers[Name] };
          since = stamp;
          if (!ended && value !== undefined) setState({ value, search });
        }
      } catch {
        // The server is away: the header says so, and its first event will ask again.
      }
      restsUntil = endOfRest(start);
      busy = false;
    }
    void load(null);
    const stop = listen((tick) => {
      if ('trouble' in tick || busy || performance.now() < restsUntil) return;
      if (since === null || (follows && tick[follows] !== since)) void load(follows && tick[follows]);
    });
    return () => {
      ended = true;
      stop();
    };
  }, [name, search, follows, isWanted]);
  return { value: state.value, error: state.error, loading: state.search !== search };
}

/** They cost the server a pass over the sweep, so they are asked for once the view is drawn. */
export const useDetails = (sweep: string): Answers['details'] | undefined =>
  useLive('details', new URLSearchParams({ sweep }), 'results', useIsDrawn()).value;
